from itertools import pairwise, product

import numpy as np
import pytest

from skyband.licensed.algorithm1 import algorithm1, iterates
from skyband.scenario.strategy import StrategySettings
from tests.support.networks import channel_with, drop, fair_rate

FAIRNESS = [0.0, 0.25, 0.5, 0.9, 1.0]


def worth(channel, plan, fairness):
    return fair_rate(channel, plan.psd_mw_per_mhz, plan.station, fairness)


def exhaustive_search(channel, fairness):
    """What each association is worth at its best point on a grid of powers."""
    stations, drones = channel.licensed_gains.shape
    grid = np.array(list(product([0, *np.logspace(-4, 0, 25)], repeat=stations)))
    psd = grid[grid.max(axis=1) == 1] * channel.stations.max_psd_mw_per_mhz
    heard = psd[:, :, None] * channel.licensed_gains
    rest = heard.sum(axis=1, keepdims=True) - heard + channel.noise_mw_per_mhz
    efficiency = np.log2(1 + heard / rest)
    best = {}
    for station in product(range(stations), repeat=drones):
        rates = efficiency[:, station, np.arange(drones)] / np.bincount(station)[list(station)]
        scores = rates.prod(axis=1) if fairness == 1 else (rates ** (1 - fairness)).sum(axis=1)
        best[station] = fair_rate(channel, psd[scores.argmax()], station, fairness)
    return best


@pytest.mark.parametrize("fairness", [0.5, 1.0])
@pytest.mark.parametrize("seed", range(6))
def test_with_weak_interference_it_finds_what_exhaustive_search_does(seed, fairness):
    gains = np.random.default_rng(seed).exponential(1, (3, 4))
    gains[[0, 1, 2, seed % 3], range(4)] += 30
    channel = channel_with(gains)
    plan = algorithm1(channel, StrategySettings(fairness=fairness))
    best = max(exhaustive_search(channel, fairness).values())
    assert best * (1 - 1e-9) <= worth(channel, plan, fairness) <= best * 1.005


@pytest.mark.parametrize("fairness", [0.0, 0.5, 1.0])
def test_in_the_papers_world_exhaustive_search_bounds_it(fairness):
    """The answer is a local optimum. Only at α = 1 is the power step sure to be global."""
    for seed in range(8):
        channel = drop(seed, 4, uav_stations=2)
        plan = algorithm1(channel, StrategySettings(fairness=fairness))
        best, reached = exhaustive_search(channel, fairness), worth(channel, plan, fairness)
        assert reached <= max(best.values()) * 1.005
        if fairness == 1:
            assert reached == pytest.approx(best[tuple(plan.station)], rel=0.005)


@pytest.mark.parametrize("fairness", FAIRNESS)
@pytest.mark.parametrize("seed", range(8))
def test_the_objective_never_falls(seed, fairness):
    channel = drop(seed, 80)
    plans = iterates(channel, StrategySettings(fairness=fairness))
    objectives = [worth(channel, plan, fairness) for plan in plans]
    assert objectives[-1] > objectives[0]
    assert all(after >= before * (1 - 1e-12) for before, after in pairwise(objectives))


@pytest.mark.parametrize("fairness", FAIRNESS)
@pytest.mark.parametrize("seed", range(4))
def test_no_switch_and_no_nudge_of_power_gains_at_the_end(seed, fairness):
    channel = drop(seed, 30)
    plan = algorithm1(channel, StrategySettings(fairness=fairness))
    psd, station, reached = plan.psd_mw_per_mhz, plan.station, worth(channel, plan, fairness)
    for n, m in product(range(30), range(6)):
        switched = np.where(np.arange(30) == n, m, station)
        assert fair_rate(channel, psd, switched, fairness) <= reached * (1 + 1e-9)
    for m, factor in product(range(6), [0.95, 0.999, 1.001, 1.05]):
        nudged = np.where(np.arange(6) == m, psd * factor, psd)
        nudged = np.minimum(nudged, channel.stations.max_psd_mw_per_mhz)
        assert fair_rate(channel, nudged, station, fairness) <= reached * (1 + 1e-7)


@pytest.mark.parametrize("fairness", [*FAIRNESS, 1 - 1e-9, 1e-9])
@pytest.mark.parametrize(
    "gains",
    [
        [[5.0]],
        [[5.0, 2.0, 1.0]],
        [[5.0], [2.0], [1.0]],
        [[3.0, 3.0, 3.0], [3.0, 3.0, 3.0]],
        [[5.0, 0.0, 1.0], [1.0, 0.0, 4.0]],
        [[0.0, 0.0], [0.0, 0.0]],
        [[1e25, 1e-25, 1.0], [1e-25, 1e-20, 1e12]],
    ],
    ids=["one link", "one station", "one drone", "ties", "a deaf drone", "silence", "extremes"],
)
def test_odd_networks_get_a_lawful_plan_no_worse_than_the_matching(gains, fairness):
    channel = channel_with(gains)
    first, *_, last = iterates(channel, StrategySettings(fairness=fairness))
    assert ((last.psd_mw_per_mhz >= 0) & (last.psd_mw_per_mhz <= 1)).all()
    assert set(last.station) <= set(range(len(gains)))
    assert worth(channel, last, fairness) >= worth(channel, first, fairness) * (1 - 1e-6)
