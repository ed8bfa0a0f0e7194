"""A store of each released format opens whole, beside the replies that its gateway gave.

`format-1` has three runs: finished, with input files, and paused after a live change.
`format-1-killed` was left by a testbed that was killed in its fourth run, with every slot still in
the write-ahead log. Its runs have slots with no drones, or no band.
`format-2` is what `store.py` made.
"""

import csv
import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from skyband.results.summary import Summary
from skyband_services.oracle.database import open_for_writing
from skyband_services.oracle.store import Store
from tests.release.holds import DATA, assert_holds
from tests.support.command import SKYBAND, skyband
from tests.support.testbed import in_process, up


def copy_of(name, folder):
    data = shutil.copytree(DATA / name, folder / "data")
    return data, [json.loads(line) for line in (data / "replies.jsonl").read_text().splitlines()]


def assert_verified(data, *slots_of_each_run):
    for run_id, slots in enumerate(slots_of_each_run, 1):
        done = skyband("verify", run_id, f"--data={data}")
        assert f"in {slots} slots is confirmed" in done.stdout, done.stderr


def test_it_is_served_verified_and_resumed(tmp_path):
    data, replies = copy_of("format-1", tmp_path)
    with up(tmp_path) as testbed:
        for reply in replies:
            path = f"/v1/runs/{reply['run']['id']}"
            for slot in reply["slots"]:
                assert_holds(testbed.get(f"{path}/slots/{slot['slot']}", gains=True), slot)
            if reply["run"]["state"] == "finished":
                assert_holds(testbed.get(path), reply["run"])
        testbed.http.post("/v1/runs/3/resume")
        testbed.run_when(3, lambda run: run["state"] == "finished")
        beta = testbed.get("/v1/runs/3/slots/3")["operators"][1]
        assert (beta["status"], beta["drones"][-1]["id"]) == ("ok", "late-comer")
        slots = testbed.slots(3)
        whole = testbed.get("/v1/runs/3")["summary"]
        summary = whole["totals"]
        assert whole["operators"][1]["implementations"] == [{"name": "skyband-python", "slots": 4}]
        again = in_process(testbed.get("/v1/runs/3/scenario"))
    counts = [slot["totals"]["handovers"] for slot in again]
    assert [slot["totals"]["handovers"] for slot in slots] == [None, None, *counts[2:]]
    assert (summary["handovers"], summary["ping_pongs"], summary["energy_j"]) == (
        sum(counts),
        None,
        None,
    )
    assert_verified(data, 3, 2, 4)


def test_format_2_is_served_verified_and_resumed(tmp_path):
    data, replies = copy_of("format-2", tmp_path)
    with up(tmp_path) as testbed:
        for reply in replies:
            assert_holds(testbed.get(f"/v1/runs/{reply['run']['id']}"), reply["run"])
            assert_holds(testbed.slots(reply["run"]["id"]), reply["slots"])
        testbed.post("/v1/runs/2/resume")
        testbed.run_when(2, lambda run: run["state"] == "finished")
        again = in_process(testbed.get("/v1/runs/2/scenario"))
        assert_holds(testbed.slots(2), again, rel=1e-6)
    assert_verified(data, 2, 8)


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("killed")
    data, replies = copy_of("format-1-killed", folder)
    with closing(sqlite3.connect(shutil.copytree(data, folder / "spare") / "runs.sqlite")) as db:
        [stored] = db.execute("SELECT json FROM scenarios WHERE run_id = 4").fetchone()
    # The user names the same scenario as before the upgrade.
    with up(folder, json.loads(stored) | {"recorded_by": ""}) as testbed:
        testbed.run_when(4, lambda run: run["state"] == "finished")
        yield testbed, replies


def without_nulls(data):
    """Format 1 recorded neither handovers nor power."""
    if isinstance(data, dict):
        return {key: without_nulls(value) for key, value in data.items() if value is not None}
    return list(map(without_nulls, data)) if isinstance(data, list) else data


