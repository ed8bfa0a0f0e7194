"""How an operator hands its award to its drones."""

import numpy as np

from skyband.market.book import DemandBook
from skyband.units import Ints


def best_first(book: DemandBook, award_hz: int) -> Ints:
    """Fill demands in falling order of a_n, the last in part, then spread any surplus evenly."""
    hz = np.zeros(len(book.demand_hz), np.int64)
    if len(book.queue):
        wanted = book.demand_hz[book.queue]
        given = np.clip(award_hz - (np.cumsum(wanted) - wanted), 0, wanted)
        each, odd = divmod(award_hz - int(given.sum()), len(given))
        hz[book.queue] = given + each + (np.arange(len(given)) < odd)
    return hz
