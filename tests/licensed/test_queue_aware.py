from dataclasses import replace

import numpy as np
import pytest

import skyband
from skyband import Simulation
from skyband.licensed.queue_aware.estimate import estimate
from skyband.results.summary import Summary
from tests.support.worlds import COMMAND, CROWDED, FILES, VIDEO, alone

FLAT = {"model": "table", "steps": [[-200, 1]]}


def totals(scenario, warm_up_slots=0):
    summary = Summary(scenario.slot_s)
    for result in skyband.simulate(scenario):
        assert not any(own.fault for own in result.operators)
        if result.slot >= warm_up_slots:
            summary.add(result)
    found = summary.to_dict()["totals"]
    return found | {group["name"]: group for group in found["groups"]}


def test_it_meets_every_deadline_where_equal_shares_cannot():
    groups = {"video": {"count": 1, "traffic": VIDEO}, "command": {"count": 5, "traffic": COMMAND}}
    world = {"link": FLAT, "uav_stations": 0, "licensed_mhz": 5.5, "drones": groups}
    assert totals(alone(50, strategy="queue-aware", **world))["on_time"] == 1
    assert totals(alone(50, strategy="a3", **world))["video"]["on_time"] == 0


def test_in_overload_it_serves_whole_drones_and_the_valuable_first():
    groups = {"plain": {"count": 6}, "dear": {"count": 1, "value": 5}}
    world = {"link": FLAT, "uav_stations": 0, "licensed_mhz": 0.7, "traffic": COMMAND}
    found = totals(alone(10, strategy="queue-aware", drones=groups, **world))
    assert (found["dear"]["on_time"], found["plain"]["packets_on_time"]) == (1, 2 * 10)


def test_it_asks_the_shared_band_for_just_what_its_queues_lack():
    world = {
        "link": FLAT,
        "macro_stations": [],
        "uav_stations": 1,
        "traffic": COMMAND,
        "drones": 10,
    }
    [result] = skyband.simulate(alone(1, strategy="queue-aware", licensed_mhz=0.5, **world))
    assert result.auction.rounds[-1].bids_hz["a"][0] == pytest.approx(1_500_000, abs=10)
    assert result.totals.on_time == 1


def test_it_hands_over_less_when_that_costs_more():
    counts = [
        totals(skyband.load_scenario("hotspots", {"slots": 20, "defaults.handover_s": cost}))[
            "handovers"
        ]
        for cost in (0, 0.04, 1)
    ]
    assert counts[0] > counts[1] > counts[2]


def test_its_estimate_is_closer_than_the_reports_and_as_close_as_it_says():
    channel = {"fading": "none", "reports": {"error_db": 3}}
    simulation = Simulation(alone(30, channel=channel, strategy="queue-aware"))
    while not simulation.done:
        known = estimate(simulation.observe()["a"])
        true = simulation.step().operators[0].channel.licensed_gains
    assert np.std(10 * np.log10(known.present[0] / true)) < known.doubt_db < 1.5


@pytest.mark.parametrize("strategy", ["a3", "queue-aware"])
@pytest.mark.parametrize(
    "odd",
    [
        {"drones": 0, "traffic": FILES},
        {"drones": 1, "uav_stations": 0, "traffic": FILES},
        {"macro_stations": [], "uav_stations": 1, "required_mbps": 0},
        {"value": 0, "traffic": VIDEO, "handover_s": 5},
        {"link": {"model": "table", "steps": [[200, 1]]}, "traffic": COMMAND},
        {"link": {"model": "table", "steps": [[0, 0]]}},
        {"volume": {"x_m": [0, 0], "y_m": [0, 0], "z_m": [25, 25]}},
        {"channel": {"reports": {"error_db": 50}}, "licensed_mhz": 1e-6},
        {"traffic": VIDEO | {"deadline_s": 1e-9}, "licensed_mhz": 10_000, "slot_s": 1e-6},
    ],
)
def test_odd_worlds_get_lawful_plans(strategy, odd):
    keys = {"drones": 8, "placement": "follow", "station_speed_mps": 10} | odd
    assert totals(alone(4, strategy=strategy, **keys))["throughput_mbps"] >= 0


@pytest.mark.parametrize("strategy", ["a3", "queue-aware"])
def test_a_large_network_fits_its_memory(strategy):
    scenario = alone(2, strategy=strategy, drones=20_000, uav_stations=9, required_mbps=0.01)
    assert totals(scenario)["served_mbps"] > 100


def test_it_starts_afresh_on_the_memory_of_another_strategy():
    simulation = Simulation(CROWDED)
    simulation.step()
    own = replace(simulation.state.operators["alpha"], memory=b"not its own")
    simulation.state = replace(
        simulation.state, operators={**simulation.state.operators, "alpha": own}
    )
    assert simulation.step().operators[0].fault is None


@pytest.mark.slow
def test_on_hotspots_it_loses_under_half_the_packets_of_a3():
    plain = {"defaults.strategy": "a3", "defaults.placement": "hover"}
    ours, theirs = (
        totals(skyband.load_scenario("hotspots", {"slots": 600} | keys), 400)
        for keys in ({}, plain)
    )
    assert 0.1 < 1 - theirs["on_time"] < 0.3
    assert ours["packets_late"] <= theirs["packets_late"] / 2
    assert ours["delivered_bits"] >= theirs["delivered_bits"]
    assert ours["command"]["on_time"] >= 0.999
