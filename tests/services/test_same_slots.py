"""A networked run and an in-process run of one scenario give the same slots, to the last bit."""

import pytest

import skyband
from skyband.plugins.catalog import BIDDERS, MECHANISMS, POWER_SOLVERS, STRATEGIES
from tests.support.testbed import in_process, wait_for

SCARCE = {"drones": 30, "required_mbps": 12}
ODD = {
    "one operator": {"operators": {"alpha": SCARCE}},
    "no drones": {"defaults": {"drones": 0}},
    "no UAV stations": {"defaults": {**SCARCE, "uav_stations": 0}},
    "nobody short of rate": {"defaults": {"drones": 5, "required_mbps": 0}},
    "no band": {"defaults": SCARCE, "auction": {"band_mhz": 0}},
    "drones on top of the stations": {
        "defaults": {"drones": 3},
        "volume": {"x_m": [0, 0], "y_m": [0, 0], "z_m": [25, 25]},
    },
    "a standard channel": {"defaults": SCARCE, "channel": {"model": "uma-av"}},
}
ALGORITHMS = {
    **{f"mechanism {name}": {"auction": {"mechanism": name}} for name in MECHANISMS.builtin},
    **{f"strategy {name}": {"strategy": name} for name in STRATEGIES.builtin},
    **{f"solver {name}": {"power_solver": name} for name in POWER_SOLVERS.builtin},
    **{f"bidding {name}": {"bidding": name} for name in BIDDERS.builtin},
    "bargaining": {"split": "bargaining"},
}


def test_the_papers_scenario(testbed):
    scenario = skyband.load_scenario("paper-1", {"slots": 5, "seed": 7}).to_dict()
    slots = testbed.play(scenario | {"realtime": False, "deadline_s": 60})
    assert slots == in_process(scenario)
    assert sum(operator["awarded_hz"] for operator in slots[0]["operators"]) == 20_000_000
    assert len(slots[0]["auction"]["rounds"]) > 1


@pytest.mark.parametrize("case", ODD)
def test_odd_but_legal_scenarios(testbed, case):
    scenario = {"slots": 2, **ODD[case]}
    slots = testbed.play(scenario)
    assert slots == in_process(scenario)
    assert {operator["status"] for slot in slots for operator in slot["operators"]} == {"ok"}


@pytest.mark.parametrize("case", ALGORITHMS)
def test_every_algorithm(testbed, case):
    keys = ALGORITHMS[case]
    own = {"operators": {"alpha": keys, "beta": {}, "gamma": {}}}
    scenario = {"slots": 2, "defaults": SCARCE, **(keys if "auction" in keys else own)}
    assert testbed.play(scenario) == in_process(scenario)


@pytest.mark.parametrize("mechanism", MECHANISMS.builtin)
@pytest.mark.parametrize("by_proxy", [["beta"], ["alpha", "beta", "gamma"]], ids=["one", "all"])
def test_bidding_by_proxy_changes_nothing(testbed, mechanism, by_proxy):
    operators = {"alpha": {}, "beta": {"bidding": "shade"}, "gamma": {"budget": {"credits": 30}}}
    scenario = {"slots": 2, "defaults": SCARCE, "auction": {"mechanism": mechanism}}
    proxies = {name: own | {"proxy": name in by_proxy} for name, own in operators.items()}
    slots = testbed.play(scenario | {"operators": proxies})
    assert slots == in_process(scenario | {"operators": operators})


def test_a_curve_of_many_steps_reaches_the_hap_ac(testbed):
    own = {"drones": 12_000, "uav_stations": 1, "strategy": "max-sinr", "proxy": True}
    [slot] = testbed.play({"slots": 1, "operators": {"alpha": own}})
    assert slot["operators"][0]["status"] == "ok"


def test_gains_and_gaps_of_a_stored_slot(testbed):
    *_, last = skyband.simulate(testbed.get("/v1/runs/1/scenario"))
    stored = testbed.get("/v1/runs/1/slots/2", gains=True, gaps=True)
    assert stored == last.to_dict(gains=True, gaps=True)


def test_a_posted_scenario_gets_operators_of_its_own(testbed):
    scenario = {"slots": 2, "operators": {"alpha": SCARCE, "Télé 2": SCARCE}}
    assert testbed.play(scenario) == in_process(scenario)


def test_a_run_that_is_taken_up_again_waits_for_its_operators(testbed):
    operators = {"alpha": SCARCE, "delta": SCARCE}
    scenario = {"slots": 3, "realtime": False, "deadline_s": 60, "operators": operators}
    run_id = testbed.start(scenario, paused=True)
    testbed.post(f"/v1/runs/{run_id}/step")
    testbed.start({"operators": {"alpha": SCARCE}}, paused=True)
    wait_for(lambda: "delta" not in testbed.operators(), "the idle operator to have left")
    testbed.post(f"/v1/runs/{run_id}/resume")
    testbed.run_when(run_id, lambda run: run["state"] == "finished")
    assert testbed.slots(run_id) == in_process(scenario)
