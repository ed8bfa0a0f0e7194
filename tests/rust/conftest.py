"""One testbed over mutual TLS, with the seat `gamma` free."""

import pytest

from tests.support.rust import rust_binary, seated
from tests.support.testbed import up


@pytest.fixture(scope="module")
def testbed(tmp_path_factory):
    rust_binary()
    scenario = {"slots": 1, "operators": {"alpha": {"drones": 1}, "gamma": {"drones": 1}}}
    with up(tmp_path_factory.mktemp("rust"), scenario, "--without=gamma", "--tls") as running:
        running.run_when(1, lambda run: run["state"] == "finished")
        yield running


@pytest.fixture
def rust(testbed, tmp_path):
    with seated(testbed, tmp_path) as process:
        yield process
