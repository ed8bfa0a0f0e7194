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
    """A price in ticks, and each operator's bid at it in hertz."""

    price_ticks: int
    bids_hz: dict[str, int]


class Bracket:
    r"""The highest price known to oversell the band, and the lowest known not to.

    For a band of $B$ hertz, the sale closes at the second of these, the price $P$, once

    $$0 \le B - \sum_s b_s(P) < \Delta,$$

    or once no lower price is left to try. The tolerance $\Delta$ is the largest demand of one drone
    that the first round declared, but at most $B / 100$ and at least 1 Hz. The paper's test, in
    line 17 of Algorithm 2, is $\sum_s b_s - B < \Delta$. It holds at any price that is too high,
    and at some that oversell the band.

    Attributes:
        oversold: The highest price whose bids exceed the band, or None if there is none yet.
        fitting: The lowest price whose bids fit in it, or None if there is none yet.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms, self._band_hz = terms, terms.band_hz
        self._tolerance_hz: int | None = None
        self.oversold: Quote | None = None
        self.fitting: Quote | None = None

    def narrow(self, bids: Round) -> None:
        """Take in one round's bids."""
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
        """The deal, or None while the sale must go on."""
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
    r"""Close at a price whose bids fit in the band, and hand out every hertz.

    Each operator gets its bid $b_s$. Those who wanted more at the last price that oversold the band
    share the rest evenly, $e_s$ each, up to what they wanted and their balances buy. What is still
    left goes evenly to all, free. At the deal price $P$ an operator pays

    $$\max(P,\ P_{\text{base},s})\,(b_s + e_s)$$

    credits, with prices per MHz and bandwidths in MHz. The paper spreads all of the rest evenly,
    which under tied prices gives most of the band to operators with no use for it.

    Args:
        terms: The terms of the sale.
        price_ticks: The deal price, in millionths of a credit per MHz.
        bids_hz: Each operator's bid at that price.
        wanted_hz: Its bid at the last price that oversold the band, or `bids_hz` if none did.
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
