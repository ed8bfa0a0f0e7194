"""The kit passes lawful operators, however they are started, and leaves nothing behind."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from statistics import fmean

import psutil
import pytest

from skyband import load_scenario
from skyband_services.conformance.cases import CASES
from skyband_services.conformance.rules import Rule
from tests.support.command import SKYBAND, refusal, skyband
from tests.support.conformance import PATIENT, all_pass, figures, verdicts, waiting_kit
from tests.support.manual import ROOT
from tests.support.testbed import PATIENCE_S, in_process, wait_for

pytestmark = pytest.mark.slow

NOT_BY_HAND = [name for name, case in CASES.items() if case.needs]


def outcomes(report):
    return [(verdict.case, verdict.passed) for verdict in verdicts(report)]


def mean_throughput(overrides):
    slots = in_process(load_scenario("paper-1", {"slots": 10, **overrides}))
    return fmean(slot["operators"][2]["totals"]["throughput_mbps"] for slot in slots)


@contextmanager
def by_hand(kit, module, *words):
    command = [sys.executable, "-m", f"tests.conformance.{module}", *words]
    with subprocess.Popen(command, env=os.environ | kit.variables, cwd=ROOT) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_python_operator_passes_over_tls():
    command = [*SKYBAND, "serve", "operator"]
    done = skyband("conformance", PATIENT, "--tls", "--", *command, timeout=None)
    assert outcomes(done.stdout) == all_pass(), done.stdout + done.stderr
    assert done.returncode == 0
    assert "Traceback" not in done.stderr
    theirs, ours = figures(done.stdout, "Throughput")
    assert theirs == ours


def test_an_operator_started_by_hand_passes_and_is_compared_with_ours(tmp_path):
    """With the next test, the control for test_faults.py, whose operators are this with a bug."""
    with waiting_kit(tmp_path, PATIENT) as kit, by_hand(kit, "plain") as operator:
        assert (kit.process.wait(), operator.wait()) == (0, 3)
    assert outcomes(kit.output) == all_pass(*NOT_BY_HAND)
    assert re.findall(r"^skip +(\S+) +It needs a command", kit.output, re.MULTILINE) == NOT_BY_HAND
    assert f"Skipped: {len(NOT_BY_HAND)}." in kit.output
    expected = [mean_throughput({"operators.gamma.strategy": "max-sinr"}), mean_throughput({})]
    assert figures(kit.output, "Throughput") == pytest.approx(expected, abs=0.051)


def test_the_same_operator_passes_the_other_cases_as_a_command():
    words = [PATIENT, "--tls", *(f"--case={case}" for case in NOT_BY_HAND)]
    command = [sys.executable, "-m", "tests.conformance.plain"]
    done = skyband("conformance", *words, "--", *command, cwd=ROOT)
    assert outcomes(done.stdout) == [(case, True) for case in ("join", *NOT_BY_HAND)], done.stdout


def test_after_a_failure_it_goes_on_with_an_operator_started_by_hand(tmp_path):
    names, cases = ["NeedsDrones", "TakesSeatBack"], ["no-drones", "taken-seat", "ties"]
    with waiting_kit(tmp_path, PATIENT, *(f"--case={case}" for case in cases)) as kit:
        with by_hand(kit, "faulty", kit.log, *names):  # this one crashes, and the next one does not
            kit.wait_for("Start it again")
        with by_hand(kit, "faulty", kit.log, *names):
            assert kit.process.wait() == 1
    assert outcomes(kit.output) == [("join", True), *zip(cases, [False, False, True], strict=True)]


def test_it_gives_up_on_an_operator_that_neither_answers_nor_joins_again(tmp_path):
    words = ("--timeout-s=1", "--case=no-demand", "--case=ties")
    with (
        waiting_kit(tmp_path, *words) as kit,
        by_hand(kit, "faulty", kit.log, "SilentAndJoinsOnce"),
    ):
        assert kit.process.wait() == 1
    _, late, gone = verdicts(kit.output)
    assert (late["rule"], gone["rule"]) == (Rule.TIME, Rule.JOIN)
    assert "had not answered prices when its 1 s" in late["fault"]
    assert "Not played: 1." in kit.output


def test_a_command_that_ends_at_once_fails_to_join():
    done = skyband("conformance", "--case=ties", "--", sys.executable, "-c", "exit(7)")
    [verdict] = verdicts(done.stdout)
    assert (verdict["rule"], verdict["fault"]) == (Rule.STAY, "its process exited with code 7")
    assert done.returncode == 1


def test_ctrl_c_leaves_no_process_and_no_file(tmp_path):
    script = f"{sys.executable} -m tests.conformance.plain & wait"
    command = [*SKYBAND, "conformance", PATIENT, "--", "sh", "-c", script]
    options = {"cwd": ROOT, "env": os.environ | {"TMPDIR": str(tmp_path)}, "text": True}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    ) as kit:
        assert kit.stdout.readline().startswith("pass  join")
        family = psutil.Process(kit.pid).children(recursive=True)
        kit.send_signal(signal.SIGINT)
        _, errors = kit.communicate(timeout=PATIENCE_S)
    assert (kit.returncode, len(family)) == (130, 4)
    assert "Traceback" not in errors
    wait_for(lambda: not any(map(alive, family)), "its processes to end")
    assert not list(tmp_path.iterdir())


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--case=tie"], "there is no 'tie'; did you mean 'ties'"),
        (["--case=refused-token"], "--case refused-token needs a command after --"),
        (["--case=false-server", "--", "true"], "--case false-server needs --tls"),
        (["--timeout-s=nan"], "--timeout-s should be from 1 to 3000"),
        (["--", "./no-such-operator"], "'./no-such-operator': there is no such program"),
    ],
)
def test_bad_arguments(words, cause):
    assert cause in refusal("conformance", *words)
