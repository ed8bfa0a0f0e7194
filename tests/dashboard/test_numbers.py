"""What the page shows is what the API says."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.page import (
    SMALL,
    check_slot,
    counted,
    figure,
    kinds,
    numbers,
    pane_at,
    part,
    tenths,
    traces,
    visit,
)
from tests.support.browser import PHONE
from tests.support.gap import GAP

pytestmark = pytest.mark.browser

MARKUP = '<img src=x onerror="alert(1)"><b>&amp;'


def test_a_slot_and_the_charts_over_time(page, testbed):
    page.goto("/#run=1")
    pane = pane_at(page, 1, 5)
    check_slot(pane, testbed, 1, 5)
    assert all(counted(pane)), "the scenario should have drones of each kind"

    slots = testbed.slots(1)
    of = {key: [slot["totals"][key] for slot in slots] for key in slots[0]["totals"]}
    prices = [slot["auction"]["price_per_mhz"] for slot in slots]
    unlicensed = [
        sum(drone["unlicensed"]["mbps"] for own in slot["operators"] for drone in own["drones"])
        for slot in slots
    ]
    assert [traces(chart) for chart in part(pane, "trends").locator("figure > div").all()] == [
        {"Licensed": figure(of["licensed_mbps"]), "Unlicensed": figure(unlicensed)},
        {
            "Satisfaction": figure([100 * share for share in of["satisfaction"]]),
            "Starved": figure([100 * share for share in of["starved"]]),
        },
        {"Deal price": figure(prices)},
    ]
    means = testbed.get("/v1/runs/1")["summary"]["totals"]
    assert numbers(" ".join(pane.locator("figcaption").all_inner_texts())) == [
        figure(means["licensed_mbps"]),
        figure(means["throughput_mbps"] - means["licensed_mbps"]),
        figure(100 * means["satisfaction"]),
        figure(100 * means["starved"]),
        figure(sum(prices) / len(prices)),
    ]

    pane.get_by_role("combobox", name="Operator").select_option("beta")
    expected = kinds(slots[5]["operators"][1:])
    expect(part(pane, "legend").locator("b")).to_have_text(list(map(str, expected)))


def check_drone(pane, testbed, operator, drone):
    expect(part(pane, "name")).to_have_text(f"{operator} / {drone}")
    why = testbed.get(f"/v1/runs/1/slots/2/operators/{operator}/drones/{drone}")
    licensed, unlicensed, account = why["licensed"], why["unlicensed"], part(pane, "account")
    assert account.locator("p").inner_text() == why["reason"]
    assert numbers(account.locator("b").inner_text()) == [figure(why["mbps"]), why["required_mbps"]]
    assert numbers(" ".join(account.locator("dd").all_inner_texts())) == [
        *(tenths(licensed[f"{key}_dbm_per_mhz"]) for key in ("signal", "interference", "noise")),
        tenths(licensed["sinr_db"]),
        figure(licensed["hz"] / 1e6),
        figure(100 * licensed["share"]),
        figure(unlicensed["demand_hz"] / 1e6),
        figure(unlicensed["hz"] / 1e6),
        figure(unlicensed["highest_price_per_mhz"]),
        figure(unlicensed["price_per_mhz"]),
    ]


def test_one_drone_by_keyboard_and_by_name(page, testbed):
    page.goto("/#run=1&slot=2")
    pane = pane_at(page, 1, 2)
    served = sorted(
        (drone["licensed"]["mbps"] + drone["unlicensed"]["mbps"], own["name"], drone["id"])
        for own in testbed.get("/v1/runs/1/slots/2")["operators"]
        for drone in own["drones"]
    )
    for _, operator, drone in served[:2]:
        part(pane, "canvas").press("n")
        check_drone(pane, testbed, operator, drone)
    page.keyboard.press("Escape")
    expect(part(pane, "drone")).to_be_hidden()

    part(pane, "find").fill("beta drone-2")
    page.keyboard.press("Enter")
    check_drone(pane, testbed, "beta", "drone-2")


def test_a_click_finds_the_drone_where_it_flies_and_names_stay_text(page, testbed):
    """One drone hovers in the map's north-east, and the other in its south-west."""
    places = {MARKUP: [800, 800, 100], "plain": [-800, -800, 100]}
    added = {"slot": 0, "operator": "alpha", "action": "add"}
    changes = [added | {"drone": drone, "position_m": at} for drone, at in places.items()]
    empty = {"alpha": {"drones": 0, "uav_stations": 0}}
    run = testbed.start(
        SMALL | {"name": MARKUP, "slots": 1, "operators": empty, "changes": changes}
    )
    page.goto("/")
    pane = pane_at(page, run, 0)
    expect(pane.get_by_role("button", name="3D")).to_have_attribute("aria-pressed", "true")
    pane.get_by_role("button", name="From above").click()
    expect(pane.get_by_role("button", name="3D")).to_have_attribute("aria-pressed", "false")

    canvas = part(pane, "canvas")
    south_west, north_east = canvas.evaluate(ENDS_OF_THE_DRONES)
    assert north_east["y"] < south_west["y"]
    canvas.hover(position=north_east)
    expect(part(pane, "tip")).to_contain_text(f"alpha / {MARKUP}")
    canvas.click(position=north_east)
    expect(part(pane, "name")).to_have_text(f"alpha / {MARKUP}")
    expect(part(pane, "account")).to_contain_text("Signal")

    expect(part(pane, "title")).to_have_text(f"Run {run} · {MARKUP}")
    expect(page.locator("#run")).to_contain_text(MARKUP)
    assert page.locator("img[src=x]").count() == 0


