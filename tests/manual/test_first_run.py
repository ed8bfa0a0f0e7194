"""The first tutorial's commands, in order, against the outputs that it shows."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import closing, contextmanager
from importlib.metadata import metadata
from pathlib import Path

import pytest
from matplotlib.image import imread

from tests.manual.outputs import assert_shows
from tests.support.manual import ROOT, page, section
from tests.support.testbed import PATIENCE_S, Up, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1200)]

PAGE = "tutorials/first-run"
ADDRESS = "http://127.0.0.1:8000"
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def steps(text):
    """Each block of commands, with the output that is shown after it, or none."""
    found = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "sh":
            found.append((block, ""))
        else:
            found[-1] = (found[-1][0], block)
    return found


START = steps(section(PAGE, "1. Install it and start it"))
QUERIES = steps(section(PAGE, "4. Query it"))
RESULTS = steps(section(PAGE, "6. Get a result"))


@pytest.fixture
def clone(tmp_path):
    """A folder in which `make up` has already installed. tests/deploy tests installing."""
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / ".venv").symlink_to(sys.prefix)
    return tmp_path


def typed(commands, folder):
    environment = {**os.environ, "PATH": PATH, "no_proxy": "127.0.0.1"}
    done = subprocess.run(
        ["bash", "-ec", commands], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def started(command, folder):
    """On a free port, and with time for a slow machine's operators. It ends with Ctrl-C."""
    words = [*command.split(), "--old-file=.venv/.core"]
    words.append("ARGS=--port 0 --data .skyband/8000 --set deadline_s=60")
    output = folder / "up.log"
    with output.open("w") as log:
        process = subprocess.Popen(words, cwd=folder, stdout=log, stderr=log, process_group=0)
    try:
        testbed = Up(process, output, folder / ".skyband/8000")
        with closing(testbed.http):
            yield testbed
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGINT)
        process.wait(PATIENCE_S)


def test_no_command_is_left_out():
    assert steps(page(PAGE)) == START + QUERIES + RESULTS


def test_the_testbed_starts_and_answers_as_shown(clone):
    [(command, banner)] = START
    with started(command, clone) as testbed:
        assert_shows(f"{banner}…", testbed.output.replace(testbed.url, ADDRESS))
        wait_for(lambda: testbed.try_get("/v1/allocations"), "a slot")
        testbed.post("/v1/runs/1/pause")

        dashboard = testbed.http.get("/").text
        for button in re.findall(r"[Pp]ress \*\*(.+?)\*\*", page(PAGE)):
            assert f">{button}</button>" in dashboard
        for commands, shown in QUERIES:
            assert_shows(shown, typed(commands.replace(ADDRESS, testbed.url), clone))


def test_the_results_are_those_shown(clone):
    for commands, shown in RESULTS:
        if commands.startswith("pip install"):  # it would alter the environment under test
            extra = re.search(r"\[(\w+)\]", commands)[1]
            assert extra in metadata("skyband").get_all("Provides-Extra")
        else:
            assert_shows(shown, typed(commands, clone))
    drawn, pictured = clone / "sweep/plot.png", ROOT / "docs/images/first-sweep.png"
    assert abs(imread(drawn) - imread(pictured)).mean() < 0.01
