"""Runs every example of docs/own-operator.md, as it is written there."""

import os
import re
import shlex
import shutil
import subprocess
import sysconfig

import pytest

from skyband import load_scenario
from skyband_services.conformance.cases import CASES
from tests.support.conformance import PATIENT, all_pass, verdicts
from tests.support.manual import ROOT, blocks, page
from tests.support.rust import IMPLEMENTATION, rust_binary
from tests.support.testbed import in_process, up, wait_for

pytestmark = pytest.mark.slow

GUIDE = "own-operator"
PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])


# A new example must get a name here, and with it a test.
RUN, SWEEP, CONFORMANCE, UP, RUST, PYTHON, START = "".join(blocks(GUIDE, "sh")).splitlines()
(GO,) = blocks(GUIDE, "bash")
(MINE,) = blocks(GUIDE, "python")
_, COMPARISON = blocks(GUIDE, "text")  # tests/conformance/test_faults.py checks the first


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guide")
    (folder / "mine.py").write_text(MINE)
    return folder


def run(line, cwd):
    options = {"cwd": cwd, "env": os.environ | {"PATH": PATH}, "text": True}
    done = subprocess.run(shlex.split(line), capture_output=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def with_mine(folder, slots):
    own = f"{folder / 'mine.py'}:uav_only"
    return in_process(load_scenario("paper-1", {"slots": slots, "operators.gamma.strategy": own}))


def test_run(folder):
    gammas = [slot["operators"][2] for slot in with_mine(folder, 5)]
    assert {gamma["stations"][0]["psd_mw_per_mhz"] for gamma in gammas} == {0}
    mean = sum(gamma["totals"]["throughput_mbps"] for gamma in gammas) / 5
    assert re.search(rf"gamma.* {mean:.1f} ", run(RUN, folder))


def test_sweep(folder):
    printed = run(SWEEP, folder)
    assert "algorithm1" in printed
    assert "uav_only" in printed
    assert list((folder / "sweep").glob("*.csv"))


@pytest.mark.cargo
@pytest.mark.timeout(1800)
def test_the_rust_operator_passes_every_case():
    rust_binary()  # on a slow machine, a first build may outlast the kit's patience
    report = run(CONFORMANCE.replace(" -- ", f" {PATIENT} -- "), ROOT)
    played = [(verdict.case, verdict.passed) for verdict in verdicts(report)]
    assert played == all_pass("false-server")
    assert COMPARISON in report


def test_the_go_client_is_generated(tmp_path):
    if missing := [
        tool for tool in re.findall(r"protoc-gen-[\w-]+", page(GUIDE)) if not shutil.which(tool)
    ]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {' and '.join(missing)}")
    run(f"bash -ec {shlex.quote(GO)}", tmp_path)
    code = {file.name: file.read_text() for file in (tmp_path / "pb").iterdir()}
    assert len(code) == 6
    assert all("\npackage pb\n" in text for text in code.values())
    assert "func NewAuctionServiceClient(" in code["auction_grpc.pb.go"]
    assert "func NewOracleServiceClient(" in code["oracle_grpc.pb.go"]


def test_the_cases_are_listed_as_the_kit_has_them():
    rows = (f"| `{name}` | {case.about} |\n" for name, case in CASES.items())
    assert "".join(rows) in page(GUIDE)


@pytest.fixture(scope="module")
def testbed(folder):
    _, _, *words = shlex.split(UP)
    with up(folder, None, *words) as running:
        yield running


def attach_and_start(testbed, line, cwd, implementation):
    environment = os.environ | {"PATH": PATH} | testbed.variables()
    with subprocess.Popen(shlex.split(line), cwd=cwd, env=environment) as process:
        try:
            wait_for(lambda: testbed.operators()["gamma"]["implementation"] == implementation)
            printed = run(f"{START} --url {testbed.url} --set deadline_s=60", cwd)
            run_id = int(printed.split()[1])
            testbed.run_when(run_id, lambda run: run["state"] == "finished")
        finally:
            process.terminate()
    gammas = [slot["operators"][2] for slot in testbed.slots(run_id)]
    assert [(g["status"], g["implementation"]) for g in gammas] == [("ok", implementation)] * 5
    return gammas


def test_ours_plays_the_algorithm_in_the_free_seat(testbed, folder):
    name = "skyband-python (strategy mine.py:uav_only)"
    gammas = attach_and_start(testbed, PYTHON, folder, name)
    expected = [slot["operators"][2] for slot in with_mine(folder, 5)]
    assert gammas == [gamma | {"implementation": name} for gamma in expected]


@pytest.mark.cargo
@pytest.mark.timeout(1800)
def test_the_rust_operator_plays_in_the_free_seat(testbed):
    rust_binary()
    gammas = attach_and_start(testbed, RUST, ROOT, IMPLEMENTATION)
    assert all(gamma["awarded_hz"] > 0 for gamma in gammas)