# The leftmost and the rightmost pixel in the blue of a met request.
ENDS_OF_THE_DRONES = """canvas => {
  const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const blue = [];
  for (let x = 0; x < width; x++) for (let y = 0; y < height; y++) {
    const [r, g, b] = data.subarray(4 * (y * width + x));
    if (r < 40 && g > 100 && g < 140 && b > 170) blue.push({ x, y });
  }
  return [blue[0], blue.at(-1)];
}"""  # noqa: E501


def test_two_runs_side_by_side(page, testbed):
    run = testbed.start(SMALL | {"slots": 3, "auction": {"band_mhz": 10}})
    page.goto("/#run=1")
    pane_at(page, 1, 5)
    page.get_by_label("Compare with").select_option(str(run))
    expect(page.locator("#differences span")).to_have_text(
        ["slots 6 | 3", "auction.band_mhz 20 | 10"]
    )
    pane_at(page, run, 2)
    page.get_by_role("slider").fill("1")
    left, right = pane_at(page, 1, 1), pane_at(page, run, 1)
    check_slot(left, testbed, 1, 1)
    check_slot(right, testbed, run, 1)
    assert left.bounding_box()["y"] == right.bounding_box()["y"]


def test_a_phone_shows_the_same_with_nothing_off_its_side(browser, testbed):
    with visit(browser, testbed.url, PHONE, has_touch=True) as page:
        page.goto("/#run=1&slot=2")
        pane = pane_at(page, 1, 2)
        check_slot(pane, testbed, 1, 2)
        part(pane, "worst").tap()
        expect(part(pane, "account")).to_contain_text("Signal")
        pane.get_by_text("Download").tap()
        assert part(pane, "downloads").bounding_box()["x"] >= 0
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_a_slot_with_no_drones_has_no_share(page, testbed):
    testbed.play(GAP)
    run = testbed.get("/v1/runs")["runs"][0]["id"]
    page.goto(f"/#run={run}&slot=2")
    pane = pane_at(page, run, 2)
    assert part(pane, "tiles").inner_text().count("– %") == 2
    assert part(pane, "operators").locator("td:nth-child(3)").all_inner_texts() == ["–", "–"]
    shares = part(pane, "trends").locator("figure").nth(1)
    assert traces(shares.locator("> div"))["Satisfaction"] == [0, None, None, None, 0]
    assert numbers(shares.locator("figcaption").inner_text()) == [0, 100]
