"""Phones, sectors and the coverage map on the page."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.page import figure, numbers, pane_at, part, tenths
from tests.support.worlds import TOWN

pytestmark = pytest.mark.browser


def test_a_town(page, testbed):
    slot = testbed.play(TOWN)[3]
    run = testbed.get("/v1/runs")["runs"][0]["id"]
    page.goto(f"/#run={run}&slot=3")
    pane = pane_at(page, run, 3)
    drones, *_, phones = part(pane, "tiles").locator(".card").all_inner_texts()
    assert numbers(drones)[0] == figure(slot["aerial"]["throughput_mbps"])
    assert numbers(phones)[:2] == [
        figure(slot["ground"]["throughput_mbps"]),
        tenths(100 * slot["ground"]["satisfaction"]),
    ]
    expect(pane.get_by_text("Small marks are phones")).to_be_visible()

    page.may_fail = "net::ERR_FAILED"  # the first request is lost, and the page asks again
    page.route("**/coverage?*", lambda route: route.abort(), times=1)
    pane.get_by_text("Coverage map").click()
    expect(part(pane, "caption")).to_contain_text("Slot 3 at 100 m")
    part(pane, "mapped").select_option("beta")
    part(pane, "height").fill("45")
    pane.get_by_text("Draw this slot").click()
    expect(part(pane, "caption")).to_contain_text("Slot 3 at 45 m")
    found = testbed.get(f"/v1/runs/{run}/slots/3/operators/beta/coverage", height_m=45)
    square = part(pane, "levels").bounding_box()["width"] / 100
    part(pane, "levels").hover(position={"x": 20.5 * square, "y": 10.5 * square})
    station, sinr_db = found["stations"][found["station"][89][20]], found["sinr_db"][89][20]
    expect(part(pane, "reading")).to_contain_text(f"−590 m east, 790 m north: {station['id']}")
    assert numbers(part(pane, "reading").inner_text())[-1] == pytest.approx(sinr_db, abs=0.051)
