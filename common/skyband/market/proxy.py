"""Bidding by proxy: an operator's whole demand curve, from which the HAP-AC answers for it."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from operator import ge, lt

import numpy as np

from skyband import limits
from skyband.units import Ints

_SPARE_STEPS = 64  # beyond one for each drone
_SPOT_CHECKS = 16  # of steps; checking each would cost a call of the rule for every drone


@dataclass(frozen=True)
class DemandCurve:
    r"""The bid at every price, as K steps.

    The bid at a price $P$ is $h_k$ for the first $k$ with $p_k > P$, and 0 if there is none.

    Attributes:
        prices_ticks: [K], the prices $p_k$ at which the bid falls, in rising order.
        hz: [K], the bid $h_k$ just below each of them.
    """

    prices_ticks: list[int]
    hz: list[int]

    def bid_at(self, price_ticks: int) -> int:
        """The bid, in hertz, at a price in ticks."""
        step = bisect_right(self.prices_ticks, price_ticks)
        return self.hz[step] if step < len(self.hz) else 0

    def broken_rule(self) -> str | None:
        """Why some of its bids would be unlawful, if any would."""
        prices, hz = [0, *self.prices_ticks], [limits.BID_HZ, *self.hz, 0]
        if len(self.hz) != len(self.prices_ticks):
            return f"its curve has {len(self.hz)} bids for {len(self.prices_ticks)} prices"
        if prices[-1] > limits.PRICE_TICKS or not all(map(lt, prices, self.prices_ticks)):
            return "its curve's prices do not rise strictly, within 1 to 10^12 ticks"
        if not all(map(ge, hz, hz[1:])):
            return "its curve's bids rise with the price, or are outside 0 to 10^15"
        return None


def trace(bids: Callable[[Ints], Ints], likely_ticks: Ints) -> DemandCurve | None:
    """Find every step of a bidding rule to the tick, by halving each gap over which the bid falls.

    Args:
        bids: The hertz at each of some prices.
        likely_ticks: [N], where the steps probably are: the prices of the drones that bid.

    Returns:
        None if the rule has many more than N steps, or is seen to break a rule for bids. The
        operator then answers each round itself.
    """
    ticks = np.concatenate(([0], likely_ticks - 1, likely_ticks, [limits.PRICE_TICKS]))
    ticks.sort()
    hz = bids(ticks)
    if hz.shape != ticks.shape or hz[0] > limits.BID_HZ or hz[-1]:
        return None
    while (hz[:-1] >= hz[1:]).all():
        [falls] = (hz[:-1] > hz[1:]).nonzero()
        if len(falls) > len(likely_ticks) + _SPARE_STEPS:
            break
        wide = falls[ticks[falls + 1] - ticks[falls] > 1]
        if not len(wide):
            return DemandCurve(ticks[falls + 1].tolist(), hz[falls].tolist())
        middles = (ticks[wide] + ticks[wide + 1]) // 2
        if (between := bids(middles)).shape != middles.shape:
            break
        ticks, hz = np.insert(ticks, wide + 1, middles), np.insert(hz, wide + 1, between)
    return None


def holds_price_by_price(curve: DemandCurve, bids: Callable[[Ints], Ints]) -> bool:
    """Whether a rule that is asked one price at a time bids as its traced curve does.

    `trace` asks many prices at once. A user's rule that was written for `dao` may look at only one
    of them, as in `if prices[0] > cap`, and its curve is then not what it would bid. The check is
    at price 0, and on both sides of a few steps from the last one down.
    """
    steps = curve.prices_ticks[:: -(len(curve.prices_ticks) // _SPOT_CHECKS + 1)]
    prices = (0, *(step - below for step in steps for below in (1, 0)))
    return all(bids(np.array([price])).tolist() == [curve.bid_at(price)] for price in prices)
