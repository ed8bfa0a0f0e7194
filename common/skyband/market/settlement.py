"""From the closing bids to awards and payments, conserving every hertz."""

from collections.abc import Mapping

from skyband.market.terms import Award, Settlement, Terms
from skyband.units import cost


def settle(
    terms: Terms, price_ticks: int, bids_hz: Mapping[str, int], wanted_hz: Mapping[str, int]
) -> Settlement:
    """Close at a price whose bids fit in the band.

    `wanted_hz` holds the bids at the last oversubscribed price, or `bids_hz` if there was none.
    Those who wanted more there share the rest first, at the deal price. What is still left goes
    evenly to all, free.
    """
    rest = terms.band_hz - sum(bids_hz.values())
    extra = share_evenly(rest, {name: wanted_hz[name] - bid for name, bid in bids_hz.items()})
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
