"""Starting, steering, scrubbing and saving runs."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.page import ENDLESS, check_slot, pane_at, part

pytestmark = pytest.mark.browser


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


def open_form(page):
    page.goto("/")
    expect(page.locator("#controls")).to_be_visible()
    press(page, "New run")


def submit(page):
    """Start what the form holds, and return the run's id."""
    with page.expect_response(lambda reply: reply.request.method == "POST") as started:
        press(page, "Start")
    return started.value.json()["id"]


def test_start_step_scrub_and_stop_by_keyboard(page, testbed):
    open_form(page)
    page.get_by_label("Built-in scenario").select_option("paper-2")
    expect(page.get_by_label("Drones of alpha")).to_have_value("250")
    for label, text in {"Name": "007", "Slots": "1000000", "Band (MHz)": "12.5"}.items():
        page.get_by_label(label, exact=True).fill(text)
    others = "operators={alpha: {}, beta: {}}\ndefaults.drones=300\ndeadline_s=60"
    page.get_by_label("Any other key").fill(others)
    page.get_by_label("Start paused").press("Space")
    run = submit(page)
    scenario = testbed.get(f"/v1/runs/{run}/scenario")
    assert (scenario["name"], scenario["auction"]["band_mhz"]) == ("007", 12.5)
    assert list(scenario["operators"]) == ["alpha", "beta"]
    expect(page.get_by_role("status")).to_contain_text("Press Step or Resume")

    for slot in range(2):
        press(page, "Step")
        pane = pane_at(page, run, slot)
    assert testbed.get(f"/v1/runs/{run}")["slots_recorded"] == 2

    press(page, "Resume")
    testbed.run_when(run, lambda now: now["slots_recorded"] > 4)
    press(page, "Pause")
    last = testbed.run_when(run, lambda now: now["state"] == "paused")["slots_recorded"] - 1
    pane_at(page, run, last)

    for key, slot in (("Home", 0), ("ArrowRight", 1)):
        page.get_by_role("slider").press(key)
        check_slot(pane_at(page, run, slot), testbed, run, slot)
    expect(page).to_have_url(f"/#run={run}&slot=1")
    press(page, "Replay")
    pane_at(page, run, last)

    page.once("dialog", lambda question: question.accept())
    press(page, "Stop")
    expect(part(pane, "state")).to_have_text("stopped")
    assert testbed.get(f"/v1/runs/{run}")["state"] == "stopped"


def test_each_error_is_beside_its_field_and_an_upload_plays(page, testbed, tmp_path):
    page.may_fail = "422"
    runs = testbed.get("/v1/runs")["total"]
    open_form(page)

    def refused(label, cause):
        press(page, "Start")
        field = page.get_by_label(label)
        expect(field).to_have_accessible_description(cause)
        expect(field).to_be_focused()
        expect(page.locator("[aria-invalid]")).to_have_count(1)

    def cause_of(body, *assignments):
        reply = testbed.http.post("/v1/runs", content=body, params={"set": list(assignments)})
        [problem] = reply.json()["problems"]
        return problem["message"]

    page.get_by_label("Band (MHz)").fill("-1")
    refused("Band (MHz)", cause_of("paper-1", "auction.band_mhz=-1"))
    page.get_by_label("Band (MHz)").fill("7")
    page.get_by_label("Any other key").fill("sead=2")
    refused("Any other key", f"sead: {cause_of('paper-1', 'sead=2')}")
    page.get_by_label("Any other key").fill("")

    (tmp_path / "bad.yaml").write_text("slots: many")
    page.get_by_label("YAML or JSON file").set_input_files(tmp_path / "bad.yaml")
    refused("YAML or JSON file", f"slots: {cause_of('slots: many')}")
    assert testbed.get("/v1/runs")["total"] == runs

    (tmp_path / "good.yaml").write_text("slots: 2\ndeadline_s: 60\noperators: {beta: {drones: 9}}")
    page.get_by_label("YAML or JSON file").set_input_files(tmp_path / "good.yaml")
    tiles = part(pane_at(page, submit(page), 1), "tiles")
    expect(tiles).to_contain_text("of 9 drones")
    expect(part(page, "shares")).to_contain_text("Of 7 MHz")


def test_a_setting_that_does_nothing_is_pointed_out(page, testbed):
    open_form(page)
    page.get_by_label("Any other key").fill("defaults.drones=5")
    page.get_by_label("Start paused").check()
    submit(page)
    expect(part(page, "notice")).to_contain_text("Warning: defaults.drones does nothing")


def test_a_comparison_notices_a_live_change_and_a_shorter_run(page, testbed):
    runs = [testbed.start(ENDLESS, paused=True) for _ in range(2)]
    for run in runs:
        testbed.post(f"/v1/runs/{run}/step")
    page.goto(f"/#run={runs[1]}&beside={runs[0]}")
    expect(page.locator("#differences")).to_contain_text("the same settings")
    testbed.post(f"/v1/runs/{runs[1]}/operators/alpha/drones", {"id": "medic"})
    testbed.post(f"/v1/runs/{runs[1]}/step")
    expect(page.locator("#differences")).to_contain_text("changes")
    expect(part(pane_at(page, runs[0], 0), "notice")).to_contain_text("This run is shorter")


def test_a_click_on_a_chart_and_a_download(page, testbed):
    page.goto("/#run=1")
    pane = pane_at(page, 1, 5)
    chart = pane.get_by_role("img", name="Price over time")
    box = chart.bounding_box()
    left, width = 53, box["width"] - 53 - 14  # of the area between its axes
    at = {"x": left + width * 2 / 5, "y": box["height"] / 2}
    chart.hover(position=at)
    expect(chart.locator(".tip")).to_contain_text("Slot 2 at 0.2 s")
    chart.click(position=at)
    pane_at(page, 1, 2)

    pane.get_by_text("Download").click()
    with page.expect_download() as saved:
        pane.get_by_label("CSV per drone").click()
    assert saved.value.suggested_filename == "run-1-drones.csv"
    expected = testbed.http.get("/v1/runs/1/export", params={"per": "drone"})
    assert saved.value.path().read_bytes() == expected.content


def test_a_page_that_falls_behind_skips_to_the_newest_slot(page, testbed):
    run = testbed.start(ENDLESS | {"realtime": False}, paused=True)
    held = []
    page.route(f"**/v1/runs/{run}/slots/*/frame", lambda route: held.append(route))
    page.goto("/")
    slots = f"{testbed.url}/v1/runs/{run}/slots"
    with page.expect_request(f"{slots}/0/frame"):
        testbed.post(f"/v1/runs/{run}/step")

    # While its first frame waits for an answer, ten more slots are played.
    for _ in range(10):
        testbed.post(f"/v1/runs/{run}/step")
    page.evaluate(NOTE_SLOTS)
    page.unroute_all()
    pane_at(page, run, 10)
    assert {route.request.url for route in held} == {f"{slots}/0/frame"}
    assert len(set(page.evaluate("drawn"))) <= 3


NOTE_SLOTS = """() => {
  const pane = document.querySelector("article");
  window.drawn = [];
  new MutationObserver(() => drawn.push(pane.dataset.slot))
    .observe(pane, { attributeFilter: ["data-slot"] });
}"""
