"""Print the tables of docs/limits.md: Wi-Fi's cost, pacing, and the warm start.

The pacing and the warm start were tuned on seeds 101 to 110, and these are others.
"""

import sys

import numpy as np

import skyband
from skyband.study.measure import measure
from skyband.study.statistics import gain, mean

SEED = 1001


def wifi(workers):
    protections = {
        "licensed": {"auction.mechanism": "none"},
        "unprotected": {"wifi.protect": False},
        **{f"at {dbm}": {"wifi.limit_dbm_per_mhz": dbm} for dbm in (-85, -95, -113)},
    }
    keys = {"defaults.strategy": "max-sinr", "defaults.surplus": "idle", "wifi.access_points": 200}
    vary = {"link.model": ["shannon", "attenuated"], "band": protections}
    result = skyband.sweep(
        "paper-1", vary, drops=400, overrides=keys | {"seed": SEED}, workers=workers
    )
    print(result.means(["throughput_mbps", "wifi_exceeded"]).to_string(), flush=True)


def pacing(first_seed=SEED, drops=20, slots=200):
    def alpha(seed, **own):
        keys = {f"operators.alpha.{key}": value for key, value in own.items()}
        scenario = skyband.load_scenario("paper-1", keys | {"seed": seed, "slots": slots})
        return measure(scenario)["operators"][0]

    rows = []
    for seed in range(first_seed, first_seed + drops):
        free = alpha(seed)
        budget = {"credits": slots * free["payment"] / 2}
        rows.append([free, *(alpha(seed, budget=budget, bidding=b) for b in ("truthful", "paced"))])
    for metric in ("welfare", "payment", "utility"):
        figures = np.array([[each[metric] for each in row] for row in rows]).T
        change = gain(figures[2], figures[1]).scaled(100).text(1, "+")
        means = " | ".join(mean(each).text(1) for each in figures)
        print(f"{metric}, with no budget, truthful and paced: {means}; {change}%", flush=True)


def warm_start(workers, first_seed=SEED, drops=20):
    vary, keys = {"auction.warm_start": [False, True]}, {"seed": first_seed, "slots": 50}
    result = skyband.sweep("paper-1", vary, drops=drops, overrides=keys, workers=workers)
    print(result.means(["rounds", "welfare"]).to_string())
    print(result.differences(metrics=["rounds", "welfare"]).to_string(), flush=True)


def main(workers=None):
    wifi(workers)
    warm_start(workers)
    pacing()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
