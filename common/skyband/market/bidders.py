"""Bidding rules: how many hertz an operator asks for at each announced price."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from skyband import limits
from skyband.market.book import DemandBook
from skyband.scenario.strategy import StrategySettings
from skyband.units import Ints

_USUAL_INFLATION = 2.0
_USUAL_SHADING = 0.8


def truthful(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    return book.bid(prices_ticks)


def inflate(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    """Bid as if every drone's demand were `bid_factor` times what it is."""
    hz = book.bid(prices_ticks) * (settings.bid_factor or _USUAL_INFLATION)
    return _whole(hz, limits.BID_HZ)


def shade(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    """Bid as if every drone's highest price were `bid_factor` times what it is."""
    claimed = book.price_ticks * (settings.bid_factor or _USUAL_SHADING)
    return replace(book, price_ticks=_whole(claimed, limits.PRICE_TICKS)).bid(prices_ticks)


def _whole(values: ArrayLike, most: int) -> Ints:
    whole: Ints = np.minimum(np.rint(values), most).astype(np.int64)
    return whole
