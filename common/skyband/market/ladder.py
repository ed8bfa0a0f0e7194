"""The paper's auction with many prices a round, for a slow link to the auction controller."""

import math

from skyband import limits
from skyband.market.settlement import Bracket
from skyband.market.terms import Sale, Terms

OPENING_TICKS = (0, *(2**k for k in range(14, 40)), limits.PRICE_TICKS)
"""Doublings from 0.016 credits per MHz to the ceiling, so one round brackets any price."""

_ROUNDS_AFTER_OPENING = 3


def ladder(terms: Terms) -> Sale:
    r"""Close by the same rules as `dao`, in far fewer rounds.

    The first round announces `OPENING_TICKS`, and three more are planned. With $k$ of them left,
    and a gap of $G$ ticks between the highest price that oversold the band and the lowest that did
    not, a round cuts the gap into $\lceil G^{1/k} \rceil$ equal parts, up to the limit on a round's
    prices. That is the fewest that can narrow it to a tick in time. Most sales close sooner, when
    the band is nearly full.

    It is not in the paper. The operators reveal more of their demand than under `dao`.
    """
    bracket = Bracket(terms)
    bracket.narrow((yield list(OPENING_TICKS)))
    rounds_left = _ROUNDS_AFTER_OPENING
    while (deal := bracket.settlement()) is None:
        assert bracket.oversold is not None
        assert bracket.fitting is not None
        low, high = bracket.oversold.price_ticks, bracket.fitting.price_ticks
        parts = math.ceil((high - low) ** (1 / max(rounds_left, 1)))
        bracket.narrow((yield rungs(low, high, min(parts, limits.PRICES_PER_ROUND))))
        rounds_left -= 1
    return deal


def rungs(low: int, high: int, parts: int) -> list[int]:
    """The prices between two others that cut the gap into equal parts of a tick or more."""
    parts = min(parts, high - low)
    return [low + (high - low) * k // parts for k in range(1, parts)]
