import pytest

from tests.dashboard.page import SMALL, visit
from tests.support.browser import chromium
from tests.support.testbed import up


@pytest.fixture(scope="package")
def browser():
    """Playwright keeps an event loop running, so it ends before other tests start their own."""
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def testbed(tmp_path_factory):
    """Run 1 has finished. A test that kills a process waits until it is back."""
    with up(tmp_path_factory.mktemp("testbed"), SMALL) as running:
        running.run_when(1, lambda run: run["state"] == "finished")
        yield running


@pytest.fixture
def page(browser, testbed):
    with visit(browser, testbed.url) as opened:
        yield opened
