"""Bidding rules: how many hertz an operator asks for at each announced price."""

from skyband.market.book import DemandBook
from skyband.scenario.strategy import StrategySettings
from skyband.units import Ints


def truthful(book: DemandBook, prices_ticks: Ints, settings: StrategySettings) -> Ints:
    return book.bid(prices_ticks)
