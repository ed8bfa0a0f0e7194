"""One slot's auction, with no I/O: prices out, bids in, and operators dropped for faults."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from math import inf

from skyband import limits
from skyband.errors import SkybandError
from skyband.market.proxy import DemandCurve
from skyband.market.terms import Award, Mechanism, Round, Settlement, Terms
from skyband.plugins.catalog import short_name
from skyband.readonly import quick


@quick
@dataclass(frozen=True)
class Bids:
    """An operator's answer to a round of K prices.

    Attributes:
        hz: [K], its bid at each price, in whole hertz.
        largest_demand_hz: The largest demand of any one of its drones that bid.
        curve: Its bid at every price, if it bids by proxy. It is then asked no more in this slot.
    """

    hz: list[int]
    largest_demand_hz: int
    curve: DemandCurve | None = None


class BidHistory:
    """One operator's bids in one slot."""

    def __init__(self) -> None:
        self._prices: list[int] = []  # rising
        self._hz: list[int] = []

    def add(self, prices_ticks: list[int], bids: Bids) -> str | None:
        """Record an answer. Returns the rule that it breaks, if any."""
        if len(bids.hz) != len(prices_ticks):
            return f"it sent {len(bids.hz)} bids for {len(prices_ticks)} prices"
        if not 0 <= bids.largest_demand_hz <= limits.BID_HZ:
            return f"its largest demand, {bids.largest_demand_hz} Hz, is outside 0 to 10^15"
        prices, curve, rose = self._prices, self._hz, False
        for index, hz in enumerate(bids.hz):
            price = prices_ticks[index]
            if not 0 <= hz <= limits.BID_HZ:
                return f"its bid at {price} ticks, {hz} Hz, is outside 0 to 10^15"
            if price >= limits.PRICE_TICKS and hz:
                return f"it bid {hz} Hz at the price ceiling, where every bid is 0"
            at = bisect_left(prices, price)
            if at < len(prices):
                if prices[at] == price:
                    if curve[at] == hz:
                        continue
                    return f"its bid at {price} ticks changed from {curve[at]} Hz to {hz} Hz"
                rose |= hz < curve[at]
            rose |= at > 0 and hz > curve[at - 1]
            prices.insert(at, price)
            curve.insert(at, hz)
        if rose:
            at = next(at for at in range(len(curve)) if curve[at] < curve[at + 1])
            return (
                f"its bid rose with the price: {curve[at]} Hz at {prices[at]} ticks, "
                f"{curve[at + 1]} Hz at {prices[at + 1]} ticks"
            )
        return (bids.curve.broken_rule() or self._conflict(bids.curve)) if bids.curve else None

    def _conflict(self, curve: DemandCurve) -> str | None:
        for price, hz in zip(self._prices, self._hz, strict=True):
            if (given := curve.bid_at(price)) != hz:
                return f"it bid {hz} Hz at {price} ticks, where its curve gives {given} Hz"
        return None


class Status(StrEnum):
    """How an operator took part in a slot.

    Attributes:
        OK: Its plan was scored.
        ABSENT: It was not connected, or it left.
        LATE: It missed a deadline.
        REJECTED: Its plan or its bids broke a rule.
    """

    OK = "ok"
    ABSENT = "absent"
    LATE = "late"
    REJECTED = "rejected"


@dataclass(frozen=True)
class Fault:
    """Why an operator was dropped from a slot. It then serves nobody in that slot.

    Attributes:
        status: The kind of fault.
        reason: The cause, in words.
    """

    status: Status
    reason: str


@quick
@dataclass(frozen=True)
class Outcome:
    """How one slot's sale of the shared band went.

    Attributes:
        mechanism: The mechanism's name.
        band_hz: The hertz for sale.
        rounds: Each round's prices and bids, since the sale last began.
        settlement: The price at which it closed, and the awards.
    """

    mechanism: str
    band_hz: int
    rounds: list[Round]
    settlement: Settlement

    @property
    def price_ticks(self) -> int:
        """The deal price, in millionths of a credit per MHz. It is 0 if nothing was sold."""
        sold = any(award.hz for award in self.settlement.awards.values())
        return self.settlement.price_ticks if sold else 0


