"""The dashboard in a Chromium with no GPU, on the machine that also plays the slots."""

import statistics
import time
from contextlib import closing, contextmanager

from benchmarks.live import endless, idle_testbed, recorded
from benchmarks.timing import against, report
from tests.support.browser import LAPTOP, chromium
from tests.support.testbed import wait_for

LAPS = 6
WINDOW_S = 4.5
SETTLE_S = 1.5
REAL_TIME_S = 10.0

# A picture counts if it puts the round marks, most of them drones, at other places than the last.
# Those that are drawn within one of the browser's own frames count once, as only one is seen.
NOTE_PICTURES = """() => {
  const pane = document.querySelector("article");
  const pen = pane.querySelector("[data-part=canvas]").getContext("2d"), { arc } = pen;
  window.drawn = { pictures: 0, slots: new Set() };
  let sum = 0, last = 0, due = false;
  function count() {
    drawn.pictures += sum !== last;
    drawn.slots.add(pane.dataset.slot);
    [last, due] = [sum, false];
  }
  const { drawImage } = pen;
  pen.drawImage = (...how) => {
    sum = 0;
    if (!due) requestAnimationFrame(count);
    due = true;
    drawImage.apply(pen, how);
  };
  pen.arc = (x, y, radius, from, to) => {
    sum += x + y;
    arc.call(pen, x, y, radius, from, to);
  };
}"""
LOADED_BYTES = """() => ["navigation", "resource"]
  .flatMap(kind => performance.getEntriesByType(kind))
  .reduce((sum, entry) => sum + entry.transferSize, 0)"""


def main():
    with idle_testbed() as testbed, chromium() as browser:
        for name in ("paper-3", "hotspots"):
            in_real_time(testbed, browser, name)
        at_full_speed(testbed, browser, "paper-3")
        first_load(testbed, browser, "hotspots")


def in_real_time(testbed, browser, name):
    with playing(testbed, name, realtime=True) as run, open_page(browser, testbed.url) as page:
        page.wait_for_timeout(1000 * SETTLE_S)
        page.evaluate(NOTE_PICTURES)
        began = time.perf_counter()
        slot_s = seconds_a_slot(testbed, run, waiting_on(page), REAL_TIME_S)
        pictures, slots, last = page.evaluate(
            "[drawn.pictures, drawn.slots.size, Number([...drawn.slots].at(-1))]"
        )
        seconds, behind = time.perf_counter() - began, recorded(testbed, run) - 1 - last
    report(f"Frames drawn, {name} in real time", pictures / seconds, "a second", at_least=8)
    detail = f"of {1 / slot_s:.1f} played; {behind} behind the newest at the end"
    report(f"Slots shown, {name} in real time", slots / seconds, "a second", detail=detail)


def at_full_speed(testbed, browser, name):
    """Windows with and without a page take turns, and each pair gives one ratio."""
    pairs = []
    with playing(testbed, name, realtime=False) as run:
        for _ in range(LAPS):
            time.sleep(SETTLE_S)
            alone = seconds_a_slot(testbed, run, time.sleep, WINDOW_S)
            with open_page(browser, testbed.url) as page:
                page.wait_for_timeout(1000 * SETTLE_S)
                pairs.append((seconds_a_slot(testbed, run, waiting_on(page), WINDOW_S), alone))
    slower = sorted(100 * (watched / alone - 1) for watched, alone in pairs)
    medians = (statistics.median(each) for each in zip(*pairs, strict=True))
    detail = f"{against(*medians)}; {LAPS} pairs, from {slower[0]:.0f}% to {slower[-1]:.0f}%"
    what = f"A slot of {name} at full speed, with a page open"
    report(what, statistics.median(slower), "% longer", at_most=10, detail=detail)


def first_load(testbed, browser, name):
    """With an empty cache, at about the run's length that gives the charts the most points."""
    run = testbed.start(endless(name, {"slots": 1000}))
    testbed.run_when(run, lambda now: now["state"] == "finished")
    with open_page(browser, testbed.url) as page:
        page.wait_for_timeout(1000 * SETTLE_S)
        loaded = page.evaluate(LOADED_BYTES)
        how = page.evaluate("performance.getEntriesByType('navigation')[0].type")
    assert how == "navigate", "the page lost a script and loaded again, so its cache was not empty"
    report(f"The first load, on 1,000 slots of {name}", loaded / 1e3, "kB", at_most=1000)


@contextmanager
def playing(testbed, name, realtime):
    run = testbed.start(endless(name, {"realtime": realtime}))
    wait_for(lambda: recorded(testbed, run))
    yield run
    testbed.post(f"/v1/runs/{run}/stop")


@contextmanager
def open_page(browser, url):
    with closing(browser.new_context(viewport=LAPTOP)) as context:
        context.set_default_timeout(300_000)
        page = context.new_page()
        page.goto(url)
        page.wait_for_selector("article[data-slot]")
        yield page


def waiting_on(page):
    return lambda seconds: page.wait_for_timeout(1000 * seconds)


def seconds_a_slot(testbed, run, wait, window_s):
    first, began = recorded(testbed, run), time.perf_counter()
    wait(window_s)
    count = recorded(testbed, run) - first
    return (time.perf_counter() - began) / count


if __name__ == "__main__":
    main()
