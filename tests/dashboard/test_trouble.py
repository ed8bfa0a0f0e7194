"""The page says what is wrong, and recovers without a reload."""

from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect

from tests.dashboard.page import ENDLESS, SMALL, pane_at, part, visit
from tests.services.stranger import stranger
from tests.support.testbed import up, wait_for

pytestmark = pytest.mark.browser


@contextmanager
def dead(testbed, name):
    """`skyband up` is held still meanwhile, or it would restart the process at once."""
    parent, victim = psutil.Process(testbed.process.pid), testbed.children()[name]
    parent.suspend()
    try:
        victim.kill()
        yield
    finally:
        parent.resume()
        wait_for(lambda: not victim.is_running(), f"{name} to go")
        testbed.wait_until_ready()


def test_a_killed_operator_shows_as_absent_with_the_reason(page, testbed):
    run = testbed.start(ENDLESS)
    page.goto("/")
    table = part(page, "operators")
    expect(table.locator(".pill")).to_have_text(["ok", "ok"])
    with dead(testbed, "beta"):
        expect(table.locator(".pill")).to_have_text(["ok", "absent"])
        last = testbed.post(f"/v1/runs/{run}/pause")["slots_recorded"] - 1
        pane_at(page, run, last)
        beta = testbed.get("/v1/allocations")["operators"][1]
        expect(table.locator(".reason")).to_have_text(beta["reason"])
    testbed.post(f"/v1/runs/{run}/step")
    expect(table.locator(".pill")).to_have_text(["ok", "ok"])


@pytest.mark.parametrize(
    ("service", "message"),
    [("gateway", "connection to the gateway is lost"), ("oracle", "The oracle does not answer")],
)
def test_a_lost_service(page, testbed, service, message):
    page.may_fail = "net::ERR_|503"
    run = testbed.start(SMALL, paused=True)
    testbed.post(f"/v1/runs/{run}/step")
    page.goto("/")
    pane_at(page, run, 0)
    with dead(testbed, service):
        expect(page.locator("#connection")).to_contain_text(message)
    expect(page.locator("#connection")).to_be_hidden()
    testbed.post(f"/v1/runs/{run}/resume")
    pane_at(page, run, 5)


def test_a_download_that_fails_says_so(page, testbed):
    page.may_fail = "net::ERR_|503"
    page.goto("/#run=1")
    pane = pane_at(page, 1, 5)
    pane.get_by_text("Download").click()
    with dead(testbed, "oracle"):
        pane.get_by_label("CSV per drone").click()
        expect(page.locator("#refusal")).to_contain_text("Nothing was saved: the oracle")


def test_a_page_that_lost_a_script_loads_again(page):
    page.may_fail = "net::ERR_FAILED"
    page.route("**/tiles.js", lambda route: route.abort(), times=1)
    page.goto("/#run=1")
    pane_at(page, 1, 5)


def test_a_seat_that_two_implementations_played(browser, tmp_path):
    solo = SMALL | {"operators": {"alpha": {}}}
    with up(tmp_path, solo) as testbed, visit(browser, testbed.url) as page:
        run = testbed.start(solo, paused=True)
        testbed.post(f"/v1/runs/{run}/step")
        page.goto("/")
        notice = part(pane_at(page, run, 0), "notice")
        expect(notice).to_be_hidden()
        with stranger(testbed, "alpha"):
            testbed.post(f"/v1/runs/{run}/step")
        expect(notice).to_contain_text("Warning: alpha was played by more than one implementation")
        expect(notice).to_contain_text("'skyband-python' in 1 slot, 'stranger' in 1 slot.")


def test_with_no_run(browser, tmp_path):
    solo = SMALL | {"operators": {"alpha": {}}}
    with up(tmp_path, solo) as testbed:
        testbed.http.delete("/v1/runs/1").raise_for_status()
        with visit(browser, testbed.url) as page:
            page.goto("/#run=7")
            expect(page.get_by_role("heading", name="There is no run yet")).to_be_visible()
            expect(page.locator("#refusal")).to_contain_text("This testbed has no run 7")
            run = testbed.start(solo)
            pane_at(page, run, 5)
            expect(page.locator("#empty")).to_be_hidden()
            testbed.run_when(run, lambda now: now["state"] == "finished")
            page.may_fail = "404"
            testbed.http.delete(f"/v1/runs/{run}").raise_for_status()
            expect(page.locator("#empty")).to_be_visible()
