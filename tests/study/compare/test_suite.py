"""Papers quote the suite by its version. If a test here fails, the suite needs a new one."""

import json
from hashlib import sha256

import numpy as np
import pytest

import skyband
from skyband.study.compare import suite
from skyband.study.compare.lineup import load_scenarios
from tests.support.manual import section

VERSION_1 = {
    "paper-1": (2, "0b9ba6058578", 619.817),
    "paper-3": (2, "d546dab6b544", 706.902),
    "hotspots": (100, "0dbdefc4147e", 369.965),
}
"""The slots, a digest of the settings, and the throughput in slot 1 of the first seed."""


@pytest.fixture(scope="module")
def scenarios():
    return load_scenarios([], {})


def test_its_scenarios_seats_and_seeds(scenarios):
    assert (suite.VERSION, suite.DROPS, suite.SEATS) == (1, 20, {"hotspots": "alpha"})
    assert list(scenarios) == list(VERSION_1)
    assert {each.seed for each in scenarios.values()} == {1001}


@pytest.mark.parametrize("name", VERSION_1)
def test_its_settings_and_its_world(scenarios, name):
    """The digest leaves out defaults, so that keys can be added. The figure holds those."""
    scenario, (slots, digest, throughput_mbps) = scenarios[name], VERSION_1[name]
    settings = json.dumps(scenario.model_dump(mode="json", exclude_defaults=True), sort_keys=True)
    assert (scenario.slots, sha256(settings.encode()).hexdigest()[:12]) == (slots, digest)
    simulation = skyband.Simulation(scenario)
    simulation.step()
    assert simulation.step().totals.throughput_mbps == pytest.approx(throughput_mbps, rel=1e-4)


def test_the_manual_has_its_figures(scenarios):
    """Where every operator plays Algorithm 1, one run gives that entry's figure in each seat."""
    result = skyband.sweep(scenarios["paper-1"], drops=20, overrides={"slots": 2}, workers=1)
    satisfied = 100 * np.mean(result.operators["satisfaction"])
    assert f"| `algorithm1` | {satisfied:.1f} ± " in section("comparing", "The standard suite")
