import pytest

from tests.support.testbed import up

SMALL = {"slots": 3, "deadline_s": 60, "defaults": {"drones": 20, "required_mbps": 15}}


@pytest.fixture(scope="session")
def testbed(tmp_path_factory):
    """One testbed for every test that leaves its processes alone. Run 1 has finished."""
    with up(tmp_path_factory.mktemp("testbed"), SMALL) as running:
        running.run_when(1, lambda run: run["state"] == "finished")
        yield running
