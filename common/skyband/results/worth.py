"""What an operator's award was truly worth to it, whatever it bid."""

import numpy as np

from skyband.market.book import DemandBook, demand_book
from skyband.results.operator import OperatorResult
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, to_ticks


def true_book(operator: OperatorResult, base_price: float) -> DemandBook:
    """The demand book at the true gains and rates. `base_price` is in credits per MHz."""
    return demand_book(operator.known_channel(), operator.licensed_mbps, to_ticks(base_price))


def added_worth(operator: OperatorResult) -> float:
    r"""What the shared band adds to the requests that are met, in credits.

    $$\sum_n v_n \left(\min(R_n^l + R_n^u,\ R_n^\text{req})
    - \min(\tilde R_n^l,\ R_n^\text{req})\right)$$

    Here $v_n$ is a drone's value, and $\tilde R_n^l$ is its licensed rate if no unlicensed link
    took room in a backhaul. Rates are in Mbit/s.
    """
    required, mbps = (
        operator.drones.required_mbps,
        operator.licensed_mbps + operator.unlicensed_mbps,
    )
    added = np.minimum(mbps, required) - np.minimum(operator.licensed_alone_mbps, required)
    return float(operator.drones.value @ added)


def utility(operator: OperatorResult, base_price: float) -> float:
    r"""What an operator's award was worth to its drones, less what it paid, in credits.

    $$\sum_{n:\ a_n > P_\text{base}} a_n \min(q_n,\ de_n) - \text{payment}$$

    Drone $n$ got $q_n$ MHz, and its price $a_n$ and demand $de_n$ are those of the `true_book`.
    Hertz beyond a drone's demand are worth nothing. Where a backhaul overflows, the sum is replaced
    by `added_worth`. It is the paper's (36), for what was won and paid in place of what was bid.

    Args:
        operator: Its part of a slot, with its channel.
        base_price: $P_\text{base}$, in credits per MHz.
    """
    offered = operator.offered_mbps
    if offered is not None and (offered > operator.stations.backhaul_mbps).any():
        return added_worth(operator) - operator.award.payment
    book = true_book(operator, base_price)
    used_mhz = np.minimum(operator.plan.unlicensed.hz, book.demand_hz)[book.queue] / HZ_PER_MHZ
    worth = float(book.price_ticks[book.queue] @ used_mhz) / TICKS_PER_CREDIT
    return worth - operator.award.payment
