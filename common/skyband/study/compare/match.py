"""One entry in one seat for one seed, against the scenario's own operators."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from skyband.engine.operator import Operator
from skyband.engine.oracle import Oracle
from skyband.engine.simulation import LocalParties
from skyband.engine.slot import Faults, OracleSlot, play_slot
from skyband.errors import SkybandError
from skyband.market.auction import Bids, Fault, Outcome, Status
from skyband.market.own import load_mechanism
from skyband.plugins.loader import Loader
from skyband.results.slot import SlotResult
from skyband.scenario.schema import Scenario
from skyband.study.compare.contender import Contender, Match
from skyband.study.measure import Row, Rows, measure_slots
from skyband.world.state import first_state

FAULTS = (Status.ABSENT, Status.LATE, Status.REJECTED)
_MOST_BREAKS = 3  # or an entry that always hangs would cost its deadline in every slot


@dataclass
class _Conduct:
    faults: list[tuple[int, Fault]] = field(default_factory=list)  # with their slots
    decisions_s: list[float] = field(default_factory=list)  # in the slots that it was asked to play

    def to_row(self, slots: int) -> Row:
        statuses, times_s = [fault.status for _, fault in self.faults], self.decisions_s
        return {
            "missed": len(self.faults) / slots,
            **{f"{status}_slots": statuses.count(status) for status in FAULTS},
            "decision_s": math.fsum(times_s) / len(times_s),
            "longest_decision_s": max(times_s),
            "first_fault": next((f"slot {n}: {fault.reason}" for n, fault in self.faults), ""),
        }


def play_match(scenario: Scenario, match: Match, contender: Contender) -> Rows:
    """The seat's own metrics. It serves nobody in a slot that it misses, and that slot counts."""
    conduct = _Conduct()
    contender.start(scenario, match)
    rows = measure_slots(scenario, _play(scenario, match, contender, conduct))
    [own] = [row for row in rows["operators"] if row["operator"] == match.seat]
    return {"drops": [own | conduct.to_row(scenario.slots)]}


def _play(
    scenario: Scenario, match: Match, contender: Contender, conduct: _Conduct
) -> Iterator[SlotResult]:
    oracle, loader, state = Oracle(scenario), Loader(), first_state(scenario)
    rivals = {n: Operator(own, loader) for n, own in oracle.settings.items() if n != match.seat}
    mechanism = load_mechanism(scenario.auction.mechanism, loader)
    breaks, out = 0, None
    for number in range(scenario.slots):
        if contender.broken and not out:
            breaks += 1
            out = _restart(scenario, match, contender, breaks)
        slot = OracleSlot(oracle, state)
        parties = _Parties(slot, LocalParties(slot, rivals, {}), match.seat, contender, out)
        with suppress(StopIteration):  # every step waits in place, so this runs the whole slot
            play_slot(oracle.terms(state), mechanism, parties).send(None)
        result, state = parties.rivals.closed
        for each in result.operators:
            if each.fault and each.name != match.seat:  # its absence would flatter the entry
                raise SkybandError(
                    f"slot {number}: the rival {each.name} is {each.status}: {each.fault.reason}"
                )
            if each.fault:
                conduct.faults.append((number, each.fault))
        if not out:
            conduct.decisions_s.append(contender.waited_s)
        yield result


def _restart(scenario: Scenario, match: Match, contender: Contender, breaks: int) -> Fault | None:
    """Returns why it is out for the rest of the drop, if it is."""
    if breaks == _MOST_BREAKS:
        return Fault(Status.ABSENT, f"it was not started again after {breaks} failures")
    try:
        contender.start(scenario, match)
    except SkybandError as error:
        return Fault(Status.ABSENT, str(error))
    return None


@dataclass(frozen=True)
class _Parties:
    """A slot's `Parties`. No rival works while the contender does, so its time is its own."""

    slot: OracleSlot
    rivals: LocalParties
    seat: str
    contender: Contender
    out: Fault | None

    def open(self) -> Faults:
        return self._with(self.rivals.open(), self.out or self.contender.open(self.slot))

    async def bid(self, prices_ticks: list[int], bidders: list[str]) -> Mapping[str, Bids | Fault]:
        own = {self.seat: self.contender.bid(prices_ticks)} if self.seat in bidders else {}
        others = [name for name in bidders if name != self.seat]
        return {**own, **await self.rivals.bid(prices_ticks, others)}

    async def award(self, outcome: Outcome) -> Faults:
        awards = dict(outcome.settlement.awards)
        fault = None if awards.pop(self.seat, None) is None else self.contender.award(outcome)
        theirs = replace(outcome, settlement=replace(outcome.settlement, awards=awards))
        return self._with(await self.rivals.award(theirs), fault)

    async def close(self, outcome: Outcome, dropped: Faults) -> Faults:
        return await self.rivals.close(outcome, dropped)

    def dismiss(self, dropped: Faults) -> None:
        if self.seat in dropped and not self.out:
            self.contender.dismiss(dropped[self.seat])

    def _with(self, faults: Faults, own: Fault | None) -> Faults:
        return {**faults, self.seat: own} if own else faults