class Auction:
    """Announce `prices_ticks` to those `asked` and call `advance`, until `outcome` is set.

    Dropping an operator starts the sale again among the rest, even after it has closed. So a
    faulty operator leaves no trace: the outcome is the one that its absence would have given.
    """

    def __init__(self, terms: Terms, mechanism: Mechanism, faults: Mapping[str, Fault]) -> None:
        self._terms, self._mechanism = terms, mechanism
        self._histories = {name: BidHistory() for name in terms.base_price_ticks}
        self._proxies: dict[str, tuple[DemandCurve, int]] = {}  # with the largest demand
        self.faults = dict(faults)
        self.prices_ticks: list[int] = []
        self.outcome: Outcome | None = None
        self._open()

    @property
    def asked(self) -> list[str]:
        """The bidders that must answer for themselves, since they have handed over no curve."""
        return [name for name in self.bidders if name not in self._proxies]

    def advance(self, answers: Mapping[str, Bids | Fault]) -> None:
        """Take the answers to the current prices, of all who were asked."""
        faults, bids, largest = {}, {}, 0
        for name in self.bidders:
            if name in self._proxies:
                curve, largest_hz = self._proxies[name]
                hz = list(map(curve.bid_at, self.prices_ticks))
            elif isinstance(answer := answers[name], Fault):
                faults[name] = answer
                continue
            elif broken := self._histories[name].add(self.prices_ticks, answer):
                faults[name] = Fault(Status.REJECTED, broken)
                continue
            else:
                hz, largest_hz = answer.hz, answer.largest_demand_hz
                if answer.curve:
                    self._proxies[name] = answer.curve, largest_hz
            bids[name], largest = self._trimmed(name, hz), max(largest, largest_hz)
        if faults:
            self.drop(faults)
            return
        self._rounds.append(Round(self.prices_ticks, bids, largest))
        self._resume()

    def drop(self, faults: Mapping[str, Fault]) -> None:
        """Drop some operators, and start the sale again among the rest."""
        self.faults.update(faults)
        self._open()

    def _trimmed(self, name: str, bids_hz: list[int]) -> list[int]:
        if name not in self._terms.balances:
            return bids_hz
        return list(map(partial(self._terms.affordable_hz, name), self.prices_ticks, bids_hz))

    def _open(self) -> None:
        self._rounds: list[Round] = []
        self.outcome = None
        self.bidders = [name for name in self._terms.base_price_ticks if name not in self.faults]
        if not self.bidders:
            self._close(Settlement(0, {}))
            return
        base_prices = {name: self._terms.base_price_ticks[name] for name in self.bidders}
        self._sale = self._mechanism(replace(self._terms, base_price_ticks=base_prices))
        self._resume()

    def _resume(self) -> None:
        try:
            prices = self._sale.send(self._rounds[-1]) if self._rounds else next(self._sale)
        except StopIteration as closed:
            self._close(closed.value)
            return
        if len(self._rounds) >= limits.ROUNDS or len(prices) > limits.PRICES_PER_ROUND:
            raise SkybandError(
                f"the mechanism {self._terms.settings.mechanism!r} passed the limit of "
                f"{limits.ROUNDS} rounds of {limits.PRICES_PER_ROUND} prices"
            )
        self.prices_ticks = prices

    def _close(self, settlement: Settlement) -> None:
        terms = self._terms
        if terms.balances:
            awards = settlement.awards.items()
            paid = {name: _within(award, terms.balances.get(name, inf)) for name, award in awards}
            settlement = replace(settlement, awards=paid)
        self.prices_ticks = []
        self.outcome = Outcome(
            short_name(terms.settings.mechanism), terms.band_hz, self._rounds, settlement
        )


def _within(award: Award, balance: float) -> Award:
    """A user's mechanism may charge anything. The operator then gets the part that it can pay."""
    if award.payment <= balance:
        return award
    hz = int(award.hz * (balance / award.payment))
    return Award(hz, min(award.payment * hz / award.hz, balance) if award.hz else balance)
