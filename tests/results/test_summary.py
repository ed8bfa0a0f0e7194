from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from skyband import Simulation, load_scenario
from skyband.results.summary import Summary
from skyband_services.cli.table import summary_table


@pytest.fixture(scope="module")
def results():
    changes = [(3, "remove", "drone-1"), (4, "add", "new"), (9, "add", "drone-1")]
    scenario = {
        "slots": 12,
        "slot_s": 0.5,
        "floor_mbps": 1,
        "defaults": {"strategy": "random", "required_mbps": 3},
        "auction": {"band_mhz": 0.5},
        "operators": {"alpha": {"drones": 8}, "beta": {"drones": 0}},
        "changes": [
            {"slot": slot, "operator": "alpha", "action": action, "drone": drone}
            for slot, action, drone in changes
        ],
    }
    simulation = Simulation(scenario)
    return [simulation.step({"alpha": "no plan"} if slot == 6 else {}) for slot in range(12)]


def summarise(results):
    summary = Summary(0.5)
    for result in results:
        summary.add(result)
    return summary


def test_each_drone_matches_a_count_from_the_slot_results(results):
    history = defaultdict(list)
    for result in results:
        for drone in result.to_dict()["operators"][0]["drones"]:
            history[drone["id"]].append(drone)
    summary = summarise(results).to_dict(drones=True)
    assert [drone["id"] for drone in summary["drones"]] == list(history)
    for drone in summary["drones"]:
        slots = history[drone["id"]]
        mbps = np.array([each["licensed"]["mbps"] + each["unlicensed"]["mbps"] for each in slots])
        stations = [m for each in slots if (m := each["licensed"]["station"]) is not None]
        assert drone["handovers"] == sum(a != b for a, b in pairwise(stations))
        assert drone["outage_s"] == 0.5 * (mbps < 1).sum()
        assert drone["present_s"] == 0.5 * len(slots)
        assert drone["mean_mbps"] == pytest.approx(mbps.mean())
        assert drone["satisfaction"] == pytest.approx((mbps > 2.99999).mean())
    for key in ("handovers", "outage_s"):
        total = sum(drone[key] for drone in summary["drones"])
        assert summary["totals"][key] == summary["operators"][0][key] == total > 0


def test_totals_are_means_per_slot(results):
    summary = summarise(results).to_dict()
    mean = np.mean([result.totals.throughput_mbps for result in results])
    assert summary["totals"]["throughput_mbps"] == pytest.approx(mean)
    assert "drones" not in summary


def test_a_summary_restored_after_every_slot_ends_the_same(results):
    summary = Summary(0.5)
    for result in results:
        summary = Summary.restore(summary.dump())
        summary.add(result)
    assert summary.to_dict(drones=True) == summarise(results).to_dict(drones=True)


def played_by(result, name):
    alpha, beta = result.operators
    return replace(result, operators=(replace(alpha, implementation=name), beta))


def test_it_warns_of_a_seat_that_two_implementations_played(results):
    assert summarise([played_by(results[0], n) for n in ("a", None)]).to_dict()["cautions"] == []
    mixed = summarise(map(played_by, results, ["ours", "mine", None, "mine", "ours", "mine"]))
    summary = Summary.restore(mixed.dump()).to_dict()
    counts = [{"name": "ours", "slots": 2}, {"name": "mine", "slots": 3}]
    assert summary["operators"][0]["implementations"] == counts
    assert summary_table(load_scenario("paper-1"), summary).endswith(
        "Warning: alpha was played by more than one implementation, so its figures mix them: "
        "'ours' in 2 slots, 'mine' in 3 slots.\n"
    )


def test_an_operator_that_keeps_changing_its_name_does_not_grow_the_summary(results):
    summary = summarise(played_by(results[0], f"build {n}") for n in range(100)).to_dict()
    *named, others = summary["operators"][0]["implementations"]
    assert (len(named), others) == (16, {"name": "(others)", "slots": 84})
