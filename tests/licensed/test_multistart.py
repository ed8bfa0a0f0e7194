import pytest

from skyband import control_power
from skyband.licensed.algorithm1 import algorithm1
from skyband.scenario.strategy import StrategySettings
from tests.support.networks import drop, fair_rate
from tests.support.optima import exhaustive_fair_rate, fair_rates, random_network


def reached(gains, serving, fairness, solver):
    level = control_power(gains, serving, 1, 1, fairness, solver)
    assert ((level >= 0) & (level <= 1)).all()
    return fair_rates(gains, serving, level, fairness)


@pytest.mark.parametrize("fairness", [0, 0.2, 0.5, 0.8, 1])
@pytest.mark.parametrize(("stations", "drones"), [(1, 3), (2, 2), (3, 9), (4, 4), (5, 12), (8, 8)])
def test_matches_exhaustive_search_and_never_trails_fast(stations, drones, fairness):
    for seed in range(5):
        network = (*random_network(seed, stations, drones), fairness)
        found = reached(*network, "global")
        assert found >= 0.995 * exhaustive_fair_rate(*network, combinations=7_000)
        assert found >= reached(*network, "fast")


def test_escapes_optima_at_which_fast_stops():
    networks = [(*random_network(seed, 8, 8), 0) for seed in range(20)]
    assert max(reached(*each, "global") / reached(*each, "fast") for each in networks) > 1.1


@pytest.mark.parametrize("fairness", [0.0, 0.3])
def test_never_leads_algorithm_1_to_a_worse_plan(fairness):
    def objective(channel, solver):
        plan = algorithm1(channel, StrategySettings(fairness=fairness, power_solver=solver))
        return fair_rate(channel, plan.psd_mw_per_mhz, plan.station, fairness)

    for seed in range(10):
        channel = drop(seed, 40)
        assert objective(channel, "global") >= objective(channel, "fast") * (1 - 1e-12)
