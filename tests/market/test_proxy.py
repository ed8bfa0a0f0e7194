"""Bidding by proxy gives the very slots that answering each round does."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skyband
from skyband import limits
from skyband.engine.operator import Operator
from skyband.market.auction import BidHistory, Bids, Fault, Status
from skyband.market.proxy import DemandCurve, trace
from skyband.plugins.catalog import BIDDERS, MECHANISMS
from skyband.plugins.loader import Loader
from tests.support.markets import auction_of, outcome_of, terms_for, truthful_bids
from tests.support.testbed import in_process

SCARCE = {"drones": 30, "required_mbps": 12}
TOP = limits.PRICE_TICKS
OWN = """
import numpy as np

def halved(book, prices, settings):
    return book.bid(prices * 2)

def smooth(book, prices, settings):
    return np.maximum(30_000_000 - prices, 0)

def rising(book, prices, settings):
    return np.where(prices < 10**12, 10**8 + prices, 0)

def fussy(book, prices, settings):
    assert len(prices) == 1
    return book.bid(prices)

def capped(book, prices, settings):
    return prices * 0 if prices[0] > 3_000_000 else book.bid(prices)

def by_last(book, prices, settings):
    return np.full(len(prices), book.bid_at(int(prices[-1])))
"""


def played(scenario, by_proxy):
    overrides = {f"operators.{name}.proxy": True for name in by_proxy}
    return in_process(skyband.load_scenario(scenario, overrides))


@pytest.mark.parametrize("mechanism", MECHANISMS.builtin)
@pytest.mark.parametrize("bidding", BIDDERS.builtin)
def test_under_every_mechanism_and_bidding_rule(mechanism, bidding):
    own = SCARCE | {"bidding": bidding, "budget": {"credits": 200}}
    scenario = {"slots": 3, "defaults": own, "auction": {"mechanism": mechanism}}
    slots = played(scenario, [])
    assert any(each["payment"] for each in slots[0]["operators"]) == (mechanism != "none")
    assert played(scenario, ["beta"]) == slots
    assert played(scenario, ["alpha", "beta", "gamma"]) == slots


def test_with_traffic_and_every_limit():
    scenario = skyband.load_scenario("hotspots", {"slots": 20}).to_dict()
    assert played(scenario, scenario["operators"]) == played(scenario, [])


@pytest.mark.parametrize("rule", ["halved", "smooth", "rising", "fussy", "capped", "by_last"])
def test_with_a_rule_of_the_users_own(tmp_path, rule):
    (tmp_path / "own.py").write_text(OWN)
    operators = {"alpha": {"bidding": f"{tmp_path / 'own.py'}:{rule}"}, "beta": {}}
    scenario = {"slots": 1, "defaults": SCARCE, "operators": operators}
    [slot] = played(scenario, ["alpha"])
    assert slot["operators"][0]["status"] == ("rejected" if rule == "rising" else "ok")
    assert [slot] == played(scenario, [])


@pytest.mark.parametrize(("rule", "sends"), [("halved", True), ("capped", False)])
def test_a_users_rule_sends_a_curve_only_if_it_reads_every_price(tmp_path, rule, sends):
    (tmp_path / "own.py").write_text(OWN)
    own = SCARCE | {"bidding": f"{tmp_path / 'own.py'}:{rule}", "proxy": True}
    simulation = skyband.Simulation({"defaults": own})
    slot = Operator(simulation.settings["alpha"], Loader()).begin(simulation.observe()["alpha"])
    assert (slot.bid([10**6]).curve is not None) == sends


@settings(deadline=None)
@given(st.dictionaries(st.integers(1, TOP), st.integers(1, 10**9), max_size=30), st.booleans())
def test_tracing_finds_each_step_to_the_tick(demands, hinted):
    def bids(prices):
        return np.array(truthful_bids(demands.items(), prices.tolist()).hz, np.int64)

    prices = sorted(demands)
    hz = [sum(demands[each] for each in prices[k:]) for k in range(len(prices))]
    assert trace(bids, np.array(prices * hinted, np.int64)) == DemandCurve(prices, hz)


def test_a_proxy_is_asked_once_though_the_sale_starts_again():
    pairs = {"a": [(5_000_000, 15_000_000), (9_000_000, 4_000_000)], "b": [(7_000_000, 9_000_000)]}
    curve = DemandCurve([5_000_000, 9_000_000], [19_000_000, 4_000_000])
    auction = auction_of(terms_for("abc"))
    first = {name: truthful_bids(pairs.get(name, []), auction.prices_ticks) for name in "abc"}
    auction.advance(first | {"a": Bids(first["a"].hz, 15_000_000, curve)})
    auction.drop({"c": Fault(Status.LATE, "")})
    while auction.outcome is None:
        assert auction.asked == ["b"]
        auction.advance({"b": truthful_bids(pairs["b"], auction.prices_ticks)})
    assert auction.outcome == outcome_of(pairs)


@pytest.mark.parametrize(
    ("prices", "hz", "reason"),
    [
        ([20], [], "0 bids for 1 prices"),
        ([20, 20], [5, 5], "do not rise strictly"),
        ([0, 20], [5, 5], "do not rise strictly"),
        ([TOP + 1], [5], "do not rise strictly"),
        ([20, 30], [5, 6], "bids rise with the price"),
        ([20, 30], [5, -1], "outside 0 to 10^15"),
        ([2, 20], [10**15 + 1, 5], "outside 0 to 10^15"),
        ([10], [5], "it bid 5 Hz at 10 ticks, where its curve gives 0 Hz"),
    ],
)
def test_an_unlawful_curve_is_named(prices, hz, reason):
    assert reason in BidHistory().add([10], Bids([5], 0, DemandCurve(prices, hz)))
