"""Queues, late packets, handovers and paths on the page."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.page import counted, figure, numbers, pane_at, part, tenths, traces
from tests.support.worlds import CROWDED

pytestmark = pytest.mark.browser


def test_a_world_with_memory(page, testbed):
    slots = testbed.play(CROWDED)
    run = testbed.get("/v1/runs")["runs"][0]["id"]
    page.goto(f"/#run={run}&slot=9")
    pane = pane_at(page, run, 9)
    totals = slots[9]["totals"]
    assert numbers(part(pane, "tiles").inner_text())[-6:] == [
        totals["handovers"],
        tenths(100 * totals["on_time"]),
        totals["packets_late"],
        totals["packets_late"] + totals["packets_on_time"],
        figure(totals["queued_bits"] / 1e6),
        figure(totals["delivered_mbps"]),
    ]
    of = {key: [slot["totals"][key] for slot in slots] for key in totals}
    assert [traces(chart) for chart in part(pane, "trends").locator("figure > div").all()[3:]] == [
        {"Late": of["packets_late"]},
        {"Waiting": figure([bits / 1e6 for bits in of["queued_bits"]])},
        {"All users": of["handovers"]},
    ]
    drones = [drone for own in slots[9]["operators"] for drone in own["drones"]]
    met, unmet, starved, idle, late, handing_over = counted(pane)
    assert (met + unmet + starved, idle) == (
        len(drones) - idle,
        sum(not d["required_mbps"] for d in drones),
    )
    assert late == sum(bool(d["traffic"] and d["traffic"]["packets_late"]) for d in drones) > 0
    assert handing_over == totals["handovers"]
    expect(pane.get_by_text("Last 60 s flown")).to_be_visible()
    part(pane, "worst").click()
    expect(part(pane, "account")).to_contain_text("late because")
