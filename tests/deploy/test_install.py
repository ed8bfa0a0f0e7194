"""Skyband installed outside the checkout, with no extra, in an environment of its own."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import skyband
from tests.support.compose import ROOT
from tests.support.testbed import in_process, up, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]

PACKAGES = ["common", "proto", "services/skyband_services"]
SOURCE = ["pyproject.toml", "README.md", ".gitignore", *PACKAGES]
STATIC = ROOT / "services/skyband_services/gateway/dashboard/static"
CLEAN = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
SCENARIO = """\
slots: 2
deadline_s: 60
operators:
  alpha: {drones: 30, required_mbps: 12}
  beta: {drones: 20, required_mbps: 15, strategy: max-sinr}
"""


def run(*words, cwd=None):
    done = subprocess.run(list(map(str, words)), cwd=cwd, env=CLEAN, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    """Built from the source archive, so that both must be complete."""
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the source as it stands, whether committed or not."""
    for name in SOURCE:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=Source"]):
        run(*git, *words, cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", folder)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(params=[wheel, git_url])
def installed(request, venv, tmp_path_factory):
    """The command. Both ways share the dependencies, which take most of the time."""
    package = request.param(tmp_path_factory.mktemp("package"))
    run(venv / "bin/pip", "uninstall", "--yes", "skyband")
    run(venv / "bin/pip", "install", "--no-compile", "-c", ROOT / "constraints.txt", package)
    return venv / "bin/skyband"


def everyone_plays(testbed):
    slot = testbed.try_get("/v1/allocations")
    return slot and {own["status"] for own in slot["operators"]} == {"ok"}


def test_run_up_compose_and_proto_work(installed, venv, tmp_path):
    where = run(venv / "bin/python", "-c", "import skyband; print(skyband.__file__)", cwd=tmp_path)
    assert where.startswith(str(venv))
    (tmp_path / "my-scenario.yaml").write_text(SCENARIO)
    scenario = skyband.load_scenario(tmp_path / "my-scenario.yaml")
    expected = in_process(scenario)

    lines = run(installed, "run", "my-scenario.yaml", "--json", cwd=tmp_path).splitlines()
    assert list(map(json.loads, lines)) == expected

    with up(tmp_path, "hotspots", command=[installed], cwd=tmp_path, env=CLEAN) as testbed:
        wait_for(lambda: everyone_plays(testbed), "a slot in which every operator is on time")
        testbed.post("/v1/runs/1/stop")
        assert testbed.get("/v1/runs/1/slots/0/frame")["wifi"]["access_points"] == 200
        assert testbed.play(scenario.to_dict()) == expected
        assert testbed.http.get("/").content == (STATIC / "index.html").read_bytes()
        for file in STATIC.rglob("*.*"):
            served = testbed.http.get(f"/dashboard/{file.relative_to(STATIC)}")
            assert served.content == file.read_bytes(), file
        for path in ("/docs", "/v1/scenarios"):
            assert testbed.http.get(path).status_code == 200, path

    assert "needs the image" in run(installed, "compose", "paper-2", "--out", "out", cwd=tmp_path)
    assert "build:" not in (tmp_path / "out/docker-compose.yml").read_text()

    run(installed, "proto", "--out", "api", cwd=tmp_path)
    written = {file.name: file.read_bytes() for file in (tmp_path / "api/skyband/v1").iterdir()}
    assert sorted(written) == ["auction.proto", "channel.proto", "oracle.proto", "plan.proto"]
    assert written == {name: (ROOT / "proto/skyband/v1" / name).read_bytes() for name in written}
