import json
import os
import shlex
import subprocess
import sys

import pytest

from skyband import ScenarioError
from skyband.plugins.loader import load_code
from tests.support.command import skyband
from tests.support.drops import first_slot
from tests.support.manual import ROOT, blocks

EXAMPLE = ROOT / "examples" / "own-algorithm"

MISTAKES = """\
import numpy as np
import skyband

def helper(channel):
    return np.stack([channel.licensed_gains, 1])

def deep(channel, settings):
    return helper(channel)

def one_argument(channel):
    pass

def writes(channel, settings):
    channel.licensed_gains[0, 0] = 1

class Divides:
    def __call__(self, book, prices_ticks, settings):
        return 1 // 0

def exits(*arguments):
    raise SystemExit(3)

def silent(*arguments):
    pass

def words(channel, settings):
    return skyband.LicensedPlan("full", [0] * len(channel.drones))

def halves(book, prices_ticks, settings):
    return prices_ticks * 0 + 0.5
"""


@pytest.mark.parametrize(
    ("key", "name", "reason"),
    [
        ("strategy", "deep", "the strategy failed at {}, line 5: ValueError: all input arrays"),
        ("strategy", "one_argument", "at {}, line 10: TypeError: one_argument() takes 1"),
        ("strategy", "writes", "at {}, line 14: ValueError: assignment destination is read-only"),
        ("bidding", "Divides", "the bidding rule failed at {}, line 18: ZeroDivisionError"),
        ("bidding", "exits", "at {}, line 21: SystemExit: 3"),
        ("strategy", "silent", "a strategy returns a skyband.LicensedPlan, not NoneType"),
        ("bidding", "silent", "bids are an array of real numbers, but got None"),
        ("strategy", "words", "PSDs are an array of real numbers, but got 'full'"),
        ("bidding", "halves", "bids are whole numbers, but got 0.5"),
    ],
)
def test_a_mistake_is_named_and_costs_only_its_operator(tmp_path, key, name, reason):
    (file := tmp_path / "mine.py").write_text(MISTAKES)
    result = first_slot("paper-1", {f"operators.beta.{key}": f"{file}:{name}"})
    assert [each.status for each in result.operators] == ["ok", "rejected", "ok"]
    assert reason.format(file) in result.operators[1].fault.reason


def test_a_mistake_on_import_names_its_line(tmp_path):
    (file := tmp_path / "mine.py").write_text("import math\nmath.tau()\n")
    with pytest.raises(ScenarioError, match=r"mine\.py:plan: line 2: TypeError"):
        first_slot("paper-1", {"defaults.strategy": f"{file}:plan"})


def test_the_example_runs_from_any_folder(tmp_path):
    done = skyband("run", EXAMPLE / "scenario.yaml", "--slots", 3, "--json", cwd=tmp_path)
    slots = [json.loads(line) for line in done.stdout.splitlines()]
    assert (len(slots), done.stderr) == (3, "")
    for slot in slots:
        beta = slot["operators"][1]
        assert sum(station["psd_mw_per_mhz"] > 0 for station in beta["stations"]) == 2
        assert 29 < beta["payment"] < 31


def test_the_manual_shows_the_example_as_it_is():
    _, code = (EXAMPLE / "own.py").read_text().split("\n\n", 1)
    assert code in (ROOT / "docs" / "own-code.md").read_text()


def test_the_manuals_other_examples_run(tmp_path):
    _, chase, sticky, posted, stepping = blocks("own-code", "python")
    (tmp_path / "chase.py").write_text(chase)
    (tmp_path / "sticky.py").write_text(sticky)
    (tmp_path / "posted.py").write_text(posted)
    _, chased, swept, sold = (
        skyband(*shlex.split(line)[1:], cwd=tmp_path) for line in blocks("own-code", "sh")
    )
    assert (chased.returncode, "warning" in chased.stderr) == (0, False)
    assert (swept.returncode, "warning" in swept.stderr) == (0, False)
    assert "Mechanism posted.py:sell: 2.00 credits per MHz after 1.0 rounds" in sold.stdout
    printed = subprocess.check_output([sys.executable, "-c", stepping], text=True)
    assert [line.split()[0] for line in printed.splitlines()] == ["0", "1", "2"]


def test_an_installed_package_adds_a_name(tmp_path):
    (info := tmp_path / "own-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: own\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[skyband.strategies]\ntwo = own:two_stations\n")
    path = os.pathsep.join([str(tmp_path), str(EXAMPLE), os.environ.get("PYTHONPATH", "")])
    words = ("run", "paper-1", "--slots", 1, "--json", "--set", "defaults.strategy=two")
    slot = json.loads(skyband(*words, env=os.environ | {"PYTHONPATH": path}).stdout)
    assert sum(station["psd_mw_per_mhz"] > 0 for station in slot["operators"][0]["stations"]) == 2


def test_importing_the_engine_loads_no_compiler_or_solver():
    modules = "engine.operator engine.oracle results.explain market.ladder market.vickrey"
    imports = "; ".join(f"import skyband.{module}" for module in modules.split())
    code = f"{imports}; import sys; print(*{{'numba', 'highspy', 'scipy'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


def test_a_file_rewritten_at_once_runs_its_new_code(tmp_path):
    file = tmp_path / "mine.py"
    for number in (3, 4):
        file.write_text(f"def which(): return {number}\n")
        os.utime(file, (0, 0))
        assert load_code(f"{file}:which").function() == number
