"""Running `skyband compare`, with entries that fail in each way."""

import json
import os
import shlex
import sys
from pathlib import Path

import pandas as pd

from tests.support.command import SKYBAND, skyband
from tests.support.manual import ROOT

PAIR = {
    "defaults": {"strategy": "max-sinr", "drones": 12, "uav_stations": 2, "required_mbps": 20},
    "operators": {"alpha": {}, "beta": {"drones": 20}},
}
OUR_OPERATOR = shlex.join([*SKYBAND, "serve", "operator"])
WITH_TESTS = os.environ | {"PYTHONPATH": f"{ROOT}:{os.environ.get('PYTHONPATH', '')}"}


def saved(folder, scenario):
    (folder / "small.json").write_text(json.dumps(scenario))
    return "small.json"


def entry(name, strategy):
    return f"--entry={name}={{strategy: '{strategy}'}}"


def faulty_entry(name):
    return entry(name, f"{Path(__file__).with_name('faulty.py')}:{name}")


def faulty_program(name):
    command = [sys.executable, "-m", "tests.study.compare.faulty", name]
    return f"--program={name}={shlex.join(command)}"


def compare(folder, *words):
    done = skyband("compare", *words, cwd=folder, env=WITH_TESTS)
    assert done.returncode == 0, done.stderr
    return done


def table(folder, name, *index):
    read = pd.read_csv(folder / "comparison" / f"{name}.csv")
    return read.set_index(list(index)).sort_index() if index else read
