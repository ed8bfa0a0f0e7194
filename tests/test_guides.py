"""The examples of the guides that no other test runs, as they are written there."""

import shlex
import subprocess
import sys

import pytest

from tests.support.command import skyband
from tests.support.manual import ROOT, blocks


def run_python(code, folder):
    return subprocess.check_output([sys.executable, "-c", code], cwd=folder, text=True)


def test_inspect_prints_what_the_guide_shows():
    [shown] = blocks("own-data", "console")
    line, _, printed = shown.partition("\n")
    assert skyband(*shlex.split(line)[2:], cwd=ROOT).stdout == printed


def test_the_gains_fit_their_scenario(tmp_path):
    [code] = blocks("own-data", "python")
    run_python(code, tmp_path)
    [scenario] = (text for text in blocks("own-data", "yaml") if "gains.npz" in text)
    (tmp_path / "gains.yaml").write_text(scenario)
    done = skyband("run", "gains.yaml", "--slots", 1, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    [warning] = done.stderr.splitlines()
    assert "no unlicensed gains" in warning


@pytest.mark.slow
def test_the_learning_examples_run(tmp_path):
    last_slot, _ = run_python("\n".join(blocks("learning", "python")), tmp_path).split()
    assert last_slot == "19"
