"""A program as a comparison's contender. It meets the messages and the rules of a real testbed."""

import asyncio
import os
import sys
import time
from contextlib import AsyncExitStack
from dataclasses import replace
from functools import cache, partial
from typing import NoReturn

from grpc import StatusCode

from skyband.engine.slot import OracleSlot
from skyband.errors import SkybandError
from skyband.market.auction import Bids, Fault, Outcome, Status
from skyband.plugins.catalog import short_name
from skyband.scenario.schema import Scenario
from skyband.study.compare.contender import Match, kept
from skyband.study.compare.entries import Program
from skyband.study.compare.match import play_match
from skyband.study.compare.process import GuardedProcess
from skyband.study.measure import Rows
from skyband.v1.auction_pb2 import SlotOpened
from skyband_services.hap_ac.parties import RemoteParties
from skyband_services.hap_ac.stream import Stream
from skyband_services.oracle.live_slot import LiveSlot
from skyband_services.programs.host import hosting
from skyband_services.rpc.auth import RefusalError

_NOT_INHERITED = ("SKYBAND_TLS_DIR", "SKYBAND_SUPERVISED")
_SILENT_S = 5.0


def measure(scenario: Scenario, match: Match, program: Program) -> Rows:
    """One drop of a comparison, with the program in the match's seat."""
    with kept(match, (program, match.seat), partial(_ProgramContender, program)) as contender:
        return play_match(scenario, match, contender)


@cache
def _loop() -> asyncio.AbstractEventLoop:
    """It runs only while a program is waited for, so no call can meet a slot that is scored."""
    return asyncio.new_event_loop()


class _ProgramContender:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._process: GuardedProcess | None = None
        self._serving = AsyncExitStack()
        self._stream: Stream | None = None  # on which it last played
        self._live: LiveSlot | None = None
        self._run_id, self._lost = 0, False

    @property
    def waited_s(self) -> float:
        return self._parties.answer_s(self._name) or 0.0

    @property
    def broken(self) -> bool:
        """Only for an ending that has cost it a slot. Any other costs it the next."""
        return self._process is None or self._lost

    def start(self, scenario: Scenario, match: Match) -> None:
        self._name, self._run_id = match.seat, self._run_id + 1
        if self._process is None or self._lost or self._process.ending():
            self.close()
            self._process, self._lost = GuardedProcess(), False
            _loop().run_until_complete(self._spawn(self._process))
        try:
            _loop().run_until_complete(self._await_joining(self._process, match.join_wait_s))
        except SkybandError:
            self.close()
            raise

    def open(self, slot: OracleSlot) -> Fault | None:
        self._live, scenario = LiveSlot(slot), slot.oracle.scenario
        slot.observe(self._name)  # now, since drawing its channel is not the program's time
        news = SlotOpened(
            ticket=self._live.ticket,
            run_id=self._run_id,
            slot=slot.state.slot,
            mechanism=short_name(scenario.auction.mechanism),
        )
        seats, self._stream = {self._name: self._host.seat}, self._host.seat.stream
        self._parties = RemoteParties(news, scenario.deadline_s, seats, _never_closes)
        fault = self._parties.open().get(self._name)
        return fault and self._explain(fault)

    def bid(self, prices_ticks: list[int]) -> Bids | Fault:
        answers = _loop().run_until_complete(self._parties.bid(prices_ticks, [self._name]))
        answer = answers[self._name]
        return self._explain(answer) if isinstance(answer, Fault) else answer

    def award(self, outcome: Outcome) -> Fault | None:
        assert self._live is not None
        fault = _loop().run_until_complete(self._parties.award(outcome)).get(self._name)
        if not fault and (reason := self._live.refuse(outcome).get(self._name)):
            fault = Fault(Status.REJECTED, reason)
        return fault and self._explain(fault)

    def dismiss(self, fault: Fault) -> None:
        self._parties.dismiss({self._name: fault})

    def close(self) -> None:
        if self._process:
            self._process.stop()
            _loop().run_until_complete(self._serving.aclose())
        self._process = self._live = None

    async def _spawn(self, process: GuardedProcess) -> None:
        host = hosting(self._name, process.scratch, self._slot_of)
        self._host = await self._serving.enter_async_context(host)
        inherited = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
        folder = self._program.folder
        process.start(
            self._program.command,
            env={"SKYBAND_LOG_LEVEL": "warning"} | inherited | self._host.variables,
            cwd=folder if folder.is_dir() else None,  # a Dask worker may have no such folder
        )

    async def _await_joining(self, process: GuardedProcess, patience_s: float) -> None:
        began, told = time.monotonic(), False
        while not self._host.seat.connected:
            if ending := process.ending():
                raise SkybandError(f"{ending} before it joined")
            if (waited_s := time.monotonic() - began) > patience_s:
                raise SkybandError(
                    f"it did not join within {patience_s:g} s. Check it with `skyband "
                    "conformance`, or raise --join-wait-s"
                )
            if waited_s > _SILENT_S and not told:
                told, address = True, self._host.variables["SKYBAND_HAP_AC"]
                print(f"Waiting for {self._program.text} to join {address}", file=sys.stderr)
            await asyncio.sleep(0.01)

    def _slot_of(self, ticket: int) -> LiveSlot:
        if self._live is None or self._live.ticket != ticket:
            raise RefusalError(StatusCode.FAILED_PRECONDITION, "that ticket's slot is not open")
        return self._live

    def _explain(self, fault: Fault) -> Fault:
        assert self._process is not None
        assert self._live is not None
        self._lost = self._stream is None or self._stream.ending.done()
        if fault.status == Status.ABSENT:
            return replace(fault, reason=self._process.ending(1) or fault.reason)
        return self._live.explain(self._name, fault)


async def _never_closes(request: object) -> NoReturn:
    raise AssertionError("the rivals' parties close the slot")
