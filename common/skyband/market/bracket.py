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
        for index, price in enumerate(bids.prices_ticks):
            quote = Quote(price, bids.bids_at(index))
            if sum(quote.bids_hz.values()) > band_hz:
                if self.oversold is None or price > self.oversold.price_ticks:
                    self.oversold = quote
            elif self.fitting is None or price < self.fitting.price_ticks:
                self.fitting = quote

    def settlement(self) -> Settlement | None:
        """The deal, once the band is full to within Δ or no lower price is left to try."""
        if self.fitting is None or self._tolerance_hz is None:
            return None
        price, bids = self.fitting.price_ticks, self.fitting.bids_hz
        lowest_left = self.oversold.price_ticks + 1 if self.oversold else 0
        if self._terms.band_hz - sum(bids.values()) >= self._tolerance_hz and price > lowest_left:
            return None
        return settle(self._terms, price, bids, self.oversold.bids_hz if self.oversold else bids)
