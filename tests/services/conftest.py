from contextlib import ExitStack

import pytest

from tests.support.by_hand import ByHand
from tests.support.testbed import up

SMALL = {"slots": 3, "deadline_s": 60, "defaults": {"drones": 20, "required_mbps": 15}}


@pytest.fixture(scope="session")
def testbed(tmp_path_factory):
    """One testbed for every test that leaves its processes alone. Run 1 has finished."""
    with up(tmp_path_factory.mktemp("testbed"), SMALL) as running:
        running.run_when(1, lambda run: run["state"] == "finished")
        yield running


@pytest.fixture
def hand(tmp_path):
    with ExitStack() as stack:
        yield ByHand(tmp_path, stack)
    for log in tmp_path.glob("*.log"):
        print(log.read_text())
