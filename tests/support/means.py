"""Means over independent drops: the figures of docs/model.md."""

import numpy as np

from skyband import load_scenario, simulate

_OPERATORS = 50  # with no auction, each operator of a scenario is a drop of its own


def licensed_means(settings, drops=500):
    """A drop's sum rate, 5th percentile and starved share, for 60 drones on the licensed band."""
    scenario = {
        "slots": 1,
        "auction": {"mechanism": "none"},
        "defaults": {"drones": 60, **settings},
        "operators": {f"drop-{index}": {} for index in range(_OPERATORS)},
    }
    rates = np.array(
        [
            operator.licensed_mbps
            for seed in range(drops // _OPERATORS)
            for operator in next(simulate(scenario | {"seed": seed})).operators
        ]
    )
    return rates.sum(axis=1).mean(), np.percentile(rates, 5, axis=1).mean(), (rates < 0.1).mean()


def scenario_means(name, overrides, drops=100):
    """Throughput and satisfaction."""
    scenarios = (load_scenario(name, overrides | {"seed": seed}) for seed in range(drops))
    totals = [next(simulate(scenario)).totals for scenario in scenarios]
    return np.mean([(each.throughput_mbps, each.satisfaction) for each in totals], axis=0)


LICENSED = {
    "Random": {"strategy": "random"},
    "Terrestrial": {
        "strategy": "max-sinr",
        "macro_stations": [[-500, 0, 25], [500, 0, 25]],
        "uav_stations": 0,
    },
    "Max-SINR": {"strategy": "max-sinr"},
    "Algorithm 1, α = 1": {"fairness": 1},
    "Algorithm 1, α = 0.6": {"fairness": 0.6},
    "Algorithm 1, α = 0.5": {"fairness": 0.5},
    "Algorithm 1, α = 0": {"fairness": 0},
    "The macro station alone": {"uav_stations": 0},
}
