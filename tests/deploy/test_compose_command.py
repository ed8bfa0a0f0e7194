"""`skyband compose`."""

import shutil

import pytest
from ruamel.yaml import YAML

import skyband
from skyband_services.compose.files import service_names
from tests.support import command
from tests.support.agents import make, write_agent
from tests.support.compose import ROOT, project
from tests.support.testbed import in_process


def test_the_committed_files_are_what_it_writes_by_default(tmp_path):
    (tmp_path / "common/skyband").mkdir(parents=True)
    (tmp_path / "deploy").mkdir()
    shutil.copy(ROOT / "deploy/Dockerfile", tmp_path / "deploy")
    assert command.skyband("compose", "--out", ".", cwd=tmp_path).returncode == 0
    written = sorted(path.relative_to(tmp_path) for path in tmp_path.rglob("*compose*"))
    assert list(map(str, written)) == ["deploy/compose.tls.yml", "docker-compose.yml"]
    for name in written:
        stale = f"{name} is stale: run `skyband compose --out .`"
        assert (ROOT / name).read_text() == (tmp_path / name).read_text(), stale


def test_any_operators_name_gives_a_service_of_its_own():
    names = ["Télé 2", "tele_2", "oracle", "中国移动", "3", "No", "operator-2", "o2"]
    assert list(service_names(names).values()) == [
        "tele-2",
        *(f"operator-{number}" for number in range(2, 8)),
        "o2",
    ]


def test_a_scenario_that_needs_cvxpy_gets_an_image_with_it(tmp_path):
    command.skyband("compose", "--set", "defaults.power_solver=cvxpy", "--out", tmp_path)
    build = YAML(typ="safe").load(tmp_path / "docker-compose.yml")["services"]["oracle"]["build"]
    assert build["args"]["EXTRAS"] == "${SKYBAND_EXTRAS:-cvxpy}"
    assert (tmp_path / build["context"]).resolve() == ROOT


def test_it_refuses_bad_input_and_spoils_nothing(tmp_path):
    own = tmp_path / "docker-compose.yml"
    own.write_text("services: {}\n")
    assert "was not written by this command" in command.refusal("compose", "--out", tmp_path)
    assert "cannot write" in command.refusal("compose", "--out", own)
    words = ["compose", "--out", tmp_path / "new", "--set"]
    assert "auction.band_mhz" in command.refusal(*words, "auction.band_mhz=-1")
    assert "FILE.py:NAME" in command.refusal(*words, "defaults.strategy=json:loads")
    assert list(tmp_path.iterdir()) == [own]
    assert own.read_text() == "services: {}\n"


@pytest.mark.docker
@pytest.mark.timeout(1800)
def test_other_operators_play_in_containers_with_their_own_code_agents_and_files(tmp_path):
    shutil.copy(ROOT / "examples/own-algorithm/own.py", tmp_path)
    shutil.copy(ROOT / "tests/support/own_code.py", tmp_path)
    write_agent(tmp_path / "agent.onnx", make("Power", overrides={}, controls=["bidding", "power"]))
    scenario = tmp_path / "mine.yaml"
    scenario.write_text(
        "slots: 3\n"
        "deadline_s: 60\n"
        "defaults: {drones: 30, required_mbps: 12}\n"
        "auction: {mechanism: own_code.py:lottery, params: {reserve: 2}}\n"
        "operators:\n"
        "  Télé 2: {strategy: own.py:two_stations}\n"
        "  north: {}\n"
        "  south: {policy: agent.onnx}\n"
        "  भारती: {strategy: own_code.py:counts}\n",
        encoding="utf-8",
    )
    assert command.skyband("compose", scenario, "--out", tmp_path / "out").returncode == 0
    with project(file=tmp_path / "out/docker-compose.yml") as testbed:
        testbed.make("compose-up")
        testbed.run_when(1, lambda run: run["state"] == "finished")
        assert testbed.slots(1) == in_process(skyband.load_scenario(scenario))
        assert len(testbed.inspect("north")["Mounts"]) == 1, "it sees a rival's code"

        # No container has this scenario's flight logs and site list.
        world = ROOT / "examples/own-world/scenario.yaml"
        words = ["--set=slots=3", "--set=realtime=false", "--set=deadline_s=60"]
        started = command.skyband("start", world, "--url", testbed.url, *words)
        assert (started.returncode, started.stderr) == (0, "")
        testbed.run_when(2, lambda run: run["state"] == "finished")
        assert testbed.slots(2) == in_process(skyband.load_scenario(world, {"slots": 3}))

        stalled = command.skyband("start", "paper-1", "--url", testbed.url)
        assert "Not connected yet: alpha, beta, gamma" in stalled.stderr
