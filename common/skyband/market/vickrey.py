"""The Vickrey-Clarke-Groves sale: the efficient awards, each at the cost to the winner's rivals.

The auction controller only ever learns totals at prices. Where a bid falls between two prices, some
drone's highest price lies between them, so the sale asks at ever closer prices until it knows
enough.
"""

import math
from dataclasses import dataclass

import numpy as np

from skyband import limits
from skyband.market.ladder import OPENING_TICKS, rungs
from skyband.market.settlement import share_evenly
from skyband.market.terms import Award, Round, Sale, Settlement, Terms
from skyband.units import Ints, cost

_RESOLUTION = 1_000  # a gap of a thousandth of the price puts its middle within 0.05% of any a_n
_CLEARING_PARTS = 32
_PAYMENT_PARTS = 10  # few, so that prices go only where some bid is seen to fall


@dataclass(frozen=True, eq=False)
class _Curves:
    """Every bid so far, from price 0 to the ceiling."""

    prices_ticks: Ints  # [K], rising
    bids_hz: Ints  # [operators, K]

    @classmethod
    def of(cls, rounds: list[Round], names: list[str]) -> "_Curves":
        prices = np.concatenate([each.prices_ticks for each in rounds])
        bids = np.hstack([[each.bids_hz[name] for name in names] for each in rounds])
        order = prices.argsort()
        return cls(prices[order], bids[:, order])


def vickrey(terms: Terms) -> Sale:
    r"""Sell to the highest prices, and charge each winner what its rivals lose by it.

    The awards $q_s$ are the bids at the lowest price that fits in the band. Those who bid more one
    tick below it share the rest. Had operator $s$ stayed away, its rivals would have bought
    $D_s(P)$ of its award at the price $P$. It pays their worth for those hertz, and at least its
    base price for every hertz:

    $$D_s(P) = \min\Big(q_s,\ \sum_{t \ne s} [b_t(P) - q_t]^+\Big), \qquad
    \text{payment}_s = P_{\text{base},s}\, q_s + \int_{P_{\text{base},s}}^\infty D_s(P)\, dP$$

    Prices are in credits per MHz and bandwidths in MHz. Each price in the integral is found to
    within 0.05%. What nobody bids for stays unsold: given away, it would reward asking for less.

    It is not in the paper. The truth is each operator's best bid, but not under a budget, and not
    for operators that collude.
    """
    names = list(terms.base_price_ticks)
    base_ticks = np.array(list(terms.base_price_ticks.values()))[:, None]
    rounds = [(yield list(OPENING_TICKS))]
    while True:
        curves = _Curves.of(rounds, names)
        clearing = int((curves.bids_hz.sum(axis=0) <= terms.band_hz).argmax())
        awards_hz = _efficient_awards(curves, clearing, terms)
        displaced_hz = _displaced(curves, awards_hz)
        prices = curves.prices_ticks
        dearer_hz = -np.diff(displaced_hz) * (prices[1:] > base_ticks)  # than the base price
        if not (asking := _next_prices(prices.tolist(), clearing, dearer_hz)):
            break
        rounds.append((yield asking[: limits.PRICES_PER_ROUND]))
    middle_ticks = np.maximum((prices[:-1] + 1 + prices[1:]) // 2, base_ticks)
    awards = {}
    for index, name in enumerate(names):
        hz, parts_hz = int(awards_hz[index]), dearer_hz[index].tolist()
        payment = math.fsum(map(cost, middle_ticks[index].tolist(), parts_hz))
        awards[name] = Award(hz, payment + cost(terms.base_price_ticks[name], hz - sum(parts_hz)))
    return Settlement(int(prices[clearing]), awards)


def _efficient_awards(curves: _Curves, clearing: int, terms: Terms) -> Ints:
    """The bids at the lowest price that fits. Those who bid more just below it share the rest."""
    names, price_ticks = list(terms.base_price_ticks), int(curves.prices_ticks[clearing])
    bids_hz, below_hz = curves.bids_hz[:, clearing], curves.bids_hz[:, max(clearing - 1, 0)]
    more_hz = {
        name: terms.affordable_hz(name, price_ticks, below) - bid
        for name, below, bid in zip(names, below_hz.tolist(), bids_hz.tolist(), strict=True)
    }
    extra_hz = share_evenly(terms.band_hz - int(bids_hz.sum()), more_hz)
    return bids_hz + np.array([extra_hz[name] for name in names], np.int64)


def _displaced(curves: _Curves, awards_hz: Ints) -> Ints:
    """How much of each operator's award its rivals would buy at each price, [operators, K]."""
    unmet_hz = np.maximum(curves.bids_hz - awards_hz[:, None], 0)
    displaced_hz: Ints = np.minimum(unmet_hz.sum(axis=0) - unmet_hz, awards_hz[:, None])
    return displaced_hz


def _next_prices(prices: list[int], clearing: int, dearer_hz: Ints) -> list[int]:
    """Find the clearing price to a tick, and each price that enters a payment to `_RESOLUTION`.

    A gap that is fine enough is never cut again, which bounds the rounds whatever is bid.
    """
    asking = rungs(prices[clearing - 1], prices[clearing], _CLEARING_PARTS) if clearing else []
    for gap in np.flatnonzero(dearer_hz.any(axis=0)).tolist():
        if gap != clearing - 1:
            low, high = prices[gap : gap + 2]
            parts = math.ceil((high - low) / (1 + low // _RESOLUTION))
            asking += rungs(low, high, min(parts, _PAYMENT_PARTS))
    return asking
