"""Bidding rules: how many hertz an operator asks for at each announced price.

A rule takes the operator's `DemandBook`, K prices in ticks and the operator's settings. It returns
K bids in whole hertz. Below, $b(P)$ is the truthful bid at the price $P$, `DemandBook.bid`.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from skyband import limits
from skyband.market.book import DemandBook
from skyband.radio.channel import Budget
from skyband.scenario.strategy import StrategySettings
from skyband.units import Ints, cost

_USUAL_INFLATION = 2.0
_USUAL_SHADING = 0.8
_LONGEST_HORIZON = 900  # slots; a longer run would adapt too slowly


def truthful(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    """Bid $b(P)$, the demand of the drones that would pay more than the price $P$."""
    return book.bid(prices_ticks)


def inflate(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    r"""Bid $f\, b(P)$, as if every drone's demand were $f$ = `bid_factor` times what it is."""
    return distorted(book, 1, settings.bid_factor or _USUAL_INFLATION)(prices_ticks)


def shade(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    r"""Bid as if every drone's highest price were $f$ = `bid_factor` times what it is.

    $$b'(P) = \sum_{n:\ f a_n > \max(P,\ P_\text{base})} de_n$$
    """
    return _scaled(book, settings.bid_factor or _USUAL_SHADING).bid(prices_ticks)


def paced(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    """Shade the prices by as much as keeps the spending at the rate that the budget allows.

    It bids as `shade` does, with $f$ from `pacing_factor`. It bids the truth if it has no budget,
    or could pay this book's whole worth in every slot that is left.
    """
    factor = pacing_factor(book.budget) if book.budget and _may_bind(book, book.budget) else 1.0
    return (book if factor == 1 else _scaled(book, factor)).bid(prices_ticks)


def distorted(
    book: DemandBook, price_factor: float, demand_factor: float
) -> Callable[[Ints], Ints]:
    """The bids of drones whose prices and demands were so many times what they are."""
    shaded = book if price_factor == 1 else _scaled(book, price_factor)
    return lambda prices_ticks: _whole(shaded.bid(prices_ticks) * demand_factor, limits.BID_HZ)


def _may_bind(book: DemandBook, budget: Budget) -> bool:
    """False if it could pay this book's whole worth in every slot that is left."""
    worth = cost(1, 1) * (book.price_ticks[book.queue].astype(float) @ book.demand_hz[book.queue])
    to_come = budget.income_per_slot * (budget.slots_left - 1)
    return bool(budget.balance < worth or budget.balance + to_come < worth * budget.slots_left)


def pacing_factor(budget: Budget) -> float:
    r"""The factor, from 0 to 1, by which `paced` multiplies its prices.

    An operator began with $C$ credits for $T$ slots, gains $y$ a slot, and has the balance $W$ with
    $L$ slots left. It plans to spend the opening credits evenly, and to keep $H$ in hand for dear
    slots. The factor falls as the balance falls behind that plan:

    $$H = \left(\frac{C}{T} + y\right) \sqrt{\min(L, 900)}, \qquad
    f = \exp\left(-\frac{[\max(C L / T,\ H) - W]^+}{H}\right)$$

    This follows Balseiro and Gur's adaptive pacing (Management Science, 2019). Their multiplier
    rises by a step times what each slot spends above its share, with a step that goes as one over
    the root of the horizon. Those rises add up to how far the balance is behind its plan, so the
    factor needs no memory. It does not forecast demand.
    """
    share = budget.credits / budget.slots + budget.income_per_slot
    in_hand = share * math.sqrt(min(budget.slots_left, _LONGEST_HORIZON))
    planned = max(budget.credits * budget.slots_left / budget.slots, in_hand)
    return math.exp(min(budget.balance - planned, 0) / in_hand) if in_hand else 1.0


def _scaled(book: DemandBook, factor: float) -> DemandBook:
    return replace(book, price_ticks=_whole(book.price_ticks * factor, limits.PRICE_TICKS))


def _whole(values: ArrayLike, most: int) -> Ints:
    whole: Ints = np.minimum(np.rint(values), most).astype(np.int64)
    return whole
