"""examples/own-world, and a run that carries its files."""

import json
import shutil
from itertools import islice
from pathlib import Path

import numpy as np

from skyband import load_scenario, simulate
from skyband.scenario.load import receive_scenario
from tests.support.manual import ROOT

EXAMPLE = ROOT / "examples/own-world"


def played(scenario, slots):
    return [result.to_dict(gains=True) for result in islice(simulate(scenario), slots)]


def test_the_example_flies_its_tracks_among_its_sites():
    scenario = load_scenario(EXAMPLE / "scenario.yaml")
    north = played(scenario, 5)[-1]["operators"][0]
    drones = {drone["id"]: drone for drone in north["drones"]}
    assert drones["survey"]["position_m"] == [0, 0, 19.995]  # 65.6 ft, 4 s after take-off
    assert (drones["survey"]["required_mbps"], drones["parcel-1"]["required_mbps"]) == (20, 0.5)
    assert "parcel-2" not in drones  # which takes off at 20 s
    stations = {station["id"]: station["position_m"] for station in north["stations"]}
    np.testing.assert_allclose(stations["Mill"], [-700, 450, 30], atol=1)
    assert stations["relay"][2] == 150
    assert drones["survey"]["licensed"]["mbps"] > 0


def test_a_scenario_replays_from_its_json_once_its_files_are_gone():
    folder = Path(shutil.copytree(EXAMPLE, "files"))
    np.savez(folder / "gains.npz", licensed=np.random.default_rng(1).uniform(0, 1e-9, (4, 6, 9)))
    traced = {"operators.traced": {"drones": 9, "gains": {"file": "gains.npz", "fading": True}}}
    scenario = load_scenario(folder / "scenario.yaml", traced)
    expected = played(scenario, 4)
    Path("again.json").write_text(json.dumps(scenario.to_dict()))
    shutil.rmtree(folder)
    assert played(load_scenario("again.json"), 4) == expected
    assert played(receive_scenario(Path("again.json").read_bytes()), 4) == expected
