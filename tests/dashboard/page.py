"""Reading the dashboard as a person does, and holding it against the API."""

import re
from collections import Counter
from contextlib import closing, contextmanager

import pytest
from playwright.sync_api import expect

from tests.support.browser import LAPTOP
from tests.support.testbed import PATIENCE_S

expect.set_options(timeout=1000 * PATIENCE_S)

# It has drones that are met, unmet and starved, and more demand than the band holds.
SMALL = {
    "slots": 6,
    "realtime": False,
    "deadline_s": 60,
    "floor_mbps": 5,
    "defaults": {"drones": 20, "required_mbps": 15},
    "operators": {"alpha": {}, "beta": {"drones": 30}},
}
ENDLESS = SMALL | {"slots": 10**6, "realtime": True}


@contextmanager
def visit(browser, url, viewport=LAPTOP, **options):
    """A blank page. At the end it must have asked only `url`, and logged no error.

    Chromium logs each failed request itself. A test that causes some sets `page.may_fail`.
    Those that it drops because a container has changed the host's networks are always excused.
    """
    with closing(browser.new_context(base_url=url, viewport=viewport, **options)) as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        page, errors, asked = context.new_page(), [], []
        page.may_fail = None
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda said: said.type == "error" and errors.append(said.text))
        context.on("request", lambda request: asked.append(request.url))
        yield page
    causes = "|".join(filter(None, ["ERR_NETWORK_CHANGED", page.may_fail]))
    excused = f"Failed to load resource: .*({causes})"
    assert [error for error in errors if not re.match(excused, error)] == []
    assert asked
    assert [each for each in asked if not each.startswith(f"{url}/")] == []


def pane_at(page, run, slot):
    """A run's pane, once it shows that slot."""
    pane = page.get_by_role("article", name=f"Run {run}", exact=True)
    expect(pane).to_have_attribute("data-slot", str(slot))
    return pane


def part(pane, name):
    return pane.locator(f"[data-part={name}]")


def numbers(text):
    found = re.findall(r"(?<![\w-])−?\d[\d,]*(?:\.\d+)?(?:e−\d+)?", text)
    return [float(each.replace(",", "").replace("−", "-")) for each in found]


def figure(value):
    """Equal to four significant digits."""
    return pytest.approx(value, rel=5.01e-4)


def tenths(value):
    return pytest.approx(value, abs=0.0501)


def traces(chart):
    """Each series of a chart, as its tip reads out from the first point to the last."""
    found = {}
    for _, *rows in chart.evaluate(READ_OUT):
        for name, text in (row.rsplit(": ", 1) for row in rows):
            found.setdefault(name, []).append(None if text == "–" else numbers(text)[0])
    return found


READ_OUT = """async chart => {
  const press = key => chart.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const tip = chart.querySelector(".tip"), points = [];
  // A new chart is drawn once the browser has laid it out.
  for (press("Home"); tip.hidden; press("Home")) await new Promise(requestAnimationFrame);
  for (; points.at(-1)?.[0] !== tip.firstChild.textContent; press("ArrowRight")) {
    points.push([...tip.children].map(row => row.textContent));
  }
  return points;
}"""


def check_slot(pane, api, run, n):
    """Every number that a pane shows of a slot."""
    slot = api.get(f"/v1/runs/{run}/slots/{n}")
    [timings] = api.get(f"/v1/runs/{run}/slots", offset=n, limit=1)["slots"]
    floor = api.get(f"/v1/runs/{run}/scenario")["floor_mbps"]
    totals, auction, operators = slot["totals"], slot["auction"], slot["operators"]
    drones = [drone for own in operators for drone in own["drones"]]

    assert numbers(part(pane, "clock").inner_text())[:2] == [n, figure(slot["time_s"])]
    assert numbers(part(pane, "tiles").inner_text()) == [
        figure(totals["throughput_mbps"]),
        figure(totals["licensed_mbps"]),
        tenths(100 * totals["satisfaction"]),
        tenths(100 * totals["starved"]),
        len(drones),
        floor,
        figure(auction["price_per_mhz"]),
        auction["band_hz"] / 1e6,
        totals["handovers"],
    ]

    rows = part(pane, "operators").locator("tr").all_inner_texts()
    for row, own, timing in zip(rows, operators, timings["operators"], strict=True):
        assert row.split()[:3] == [own["name"], own["implementation"], "ok"]
        assert numbers(row) == [
            tenths(100 * own["totals"]["satisfaction"]),
            figure(own["awarded_hz"] / 1e6),
            figure(own["payment"]),
            tenths(1000 * timing["answer_s"]),
        ]

    assert traces(part(pane, "rounds")) == {
        "Price": figure([each["prices_per_mhz"][0] for each in auction["rounds"]]),
        **{
            own["name"]: figure(
                [each["bids_hz"][own["name"]][0] / 1e6 for each in auction["rounds"]]
            )
            for own in operators
        },
    }
    awards = [own["awarded_hz"] for own in operators]
    shares = numbers(part(pane, "shares").inner_text())
    assert shares[1 : 1 + len(awards)] == [figure(hz / 1e6) for hz in awards]
    band = part(pane, "band")
    widths = [each.bounding_box()["width"] for each in band.locator("span").all()]
    pixels_per_hz = band.bounding_box()["width"] / auction["band_hz"]
    assert widths == pytest.approx([hz * pixels_per_hz for hz in awards], abs=1)
    assert counted(pane) == kinds(operators)


def counted(pane):
    """The legend's met, unmet and starved drones."""
    return [int(text) for text in part(pane, "legend").locator("b").all_inner_texts()]


def kinds(operators):
    """The same counts, from the shares that the oracle scored."""
    total = Counter()
    for own in operators:
        drones = len(own["drones"])
        met, starved = (round(drones * own["totals"][key]) for key in ("satisfaction", "starved"))
        total.update(met=met, unmet=drones - met - starved, starved=starved)
    return [total["met"], total["unmet"], total["starved"]]
