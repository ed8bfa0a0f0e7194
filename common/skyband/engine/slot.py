"""The order of a slot, with no I/O. One process, the services and `verify` all follow it.

    state --observe--> channel --operator--> plan --score--> result
      ^                             |  ^                       |
      |                        bids v  | prices, award         |
      |                           auction                      |
      +------------------------ advance -----------------------+

`play_slot` says who is asked what, and when. `OracleSlot` is what the oracle does meanwhile.
"""

from collections.abc import Mapping
from typing import Protocol

from skyband.engine.oracle import Oracle
from skyband.errors import ConstraintError, SkybandError
from skyband.market.auction import Auction, Bids, Fault, Outcome, Status
from skyband.market.terms import Award, Mechanism, Terms
from skyband.radio.channel import Channel
from skyband.radio.constraints import check_award, check_plan
from skyband.radio.plan import Plan
from skyband.results.slot import SlotResult
from skyband.world.state import State

Faults = Mapping[str, Fault]


class Parties(Protocol):
    """The operators and the oracle, in this process or over gRPC. Steps return who failed them."""

    def open(self) -> Faults:
        """Let each operator observe its channel and plan its licensed band."""

    async def bid(self, prices_ticks: list[int], bidders: list[str]) -> Mapping[str, Bids | Fault]:
        """Ask for bids at some prices."""

    async def award(self, outcome: Outcome) -> Faults:
        """Let each winner split its award, and hand its whole plan to the oracle."""

    async def close(self, outcome: Outcome, dropped: Faults) -> Faults:
        """Have the oracle score the slot and advance the state, unless it refuses a plan."""

    def dismiss(self, dropped: Faults) -> None:
        """Tell those who have been dropped, if they do not know yet."""


async def play_slot(terms: Terms, mechanism: Mechanism, parties: Parties) -> tuple[Outcome, Faults]:
    """Return once the slot is closed. Each fault drops an operator and starts the sale again."""
    auction = Auction(terms, mechanism, parties.open())
    while True:
        parties.dismiss(auction.faults)
        if (outcome := auction.outcome) is None:
            auction.advance(await parties.bid(auction.prices_ticks, auction.asked))
        elif faults := await parties.award(outcome) or await parties.close(outcome, auction.faults):
            auction.drop(faults)
        else:
            return outcome, auction.faults


class OracleSlot:
    """The oracle's side of the slot that follows `state`: `observe`, `take`, `refuse`, `close`."""

    def __init__(self, oracle: Oracle, state: State) -> None:
        self.oracle, self.state = oracle, state
        self._true: dict[str, Channel] = {}
        self._reported: dict[str, Channel] = {}
        self._plans: dict[str, Plan] = {}

    def observe(self, operator: str) -> Channel:
        """An operator's channel, as reported. Made on demand, so that others need not wait."""
        if operator not in self._reported:
            world, own = self.oracle.worlds[operator], self.state.operators[operator]
            self._reported[operator] = world.reported(self._channel(operator), own)
        return self._reported[operator]

    def take(self, operator: str, plan: Plan) -> None:
        """Hold a plan, or raise `ConstraintError`. Until `refuse`, C3 is against the whole band."""
        self.discard(operator)
        channel = self._channel(operator)
        check_plan(channel, plan, channel.unlicensed_hz)
        self._plans[operator] = plan

    def discard(self, operator: str) -> None:
        """Forget an operator's plan, if one is held."""
        self._plans.pop(operator, None)

    def refuse(self, outcome: Outcome) -> dict[str, Fault]:
        """The winners that have no sound plan for their award, with reasons that name no drone."""
        awards = outcome.settlement.awards
        if sum(award.hz for award in awards.values()) > outcome.band_hz:
            raise SkybandError("the HAP-AC awarded more than the band")
        for name, award in awards.items():
            if (budget := self._channel(name).budget) and award.payment > budget.balance:
                raise SkybandError(f"the HAP-AC charged {name} more than its balance")
        refused = {}
        for name, award in awards.items():
            try:
                check_award(self._plans[name], award.hz)
            except ConstraintError as error:
                refused[name] = str(error)
            except KeyError:
                refused[name] = "the oracle holds no accepted plan of its for this slot"
        return {name: Fault(Status.REJECTED, reason) for name, reason in refused.items()}

    def close(
        self, outcome: Outcome, dropped: Faults, implementations: Mapping[str, str]
    ) -> tuple[SlotResult, State]:
        """Score each plan at the true gains, and advance the state."""
        slot, awards = self.state.slot, outcome.settlement.awards
        results, states = [], {}
        for name in self.oracle.worlds:
            decision, own = dropped.get(name) or self._plans[name], self.state.operators[name]
            award, channel = awards.get(name, Award()), self._channel(name)
            result, states[name] = self.oracle.score(
                name, channel, own, decision, award, implementations.get(name)
            )
            results.append(result)
        time_s = round(slot * self.oracle.scenario.slot_s, 9)
        price_ticks = outcome.price_ticks if self.oracle.scenario.auction.warm_start else None
        after = State(slot + 1, states, price_ticks)
        return SlotResult(slot, time_s, outcome, tuple(results)), after

    def _channel(self, operator: str) -> Channel:
        if operator not in self._true:
            world, own = self.oracle.worlds[operator], self.state.operators[operator]
            self._true[operator] = world.channel(self.state.slot, own)
        return self._true[operator]


def faults_among(answers: Mapping[str, object]) -> Faults:
    """Those of the answers that are faults, by operator."""
    return {name: answer for name, answer in answers.items() if isinstance(answer, Fault)}
