"""What an award was truly worth, whatever was bid for it."""

from typing import TYPE_CHECKING

import numpy as np

from skyband.market.book import DemandBook, demand_book
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, to_ticks

if TYPE_CHECKING:
    from skyband.result import OperatorResult


def true_book(operator: "OperatorResult", base_price: float) -> DemandBook:
    """The demand pairs that follow from the operator's licensed rates."""
    return demand_book(operator.known_channel(), operator.licensed_mbps, to_ticks(base_price))


def utility(operator: "OperatorResult", base_price: float) -> float:
    """Σ a_n min(q_n, de_n) over the drones worth more than `base_price`, less the payment.

    In credits. Hertz beyond a drone's demand are worth nothing.
    """
    book = true_book(operator, base_price)
    used_mhz = np.minimum(operator.plan.unlicensed.hz, book.demand_hz)[book.queue] / HZ_PER_MHZ
    worth = float(book.price_ticks[book.queue] @ used_mhz) / TICKS_PER_CREDIT
    return worth - operator.award.payment
