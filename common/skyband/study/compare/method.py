"""A seat's methods, played in a child process so that a crash or an endless loop can be scored."""

import pickle
import socket
import sys
import time
from contextlib import suppress
from typing import Any

from skyband.engine.operator import Operator
from skyband.engine.slot import OracleSlot
from skyband.errors import ConstraintError, SkybandError
from skyband.market.auction import Bids, Fault, Outcome, Status
from skyband.plugins.catalog import POWER_SOLVERS
from skyband.plugins.loader import Loader
from skyband.radio.channel import Channel
from skyband.radio.plan import Plan
from skyband.scenario.schema import Scenario
from skyband.scenario.strategy import StrategySettings
from skyband.study.compare.contender import Match, kept
from skyband.study.compare.match import play_match
from skyband.study.compare.process import GuardedProcess
from skyband.study.local import python_serving
from skyband.study.measure import Rows
from skyband.warm_up import warm_up


def measure(scenario: Scenario, match: Match) -> Rows:
    with kept(match, "methods", _MethodContender) as contender:
        return play_match(scenario, match, contender)


class _MethodContender:
    """The parent's side. Each step is a call of the child's `_Player`."""

    def __init__(self) -> None:
        self.waited_s, self.broken = 0.0, True
        self._process: GuardedProcess | None = None

    def start(self, scenario: Scenario, match: Match) -> None:
        if self.broken or (self._process and self._process.ending()):
            self._spawn()
        self._seat, self._allowed_s, self.waited_s = match.seat, match.join_wait_s, 0.0
        if fault := self._call("load", scenario.operator(match.seat).strategy_settings()):
            raise SkybandError(f"its code did not load: {fault.reason}")
        self._allowed_s = scenario.deadline_s

    def open(self, slot: OracleSlot) -> Fault | None:
        self._slot, self.waited_s = slot, 0.0
        fault: Fault | None = self._call("open", slot.observe(self._seat))
        return fault

    def bid(self, prices_ticks: list[int]) -> Bids | Fault:
        answer: Bids | Fault = self._call("bid", prices_ticks)
        return answer

    def award(self, outcome: Outcome) -> Fault | None:
        plan: Plan | Fault = self._call("plan", outcome.settlement.awards[self._seat].hz)
        if isinstance(plan, Fault):
            return plan
        try:
            self._slot.take(self._seat, plan)
        except ConstraintError as error:
            return Fault(Status.REJECTED, str(error))
        return None

    def dismiss(self, fault: Fault) -> None:
        """It is simply not asked again."""

    def close(self) -> None:
        if self._process:
            self._process.stop()
            self._answers.close()
            self._socket.close()
        self._process, self.broken = None, True

    def _spawn(self) -> None:
        self.close()
        self._socket, theirs = socket.socketpair()
        self._answers = self._socket.makefile("rb")
        with theirs:
            self._process = GuardedProcess()
            command = [*python_serving(__name__), str(theirs.fileno())]
            self._process.start(command, pass_fds=[theirs.fileno()])
        self.broken = False

    def _call(self, step: str, argument: object) -> Any:
        assert self._process is not None
        request, began = pickle.dumps((step, argument)), time.monotonic()
        try:
            self._socket.settimeout(max(self._allowed_s - self.waited_s, 1e-3))
            self._socket.sendall(request)
            answer = pickle.load(self._answers)
        except TimeoutError:
            answer = Fault(
                Status.LATE, f"it had not answered when its {self._allowed_s:g} s ran out"
            )
        except (OSError, EOFError, pickle.UnpicklingError):
            answer = Fault(Status.ABSENT, self._process.ending(1) or "it stopped answering")
        self.waited_s += time.monotonic() - began
        self.broken = isinstance(answer, Fault) and answer.status != Status.REJECTED
        return answer


class _Player:
    def load(self, settings: StrategySettings) -> None:
        """Anew for each drop, so that no state in a user's file passes from one to the next."""
        self._operator = Operator(settings, Loader())
        POWER_SOLVERS[settings.power_solver]  # its import is no part of a decision

    def open(self, channel: Channel) -> None:
        self._slot = self._operator.begin(channel)

    def bid(self, prices_ticks: list[int]) -> Bids:
        return self._slot.bid(prices_ticks)

    def plan(self, award_hz: int) -> Plan:
        return self._slot.plan(award_hz)


def serve() -> None:
    """The child's whole life."""
    warm_up()
    player, parent = _Player(), socket.socket(fileno=int(sys.argv[-1]))
    parent.set_inheritable(False)
    with suppress(EOFError, ConnectionError), parent, parent.makefile("rb") as requests:
        while True:
            step, argument = pickle.load(requests)
            try:
                answer = getattr(player, step)(argument)
            except SkybandError as error:
                answer = Fault(Status.REJECTED, str(error))
            sys.stdout.flush()
            parent.sendall(pickle.dumps(answer))
