"""Measuring a real testbed from outside."""

import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from skyband import load_scenario
from tests.support.testbed import up, wait_for


@contextmanager
def idle_testbed(*words, env=None, **scenario):
    """A testbed whose operators are ready, and whose first run is over."""
    with (
        TemporaryDirectory() as folder,
        up(Path(folder), {"slots": 1, **scenario}, *words, echo=False, env=env) as testbed,
    ):
        yield testbed


def operators(count):
    return {f"operator-{number}": {} for number in range(count)}


def endless(scenario, overrides=None):
    """A scenario that plays as fast as it can, for as long as it is needed."""
    settings = {"slots": 10**7, "realtime": False, "deadline_s": 60} | (overrides or {})
    return load_scenario(scenario, settings).to_dict()


def recorded(testbed, run_id):
    return testbed.get(f"/v1/runs/{run_id}/slots", offset=-1)["total"]


def watch(testbed, scenario, seconds=3.0):
    """Play for a while. Returns the wall seconds from slot to slot, and those slots' totals."""
    run_id = testbed.start(scenario)
    first, began = wait_for(lambda: recorded(testbed, run_id)), time.perf_counter()
    time.sleep(seconds)
    last, ended = recorded(testbed, run_id), time.perf_counter()
    testbed.post(f"/v1/runs/{run_id}/stop")
    page = testbed.get(f"/v1/runs/{run_id}/slots", offset=first, limit=min(last - first, 1000))
    assert {each["status"] for slot in page["slots"] for each in slot["operators"]} == {"ok"}
    return (ended - began) / (last - first), page["slots"]
