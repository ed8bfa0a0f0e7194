"""Drones glide between slots, and only where they flew."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.page import ENDLESS, SMALL, figure, numbers, pane_at, part, traces
from tests.support.worlds import VIDEO

pytestmark = pytest.mark.browser

# Each round mark that the airspace draws. A drone whose request is met is one.
NOTE_MARKS = """
  window.marks = [];
  const { arc } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.arc = function (x, y, ...rest) {
    if (this.canvas.dataset.part === "canvas") marks.push({ x, y });
    arc.call(this, x, y, ...rest);
  };
"""
ALONE = {"alpha": {"drones": 1, "required_mbps": 0.001, "uav_stations": 0}}


def test_a_drone_is_drawn_between_slots_and_comes_to_rest_where_it_is(page, testbed):
    run = testbed.start(ENDLESS | {"slot_s": 1, "floor_mbps": 0, "operators": ALONE})
    page.add_init_script(NOTE_MARKS)
    page.goto("/")
    page.wait_for_selector("article[data-slot]")
    # With no gliding, there would be one place for each slot.
    page.evaluate(MORE_PLACES_THAN_SLOTS)
    last = testbed.post(f"/v1/runs/{run}/pause")["slots_recorded"] - 1
    expect(part(pane_at(page, run, last), "state")).to_have_text("paused")
    rested = page.evaluate(LAST_MARK)

    page.reload()
    pane_at(page, run, last)
    assert page.evaluate(LAST_MARK) == pytest.approx(rested, abs=0.01)


# Only the slots that are shown count, since a busy machine skips some.
MORE_PLACES_THAN_SLOTS = """async () => {
  const pane = document.querySelector("article"), shown = new Set([pane.dataset.slot]);
  new MutationObserver(() => shown.add(pane.dataset.slot))
    .observe(pane, { attributeFilter: ["data-slot"] });
  marks.length = 0;
  const places = () => new Set(marks.map(({ x, y }) => `${x} ${y}`)).size;
  while (places() < shown.size + 8) {
    if (shown.size > 100) throw new Error("nothing glides");
    await new Promise(resolve => setTimeout(resolve, 100));
  }
}"""
LAST_MARK = """async () => {
  for (let i = 0; i < 3 || !marks.length; i++) await new Promise(requestAnimationFrame);
  return marks.at(-1);
}"""

# Two recorded slots, shown a second apart. The second glide takes 1.2 s, so 0.6 s is half of it.
HALF_WAY = """async ([run, first, second, flowing]) => {
  const { get } = await import("/dashboard/api.js");
  const { Glide } = await import("/dashboard/airspace/glide.js");
  const { boundsOf, sceneOf } = await import("/dashboard/airspace/scene.js");
  const scenario = await get(`runs/${run}/scenario`), glide = new Glide();
  let scene;
  for (const [slot, ms] of [[first, 0], [second, 1000]]) {
    const frame = await get(`runs/${run}/slots/${slot}/frame`);
    scene = sceneOf(frame, scenario, "", [], [], boundsOf(frame, scenario.volume));
    glide.follow(scene, flowing, ms);
  }
  glide.place(1600);
  return Object.fromEntries(scene.things.map(each => [each.id, [each.shown, each.handoverGlow]]));
}"""


def test_what_glides_and_what_jumps(page, testbed):
    """The grid is 300 m between sites and wraps, in an airspace that is far wider."""
    changes = [
        {"slot": 1, "operator": "alpha", "action": "remove", "drone": "drone-0"},
        {"slot": 1, "operator": "alpha", "action": "add", "drone": "new"},
    ]
    alpha = {
        "drones": 150,
        "strategy": "max-sinr",
        "max_speed_mps": 40,
        "macro_stations": {"rings": 1, "distance_m": 300, "wrap": True},
        "uav_stations": 2,
        "placement": "follow",
        "station_speed_mps": 20,
    }
    volume = {"x_m": [-9000, 9000], "y_m": [-9000, 9000], "z_m": [30, 120]}
    keys = {"slot_s": 1, "volume": volume, "operators": {"alpha": alpha}, "changes": changes}
    slots = testbed.play(SMALL | keys)
    run = testbed.get("/v1/runs")["runs"][0]["id"]
    page.goto(f"/#run={run}")
    things = [
        {each["id"]: each for each in own["drones"] + own["stations"]}
        for own in (slot["operators"][0] for slot in slots)
    ]

    for first, second in ((0, 1), (0, 2)):
        shown = page.evaluate(HALF_WAY, [run, first, second, True])
        assert shown.keys() == things[second].keys()
        seen = set()
        for name, now in things[second].items():
            before, at = things[first].get(name), now["position_m"]
            pairs = list(zip((before or now)["position_m"], at, strict=True))
            wrapped = any(abs(a - b) > 40 * (second - first) for a, b in pairs)
            expected = at if wrapped else [(a + b) / 2 for a, b in pairs]
            assert shown[name][0] == pytest.approx(expected, abs=0.011), name
            if before and "licensed" in now:
                changed = before["licensed"]["station"] != now["licensed"]["station"]
                if changed or now["handover"]:
                    assert shown[name][1] == 1
                    seen.add("handover")
                else:
                    assert shown[name][1] == 0
            seen.add("wrap" if wrapped else now.get("kind") if expected != at else None)
        assert seen >= {"wrap", "handover", "uav"}

    # Back in time, over a long gap, and in a run that does not flow.
    for first, second, flowing in ((2, 1, True), (0, 5, True), (0, 1, False)):
        shown = page.evaluate(HALF_WAY, [run, first, second, flowing])
        for name, now in things[second].items():
            assert shown[name][0] == pytest.approx(now["position_m"], abs=0.011)


def test_a_thinned_chart_gives_the_mean_of_all_slots(page, testbed):
    """Packets come in every second slot, and are all late, so the slots drawn are not typical."""
    traffic = VIDEO | {"bytes": 10**6, "period_s": 0.2, "deadline_s": 0.01}
    alpha = {"uav_stations": 0, "strategy": "max-sinr"}
    alpha["drones"] = {"video": {"count": 1, "traffic": traffic}}
    keys = {"slots": 1002, "auction": {"mechanism": "none"}, "operators": {"alpha": alpha}}
    run = testbed.start(SMALL | keys)
    for played in range(102, 1003, 100):  # each wait has its own patience
        testbed.run_when(run, lambda now, played=played: now["slots_recorded"] >= played)
    pages = (testbed.get(f"/v1/runs/{run}/slots", offset=n, limit=1000) for n in (0, 1000))
    totals = [slot["totals"] for each in pages for slot in each["slots"]]
    late = [each["packets_late"] for each in totals]
    assert sum(late[::2]) / 501 != pytest.approx(sum(late) / 1002, abs=0.2)

    page.goto(f"/#run={run}")
    pane = pane_at(page, run, 1001)
    expect(part(pane, "sampling")).to_contain_text("One slot in 2 is drawn")
    throughput, _, _, packets, queues, _ = part(pane, "trends").locator("figure").all()
    assert traces(packets.locator("> div")) == {"Late": late[::2]}
    assert numbers(packets.locator("figcaption").inner_text()) == [figure(sum(late) / 1002)]
    licensed = sum(each["licensed_mbps"] for each in totals) / 1002
    assert numbers(throughput.locator("figcaption").inner_text()) == [figure(licensed), 0]
    expect(queues.locator("figcaption")).to_contain_text("of those drawn")
