from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from skyband.engine.operator import Operator
from skyband.plugins.loader import Loader
from skyband.radio.constraints import check_plan
from skyband.radio.rates import rates as carried
from skyband.scenario.strategy import StrategySettings
from tests.support.drops import drops
from tests.support.networks import channel_with

DEMAND_FIRST = {"defaults.strategy": "demand-first"}


def rates(channel):
    operator = Operator(StrategySettings(strategy="demand-first"), Loader())
    plan = operator.begin(channel).plan(0)
    check_plan(channel, plan, 0)
    return carried(channel, plan.psd_mw_per_mhz, plan.licensed).licensed_mbps * (1 + 1e-9)


def mean(results, metric):
    return np.mean([getattr(result.totals, metric) for result in results])


@pytest.mark.parametrize(
    ("scenario", "target"), [("paper-1", 0.95), ("paper-2", 0.83), ("paper-3", 0.39)]
)
def test_satisfies_its_share_of_the_papers_drones(scenario, target):
    results = drops(scenario, 100, DEMAND_FIRST)
    assert mean(results, "satisfaction") >= target
    assert mean(results, "starved") <= 0.005


def test_keeps_many_stations_on_and_beats_algorithm_1_over_a_wide_area():
    wide = {"volume.x_m": [-1e4, 1e4], "volume.y_m": [-1e4, 1e4], "defaults.uav_stations": 12}
    results = drops("paper-2", 5, wide | DEMAND_FIRST)
    assert mean(results, "satisfaction") > mean(drops("paper-2", 5, wide), "satisfaction") + 0.05
    assert all(np.count_nonzero(result.operators[0].plan.psd_mw_per_mhz) > 6 for result in results)


@pytest.mark.parametrize("seed", range(15))
def test_at_one_station_no_choice_of_drones_satisfies_more(seed):
    rng = np.random.default_rng(seed)
    gains, required = rng.exponential(3, 10) + 0.1, rng.uniform(1, 12, 10)
    efficiency = np.log2(1 + gains)
    spare_mhz, extra_mhz = 20 - (0.1 / efficiency).sum(), (required - 0.1) / efficiency
    most = max(k for k in range(11) if any(sum(c) <= spare_mhz for c in combinations(extra_mhz, k)))
    mbps = rates(channel_with([gains], required_mbps=required))
    assert (mbps >= required).sum() == most
    assert (mbps >= 0.1).all()
    assert (mbps / efficiency).sum() == pytest.approx(20, abs=1e-4)


def test_a_priority_drone_goes_before_cheaper_ones_but_after_every_floor():
    mbps = rates(channel_with([[1, 15, 15, 15]], required_mbps=19.0, value=[1.1, 1, 1, 1]))
    assert (mbps >= 19).tolist() == [True, False, False, False]
    assert (mbps >= 0.1).all()


def test_when_not_every_floor_fits_as_many_as_possible_do():
    mbps = rates(channel_with([[1.0] * 100 + [3.0] * 300]))
    assert (mbps[100:] >= 0.1).all()
    assert (mbps[:100] >= 0.1).sum() == 50


def test_an_overloaded_station_hands_drones_to_its_neighbour():
    # Station 0 is the strongest for all four, but alone it carries 3.3 of the 4.8 Mbit/s.
    assert (rates(channel_with([[0.12] * 4, [0.11] * 4], required_mbps=1.2)) >= 1.2).all()


@pytest.mark.parametrize(
    "channel",
    [
        channel_with(np.ones((2, 0))),
        channel_with(np.zeros((2, 3))),
        channel_with([[1e30, 0, 1e-300], [1e30, 1e-30, 0]]),
        channel_with(np.ones((2, 3)), value=0.0),
        channel_with(np.ones((2, 3)), required_mbps=1e6),
        replace(channel_with(np.ones((2, 3)), required_mbps=0.0), floor_mbps=0.0),
        replace(channel_with(np.ones((2, 3)), required_mbps=1e-320), floor_mbps=0.0),
        replace(channel_with(np.ones((2, 3))), licensed_hz=1),
    ],
)
@pytest.mark.filterwarnings("error")
def test_extreme_channels_get_a_valid_plan(channel):
    assert np.isfinite(rates(channel)).all()
