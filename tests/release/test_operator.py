import subprocess
import sys

import pytest

from skyband import load_scenario
from tests.support.command import SKYBAND, skyband
from tests.support.conformance import PATIENT, all_pass, verdicts
from tests.support.release import COMMIT, release_environment
from tests.support.testbed import up, wait_for


@pytest.mark.slow
def test_the_released_operator_passes_the_conformance_kit():
    path = release_environment()["PYTHONPATH"]
    as_released = ["env", f"PYTHONPATH={path}"]
    where = [*as_released, sys.executable, "-c", "import skyband; print(skyband.__file__)"]
    assert COMMIT in subprocess.check_output(where, text=True)
    command = [*as_released, *SKYBAND, "serve", "operator"]
    done = skyband("conformance", PATIENT, "--", *command, timeout=None)
    played = [(verdict.case, verdict.passed) for verdict in verdicts(done.stdout)]
    assert played == all_pass("false-server"), done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["hotspots", "city"])
def test_the_released_operator_plays_the_new_worlds(tmp_path, scenario):
    """Its seat names a strategy that it knows."""
    keys = {
        "slots": 20,
        "realtime": False,
        "deadline_s": 60,
        "operators.gamma.strategy": "algorithm1",
    }
    with up(tmp_path, {"slots": 1}, "--without=gamma") as testbed:
        env = release_environment() | testbed.variables()
        with subprocess.Popen([*SKYBAND, "serve", "operator"], env=env) as operator:
            try:
                wait_for(lambda: testbed.operators().get("gamma", {}).get("connected"))
                slots = testbed.play(load_scenario(scenario, keys).to_dict())
            finally:
                operator.terminate()
    gamma = [slot["operators"][2] for slot in slots]
    assert {own["status"] for own in gamma} == {"ok"}
    assert all(own["totals"]["packets_on_time"] for own in gamma)
