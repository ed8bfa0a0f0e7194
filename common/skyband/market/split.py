"""How an operator hands its award to its drones."""

import numpy as np

from skyband.market.book import DemandBook
from skyband.scenario.strategy import StrategySettings
from skyband.units import Ints


def split_award(book: DemandBook, award_hz: int, settings: StrategySettings) -> Ints:
    """Each drone's unlicensed hertz. Only drones that bid get any."""
    if settings.surplus == "idle":
        award_hz = min(award_hz, int(book.demand_hz[book.queue].sum()))
    return (bargain if settings.split == "bargaining" else best_first)(book, award_hz)


def best_first(book: DemandBook, award_hz: int) -> Ints:
    """Fill demands in falling order of a_n, the last in part, then spread any surplus evenly."""
    hz = np.zeros(len(book.demand_hz), np.int64)
    if len(book.queue):
        wanted = book.demand_hz[book.queue]
        given = np.clip(award_hz - (np.cumsum(wanted) - wanted), 0, wanted)
        hz[book.queue] = given + _evenly(award_hz - int(given.sum()), len(given))
    return hz


def bargain(book: DemandBook, award_hz: int) -> Ints:
    """The Nash bargaining solution, with the licensed rates as the point of disagreement.

    It maximises the product of the rates gained, Π q_n r_n. Each r_n is a constant factor, so
    every drone gets the same hertz, or its demand if that is less.
    """
    order = book.queue[np.argsort(book.demand_hz[book.queue], kind="stable")]
    wanted = book.demand_hz[order]
    if award_hz >= wanted.sum():
        return best_first(book, award_hz)
    needed_to_fill = np.cumsum(wanted) + wanted * np.arange(len(wanted))[::-1]
    filled = int(np.searchsorted(needed_to_fill, award_hz, side="right"))
    hz = np.zeros(len(book.demand_hz), np.int64)
    hz[order[:filled]] = wanted[:filled]
    hz[order[filled:]] = _evenly(award_hz - int(hz.sum()), len(order) - filled)
    return hz


def _evenly(hz: int, drones: int) -> Ints:
    each, odd = divmod(hz, drones)
    return each + (np.arange(drones) < odd).astype(np.int64)
