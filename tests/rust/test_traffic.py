"""The Rust operator's strategy for queues, as the oracle of a real testbed scores it."""

import numpy as np
import pytest

from skyband import load_scenario
from tests.support.rust import gamma, seated
from tests.support.testbed import in_process

pytestmark = [pytest.mark.cargo, pytest.mark.timeout(1800)]

COMMANDS = {"model": "periodic", "bytes": 1250, "period_s": 0.1, "deadline_s": 0.05}
FILES = {"model": "poisson", "bytes": 20_000, "period_s": 0.3, "deadline_s": 10}
LINKS = [
    {"model": "shannon"},
    {"model": "attenuated", "attenuation": 0.05, "max_bps_per_hz": 0.4},
    {"model": "table", "steps": [[-20, 0.2], [20, 0.5]]},
]


def hotspots(slots, changes=None):
    """With gamma alone."""
    scenario = load_scenario("hotspots", {"slots": slots, **(changes or {})}).to_dict()
    own = {"gamma": scenario["operators"]["gamma"]}
    return scenario | {"operators": own, "realtime": False, "deadline_s": 60}


def exact(link, **own):
    """Reports are exact, and no shared band makes up for a poor licensed plan."""
    drones = {
        "commands": {"count": 6, "traffic": COMMANDS},
        "files": {"count": 6, "traffic": FILES},
        "constant": {"count": 2, "required_mbps": 0.1},
    }
    operators = {"gamma": {"drones": drones, "macro_stations": [], "uav_stations": 1, **own}}
    return {"slots": 5, "link": link, "auction": {"mechanism": "none"}, "operators": operators}


def drones_of(operators):
    return [drone for operator in operators for drone in operator["drones"]]


def late_and_handovers(operators):
    drones = drones_of(operators)
    return np.sum([(own["traffic"]["packets_late"], own["handover"]) for own in drones], axis=0)


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link["model"])
def test_with_band_to_spare_it_meets_each_request_and_empties_each_queue(testbed, rust, link):
    drones = drones_of(map(gamma, testbed.play(exact(link, licensed_mhz=200))))
    assert any(drone["required_mbps"] == 0 for drone in drones)
    for drone in drones:
        assert drone["licensed"]["mbps"] >= drone["required_mbps"]
        assert (drone["licensed"]["hz"] > 0) == (drone["required_mbps"] > 0)
        if packets := drone["traffic"]:
            assert (packets["packets_late"], packets["queued_bits"]) == (0, 0)


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link["model"])
def test_it_fills_a_backhaul_exactly_by_the_oracles_rates(testbed, rust, link):
    """Any error in its link curve would leave the station over or under the limit."""
    for slot in testbed.play(exact(link, backhaul_mbps=1)):
        (station,) = gamma(slot)["stations"]
        assert station["offered_mbps"] == pytest.approx(1, abs=1e-4)


def test_on_hotspots_it_loses_and_hands_over_far_less_than_algorithm_1(testbed, rust):
    own = late_and_handovers(map(gamma, testbed.play(hotspots(40))))
    paper = hotspots(40, {"defaults.strategy": "algorithm1", "defaults.placement": "hover"})
    theirs = late_and_handovers(gamma(slot, "skyband-python") for slot in in_process(paper))
    print(f"Late packets and handovers: {own}, and {theirs} under Algorithm 1")
    assert all(own < theirs / 3)


def test_a_new_process_plays_on_from_memory_as_the_old_one_would(testbed, tmp_path):
    scenario = hotspots(11, {"seed": 3})
    with seated(testbed, tmp_path):
        expected = [gamma(slot) for slot in testbed.play(scenario)]
        run_id = testbed.start(scenario, paused=True)
        for _ in range(10):
            testbed.post(f"/v1/runs/{run_id}/step")
    with seated(testbed, tmp_path):
        testbed.post(f"/v1/runs/{run_id}/resume")
        testbed.run_when(run_id, lambda run: run["state"] == "finished")
    assert [gamma(slot) for slot in testbed.slots(run_id)] == expected
    # That slot tunes one station. Only memory can hold another below full power.
    highest = {"macro": 10**3.3, "uav": 10**1.7}
    levels = [own["psd_mw_per_mhz"] / highest[own["kind"]] for own in expected[10]["stations"]]
    del levels[10 % len(levels)]
    assert any(0 < level < 0.9 for level in levels)
