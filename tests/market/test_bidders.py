import numpy as np
import pytest

from skyband import limits
from skyband.market.book import DemandBook
from skyband.plugins.catalog import BIDDERS
from skyband.results.worth import utility
from skyband.scenario.strategy import StrategySettings
from tests.support.drops import first_slot
from tests.support.optima import true_pairs, welfare

PRICES = [0, 79, 80, 100, 799, 800, 1000, limits.PRICE_TICKS]


def bids(rule, factor, pairs=((100, 7), (1000, 30), (12, 5))):
    price, demand = np.array(pairs).T
    book = DemandBook(np.ones(len(price), int), np.ones(len(price)), price, demand, 10)
    return BIDDERS[rule](book, np.array(PRICES), StrategySettings(bid_factor=factor)).tolist()


def test_inflating_multiplies_demand_and_shading_multiplies_prices():
    assert bids("truthful", 3.0) == [42, 37, 37, 30, 30, 30, 0, 0]
    assert bids("inflate", None) == [84, 74, 74, 60, 60, 60, 0, 0]
    assert bids("shade", None) == [37, 37, 30, 30, 30, 0, 0, 0]


@pytest.mark.parametrize("rule", ["inflate", "shade"])
def test_a_factor_of_one_is_the_truth_and_the_largest_keeps_the_rules(rule):
    assert bids(rule, 1.0) == bids("truthful", None)
    extreme = bids(rule, 1e3, [(limits.PRICE_TICKS, limits.BID_HZ)])
    assert extreme == [limits.BID_HZ] * 7 + [0]


def test_utility_counts_true_values_and_not_what_was_bid():
    overrides = {"operators.alpha.bidding": "inflate", "operators.alpha.bid_factor": 50.0}
    for each in first_slot("paper-1", overrides).operators:
        expected = welfare(true_pairs(each), each.award.hz) - each.award.payment
        assert utility(each, 0.1) == pytest.approx(expected)
