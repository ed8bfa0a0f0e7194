"""Print the tables of docs/world.md: the operators on `hotspots`, and the paper's handovers.

The operators were tuned on seeds 101 to 116, and these are others.
"""

import sys
from pathlib import Path

import skyband

SEED, WARM_UP, SLOTS = 1001, 400, 200
ABSURD = Path(__file__).with_name("absurd.py")
METHODS = {
    "`a3`, hovering": ("a3", "hover"),
    "`a3`, `follow`": ("a3", "follow"),
    "`queue-aware`, hovering": ("queue-aware", "hover"),
    "`queue-aware`, `follow`": ("queue-aware", "follow"),
    "`algorithm1`, hovering": ("algorithm1", "hover"),
    "`demand-first`, hovering": ("demand-first", "hover"),
}
ABSURDITIES = {
    "`queue-aware`, `follow`": ("queue-aware", "follow"),
    "Only the macro station's licensed band": (f"{ABSURD}:macro_only", "follow"),
    "Never handing over": (f"{ABSURD}:never_hand_over", "follow"),
    "Starving the files": (f"{ABSURD}:starve_files", "follow"),
    "Stations in a corner": ("queue-aware", f"{ABSURD}:corner"),
    "Stations on top of drones": ("queue-aware", f"{ABSURD}:on_top"),
}


def variants(methods):
    return {
        name: {"defaults.strategy": strategy, "defaults.placement": placement}
        for name, (strategy, placement) in methods.items()
    }


def table(methods, drops, workers):
    result = skyband.sweep(
        "hotspots",
        {"method": variants(methods)},
        drops=drops,
        overrides={"seed": SEED, "slots": SLOTS},
        warm_up_slots=WARM_UP,
        out="build/hotspots",
        workers=workers,
    )
    means = result.means().set_index(["method", "metric"])
    command = result.group("command").means("on_time").set_index("method")["mean"]
    for name in methods:
        own = means.loc[name]
        lost, margin = 1 - own["mean"]["on_time"], (own["high"] - own["mean"])["on_time"]
        cells = [
            f"{100 * lost:.2f} ± {100 * margin:.2f}",
            f"{100 * (1 - command[name]):.3f}",
            f"{own['mean']['delivered_mbps']:.1f}",
            f"{own['mean']['handovers_per_drone_s']:.3f}",
            f"{own['mean']['power_w']:,.0f}",
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print(
        result.differences(metrics="on_time")[["method", "difference", "low", "high"]], flush=True
    )


def paper(workers):
    costs = {"defaults.handover_s": [0, 0.04]}
    options = {"drops": 30, "overrides": {"slots": 20}, "warm_up_slots": 1, "workers": workers}
    result = skyband.sweep("paper-1", costs, **options)
    metrics = ["handovers_per_drone_s", "licensed_mbps", "throughput_mbps", "satisfaction"]
    print(result.means(metrics).to_string(), flush=True)


def main(workers=None):
    paper(workers)
    table(METHODS, 30, workers)
    table(ABSURDITIES, 10, workers)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
