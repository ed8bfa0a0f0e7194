"""When a price loop closes, and the awards and payments that follow, conserving every hertz."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from skyband.market.terms import Award, Round, Settlement, Terms
from skyband.readonly import quick
from skyband.units import cost

_WIDEST_TOLERANCE = 100  # Δ is at most this fraction of the band, so that no liar can widen it


@quick
@dataclass(frozen=True)
class Quote:
    price_ticks: int
    bids_hz: dict[str, int]


class Bracket:
    """The highest price known to oversell the band, and the lowest known not to."""

    def __init__(self, terms: Terms) -> None:
        self._terms, self._band_hz = terms, terms.band_hz
        self._tolerance_hz: int | None = None
        self.oversold: Quote | None = None
        self.fitting: Quote | None = None

    def narrow(self, bids: Round) -> None:
        band_hz = self._band_hz
        if self._tolerance_hz is None:
            self._tolerance_hz = max(1, min(bids.largest_demand_hz, band_hz // _WIDEST_TOLERANCE))
        each = zip(
            bids.prices_ticks, map(sum, zip(*bids.bids_hz.values(), strict=True)), strict=True
        )
        high = self.oversold.price_ticks if self.oversold else -1
        low = self.fitting.price_ticks if self.fitting else inf
        at_high = at_low = None
        for at, (price, hz) in enumerate(each):
            if hz > band_hz and price > high:
                high, at_high = price, at
            elif hz <= band_hz and price < low:
                low, at_low = price, at
        if at_high is not None:
            self.oversold = Quote(high, bids.bids_at(at_high))
        if at_low is not None:
            self.fitting = Quote(bids.prices_ticks[at_low], bids.bids_at(at_low))

    def settlement(self) -> Settlement | None:
        """The deal, once the band is full to within Δ or no lower price is left to try."""
        if self.fitting is None or self._tolerance_hz is None:
            return None
        price, bids = self.fitting.price_ticks, self.fitting.bids_hz
        lowest_left = self.oversold.price_ticks + 1 if self.oversold else 0
        if self._band_hz - sum(bids.values()) >= self._tolerance_hz and price > lowest_left:
            return None
        return settle(self._terms, price, bids, self.oversold.bids_hz if self.oversold else bids)


def settle(
    terms: Terms, price_ticks: int, bids_hz: Mapping[str, int], wanted_hz: Mapping[str, int]
) -> Settlement:
    """Close at a price whose bids fit in the band.

    `wanted_hz` holds the bids at the last oversubscribed price, or `bids_hz` if there was none.
    Those who wanted more there share the rest first, at the deal price and as far as their balances
    go. What is still left goes evenly to all, free.
    """
    rest = terms.band_hz - sum(bids_hz.values())
    most_hz = {name: terms.affordable_hz(name, price_ticks, hz) for name, hz in wanted_hz.items()}
    extra = share_evenly(rest, {name: most_hz[name] - bid for name, bid in bids_hz.items()})
    rest -= sum(extra.values())
    free = share_evenly(rest, dict.fromkeys(bids_hz, rest))
    awards = {}
    for name, bid in bids_hz.items():
        bought = bid + extra[name]
        price = max(price_ticks, terms.base_price_ticks[name])
        awards[name] = Award(bought + free[name], cost(price, bought))
    return Settlement(price_ticks, awards)


def share_evenly(hz: int, caps_hz: Mapping[str, int]) -> dict[str, int]:
    """Equal parts, each up to its cap. Odd hertz go to the largest caps, then to the last."""
    shares = dict.fromkeys(caps_hz, 0)
    for done, name in enumerate(sorted(caps_hz, key=caps_hz.__getitem__)):
        shares[name] = min(caps_hz[name], hz // (len(caps_hz) - done))
        hz -= shares[name]
    return shares