def test_a_run_that_was_cut_short_plays_on(killed):
    testbed, replies = killed
    assert testbed.get("/v1/runs")["total"] == 4
    again, slots = in_process(testbed.get("/v1/runs/4/scenario")), testbed.slots(4)
    stored = sum(slot["totals"]["handovers"] is None for slot in slots)
    assert 0 < stored < len(slots)
    assert_holds(again[:stored], without_nulls(slots[:stored]))
    assert_holds(slots[stored:], again[stored:])
    for run_id in (1, 3):
        assert_holds(testbed.slots(run_id), replies[run_id - 1]["slots"])
    assert_verified(testbed.data, 6, 2, 2, 12)


def test_its_summaries_and_lists_are_corrected(killed):
    testbed, replies = killed
    gap, no_band, no_drones, cut = (testbed.get(f"/v1/runs/{n}")["summary"] for n in (1, 2, 3, 4))
    assert replies[0]["run"]["summary"]["totals"]["satisfaction"] == 0.5
    assert replies[1]["run"]["summary"]["totals"]["price_per_mhz"] == 1
    for summary in (gap, cut):
        assert [each["satisfaction"] for each in (summary["totals"], *summary["operators"])] == [
            0
        ] * 3
    assert (no_band["totals"]["price_per_mhz"], no_drones["totals"]["satisfaction"]) == (0, None)
    for summary, reply in zip((gap, no_band, no_drones), replies, strict=True):
        was = reply["run"]["summary"]
        for figures in (was["totals"], *was["operators"]):
            for key in ("satisfaction", "starved", "price_per_mhz"):
                figures.pop(key, None)
        assert_holds(summary, was)
    listed = [testbed.get(f"/v1/runs/{n}/slots")["slots"] for n in (1, 2)]
    assert [slot["slot"] for slot in listed[0] if slot.get("empty")] == [2, 3, 4]
    prices = [slot["price_per_mhz"] for slot in (*listed[1], testbed.slots(2)[0]["auction"])]
    assert prices == [0, 0, 0]


@pytest.mark.parametrize("per", ["slot", "operator", "drone"])
def test_an_export_keeps_its_columns_in_their_places(killed, per):
    was = list(
        csv.reader((DATA / "format-1-killed" / f"run-1-{per}s.csv").read_text().splitlines())
    )
    now = list(csv.reader(killed[0].http.get(f"/v1/runs/1/export?per={per}").text.splitlines()))
    for old, new in zip(was, now, strict=True):
        changed = {key for key, a, b in zip(was[0], old, new, strict=False) if a != b}
        nobody = dict(zip(now[0], new, strict=True)).get("drones") == "0"
        assert changed == ({"satisfaction", "starved"} if nobody else set())


@pytest.mark.parametrize(("name", "slots"), [("format-1", 3), ("format-1-killed", 6)])
def test_a_backup_is_read_as_it_is_and_nothing_is_written_there(tmp_path, name, slots):
    data, _ = copy_of(name, tmp_path)
    before = {path: path.read_bytes() for path in data.iterdir()}
    for path in (*before, data):
        path.chmod(0o555)
    # Without these two capabilities, root is bound by a file's mode as anyone is.
    bound = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.getuid() == 0)

    def run(*words):
        return subprocess.check_output([*bound, *SKYBAND, *words, f"--data={data}"], text=True)

    assert f"in {slots} slots is confirmed" in run("verify", "1")
    assert len(run("export", "1").splitlines()) == 1 + slots
    assert {path: path.read_bytes() for path in data.iterdir()} == before
    data.chmod(0o755)


def test_a_damaged_slot_does_not_keep_the_other_runs_from_being_migrated(tmp_path):
    data, _ = copy_of("format-1-killed", tmp_path)
    with closing(sqlite3.connect(data / "runs.sqlite")) as db, db:
        db.execute("UPDATE slots SET record = x'00' WHERE run_id = 1 AND slot = 3")
    with open_for_writing(data, 10**9) as db:
        gap, no_band = (Summary.restore(Store(db).summary(n)).to_dict() for n in (1, 2))
    assert (gap["slots"], no_band["totals"]["price_per_mhz"]) == (6, 0)
