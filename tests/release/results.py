"""The results of a few small scenarios, which between them use every algorithm.

At a release, its output goes to `data/results-VERSION.jsonl`.
"""

import json

import skyband

_SCARCE = {"drones": 4, "required_mbps": 40, "uav_stations": 2}
_GROUPS = {"swarm": {"count": 2, "value": 3}, "traffic": {"count": 1}, "ground": {"count": 1}}


def _change(slot, action, drone, **more):
    return {"slot": slot, "operator": "alpha", "action": action, "drone": drone, **more}


SMALL = {
    "the paper's method": {},
    "strategies": {
        "auction.mechanism": "ladder",
        "operators.alpha.strategy": "demand-first",
        "operators.beta.strategy": "max-sinr",
        "operators.gamma.strategy": "random",
    },
    "solvers": {
        "auction.mechanism": "proportional",
        "operators.alpha.power_solver": "wmmse",
        "operators.beta.power_solver": "global",
        "operators.gamma.max_switches": 1,
    },
    "bidders": {
        "auction.mechanism": "vickrey",
        "operators.alpha.bidding": "inflate",
        "operators.beta.bidding": "shade",
        "operators.gamma.split": "bargaining",
    },
    "uma-av": {
        "auction.mechanism": "fixed",
        "channel": {"model": "uma-av", "antenna": "three-sector", "fading": "rician"},
        "volume.z_m": [1.5, 120],
    },
    "umi-av": {"auction.mechanism": "none", "channel.model": "umi-av", "volume.z_m": [5, 60]},
    "rma-av": {"channel": {"model": "rma-av", "fading": "none"}, "volume.z_m": [2, 50]},
    "groups and changes": {
        "operators.beta.drones": _GROUPS,
        "changes": [
            _change(1, "add", "new"),
            _change(1, "remove", "drone-0"),
            _change(1, "update", "drone-1", position_m=[5, 5, 50]),
        ],
    },
}


def small(name):
    scenario = skyband.load_scenario({"slots": 2, "seed": 7, "defaults": _SCARCE}, SMALL[name])
    *_, last = skyband.simulate(scenario)
    return last.to_dict(gains=True, gaps=True)


def builtin(name):
    slots = [r.to_dict() for r in skyband.simulate(skyband.load_scenario(name, {"slots": 3}))]
    for slot in slots:
        for operator in slot["operators"]:
            del operator["drones"]
    return slots


def swept(_):
    scenario, vary = {"defaults": _SCARCE}, {"auction.band_mhz": [5, 20]}
    result = skyband.sweep(
        scenario, vary, drops=3, overrides={"slots": 2}, workers=1, progress=False
    )
    tables = {"drops": result.drops, "operators": result.operator("beta").drops}
    tables |= {
        "means": result.means("served_mbps"),
        "differences": result.differences(metrics="payment"),
    }
    return {name: table.to_dict("list") for name, table in tables.items()}


CASES = {
    **dict.fromkeys(SMALL, small),
    **dict.fromkeys(["paper-1", "paper-2", "paper-3", "terrestrial"], builtin),
    **dict.fromkeys(["hotspots", "city", "tr36777-uma"], builtin),
    "a sweep": swept,
}

if __name__ == "__main__":
    for name, play in CASES.items():
        print(json.dumps([name, play(name)], separators=(",", ":")))
