"""An entry's faults count against it, and anything else that fails stops the comparison."""

import signal
import subprocess
from pathlib import Path

import psutil
import pytest

import skyband
from tests.study.compare.running import (
    PAIR,
    WITH_TESTS,
    compare,
    entry,
    faulty_entry,
    faulty_program,
    saved,
    table,
)
from tests.study.small import calls, held, own, wait_for
from tests.support.command import SKYBAND, refusal

pytestmark = pytest.mark.slow

SLOTS = 5
FAULTS = {
    "raises": ("rejected", [1], "KeyError: 'unlucky'"),
    "too_loud": ("rejected", [1], "C7"),
    "hangs": ("late", [1], "3 s"),
    "keeps_crashing": ("absent", [1, 2, 3, 4], "exited with code 7"),  # it is not started for 4
    "TooLoud": ("rejected", [1], "C7"),
    "Hangs": ("late", [1], "3 s"),
    "Crashes": ("absent", [1], "exited with code 9"),
}


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faulty")
    words = [faulty_entry(name) if name.islower() else faulty_program(name) for name in FAULTS]
    words += [f"--slots={SLOTS}", "--drops=1", "--operator=beta", "--set=deadline_s=3"]
    return folder, compare(folder, saved(folder, PAIR), *words, "--workers=2")


@pytest.mark.parametrize("name", FAULTS)
def test_a_missed_slot_is_a_zero_in_the_mean(faulty, name):
    folder, done = faulty
    status, missed, reason = FAULTS[name]
    # Each of them otherwise plays max-SINR at full power, and no slot depends on another.
    results = skyband.simulate(PAIR | {"slots": SLOTS})
    rates = [each.operators[1].totals.licensed_mbps for each in results if each.slot not in missed]
    means = table(folder, "leaderboard", "entry", "metric")["mean"][name]
    assert means["licensed_mbps"] == pytest.approx(sum(rates) / SLOTS, rel=1e-6)
    assert means["missed"] == len(missed) / SLOTS
    assert means["starved"] >= len(missed) / SLOTS

    row = table(folder, "ranks", "entry").loc[name]
    assert row[f"{status}_slots"] == len(missed)
    assert row.first_fault.startswith("seed 1, as beta, slot 1: ")
    assert reason in row.first_fault
    warning = f"{name} missed {len(missed)} of 5 slots in small.json ({len(missed)} {status})"
    assert warning in done.stderr
    assert warning in (folder / "comparison/leaderboard.html").read_text()


def test_a_late_answer_counts_in_the_time_to_decide(faulty):
    ranks = table(faulty[0], "ranks", "entry")
    assert (ranks.loc[["hangs", "Hangs"], "longest_decision_s"] >= 2.99).all()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--program=p=sh -c 'exit 4'"], "its process exited with code 4 before it joined"),
        (["--program=p=sleep 1000", "--join-wait-s=0.2"], "it did not join within 0.2 s"),
        (
            [entry("p", "a3"), f"--set=operators.beta.strategy={own('too_loud')}"],
            "slot 0: the rival beta is rejected",
        ),
    ],
)
def test_a_drop_that_cannot_be_played_gives_no_table(tmp_path, words, message):
    said = refusal("compare", saved(tmp_path, PAIR), *words, "--workers=1", cwd=tmp_path)
    assert f"cannot play p as alpha in small.json, seed 1: {message}" in said
    assert not (tmp_path / "comparison/leaderboard.csv").exists()


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_it_resumes_and_leaves_no_program_running(tmp_path):
    words = [saved(tmp_path, PAIR | {"deadline_s": 600}), faulty_program("Gated"), "--workers=1"]
    words += ["--drops=5", "--slots=1", "--operator=alpha"]
    (scratch := tmp_path / "scratch").mkdir()
    command, environment = [*SKYBAND, "compare", *words], WITH_TESTS | {"TMPDIR": str(scratch)}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as first:
        try:
            [program] = wait_for(lambda: held(tmp_path))
        finally:
            first.send_signal(signal.SIGKILL)
    wait_for(lambda: not is_running(program) and not list(Path(scratch).iterdir()))

    (tmp_path / "open").touch()
    resumed = compare(tmp_path, *words)
    assert "Resuming: " in resumed.stderr
    before, kept = table(tmp_path, "leaderboard"), int(resumed.stderr.split()[1])
    assert 0 < kept <= 3
    assert len(calls(tmp_path)) == 4 + 5 - kept

    # What a command plays may have changed since, so a finished comparison keeps none of it.
    compare(tmp_path, *words)
    assert len(calls(tmp_path)) == 4 + 5 - kept + 5
    assert table(tmp_path, "leaderboard").equals(before)
