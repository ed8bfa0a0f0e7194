"""What an operator's award was truly worth to it, whatever it bid."""

import numpy as np

from skyband.market.book import DemandBook, demand_book
from skyband.results.operator import OperatorResult
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, to_ticks


def true_book(operator: OperatorResult, base_price: float) -> DemandBook:
    """The demand pairs that follow from the operator's licensed rates."""
    return demand_book(operator.known_channel(), operator.licensed_mbps, to_ticks(base_price))


def added_worth(operator: OperatorResult) -> float:
    """What the shared band adds to the requests that are met, by their value; in credits."""
    required, mbps = (
        operator.drones.required_mbps,
        operator.licensed_mbps + operator.unlicensed_mbps,
    )
    added = np.minimum(mbps, required) - np.minimum(operator.licensed_alone_mbps, required)
    return float(operator.drones.value @ added)


def utility(operator: OperatorResult, base_price: float) -> float:
    """Σ a_n min(q_n, de_n) over the drones worth more than `base_price`, less the payment.

    In credits. Hertz beyond a drone's demand are worth nothing. Where a backhaul overflows, the
    worth is the `added_worth` that is left.
    """
    offered = operator.offered_mbps
    if offered is not None and (offered > operator.stations.backhaul_mbps).any():
        return added_worth(operator) - operator.award.payment
    book = true_book(operator, base_price)
    used_mhz = np.minimum(operator.plan.unlicensed.hz, book.demand_hz)[book.queue] / HZ_PER_MHZ
    worth = float(book.price_ticks[book.queue] @ used_mhz) / TICKS_PER_CREDIT
    return worth - operator.award.payment
