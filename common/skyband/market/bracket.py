"""The rule that closes a price loop: line 17 of Algorithm 2, mended."""

from dataclasses import dataclass

from skyband.market.settlement import settle
from skyband.market.terms import Round, Settlement, Terms

_WIDEST_TOLERANCE = 100  # Δ is at most this fraction of the band, so that no liar can widen it


@dataclass(frozen=True)
class Quote:
    price_ticks: int
    bids_hz: dict[str, int]


class Bracket:
    """The highest price known to oversell the band, and the lowest known not to."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._tolerance_hz: int | None = None
        self.oversold: Quote | None = None
        self.fitting: Quote | None = None

    def narrow(self, bids: Round) -> None:
        band_hz = self._terms.band_hz
        if self._tolerance_hz is None:
            self._tolerance_hz = max(1, min(bids.largest_demand_hz, band_hz // _WIDEST_TOLERANCE))
        prices = bids.prices_ticks
        totals = dict(zip(prices, map(sum, zip(*bids.bids_hz.values(), strict=True)), strict=True))
        high = max((price for price, hz in totals.items() if hz > band_hz), default=None)
        low = min((price for price, hz in totals.items() if hz <= band_hz), default=None)
        if high is not None and (self.oversold is None or high > self.oversold.price_ticks):
            self.oversold = Quote(high, bids.bids_at(prices.index(high)))
        if low is not None and (self.fitting is None or low < self.fitting.price_ticks):
            self.fitting = Quote(low, bids.bids_at(prices.index(low)))

    def settlement(self) -> Settlement | None:
        """The deal, once the band is full to within Δ or no lower price is left to try."""
        if self.fitting is None or self._tolerance_hz is None:
            return None
        price, bids = self.fitting.price_ticks, self.fitting.bids_hz
        lowest_left = self.oversold.price_ticks + 1 if self.oversold else 0
        if self._terms.band_hz - sum(bids.values()) >= self._tolerance_hz and price > lowest_left:
            return None
        return settle(self._terms, price, bids, self.oversold.bids_hz if self.oversold else bids)
