"""Whole slots on sectored networks: SINR, load, phones apart from drones, and coverage."""

import csv
import io
import math

import numpy as np
import pytest

import skyband
from skyband.plugins.catalog import STRATEGIES
from skyband.results.explain import explain
from skyband.results.export import export
from skyband.results.summary import Summary
from tests.support import command
from tests.support.worlds import TOWN, alone, assert_bits_add_up, channel_of, slots_of


@pytest.mark.parametrize("interference", ["full", "load"])
def test_the_sinr_and_the_rate_of_each_link(interference):
    scenario = alone(channel={"antenna": "sectors", "interference": interference}, drones=6)
    simulation = skyband.Simulation(scenario)
    psd = simulation.observe()["a"].stations.max_psd_mw_per_mhz * [1, 0.5, 1, 1, 0, 1, 1, 1]
    station, mhz = [0, 0, 1, 3, 4, 5], [4, 6, 20, 1, 5, 0]
    plan = skyband.LicensedPlan(psd, np.array(station), np.array(mhz) * 10**6)
    result = simulation.step({"a": plan})
    own = result.to_dict(gains=True)["operators"][0]
    load = [0.5, 1, 0, 0.05, 0.25, 0, 0, 0] if interference == "load" else [1] * 8
    for n, drone in enumerate(own["drones"]):
        heard = [psd[m] * own["gains"]["licensed"][m][n] for m in range(8)]
        others = sum(load[m] * heard[m] for m in range(8) if m != station[n])
        sinr = heard[station[n]] / (others + 1e-11)
        sinr_db = pytest.approx(10 * math.log10(sinr)) if sinr else None
        assert drone["licensed"]["sinr_db"] == sinr_db
        assert drone["licensed"]["mbps"] == pytest.approx(mhz[n] * math.log2(1 + sinr))
        assert explain(result, "a", drone["id"], 0.1)["licensed"]["sinr_db"] == sinr_db
        if (m := drone["unlicensed"]["station"]) is not None:
            snr = 10**2.2 * own["gains"]["unlicensed"][m][n] / 1e-11
            assert drone["unlicensed"]["sinr_db"] == pytest.approx(10 * math.log10(snr))
        else:
            assert drone["unlicensed"]["sinr_db"] is None
    assert any(drone["unlicensed"]["hz"] for drone in own["drones"])


@pytest.mark.parametrize("strategy", STRATEGIES.builtin)
def test_every_strategy_plays_a_town_within_its_bound(strategy):
    keys = {f"operators.{name}.strategy": strategy for name in TOWN["operators"]}
    results = list(skyband.simulate(skyband.load_scenario(TOWN, keys)))
    assert {own.status for result in results for own in result.operators} == {"ok"}
    assert_bits_add_up([result.to_dict() for result in results])
    assert sum(result.totals.delivered_mbps for result in results) > 0
    served = results[-1].gaps()["served_mbps"]
    assert served["achieved"] <= served["bound"] * (1 + 1e-9)


def test_phones_are_reported_apart_from_drones():
    results, summary = list(skyband.simulate(TOWN)), Summary(0.1)
    slots = [result.to_dict() for result in results]
    for result, slot in zip(results, slots, strict=True):
        summary.add(result)
        users = [each for own in slot["operators"] for each in own["drones"] + own["departed"]]
        for part, is_phone in (("aerial", False), ("ground", True)):
            members = [each for each in users if each["id"].startswith("phones") == is_phone]
            there = [each for each in members if "ground" in each]
            assert {each["ground"] for each in there} == {is_phone}
            mbps = sum(each["licensed"]["mbps"] + each["unlicensed"]["mbps"] for each in there)
            late = sum(each["traffic"]["packets_late"] for each in members if each["traffic"])
            assert slot[part]["throughput_mbps"] == pytest.approx(mbps)
            assert slot[part]["packets_late"] == late
    assert slots[4]["operators"][1]["departed"]
    totals = Summary.restore(summary.dump()).to_dict()["totals"]
    rows = list(csv.DictReader(io.StringIO(b"".join(export(results, "slot", "csv")).decode())))
    swept = skyband.sweep(TOWN, drops=1, overrides={"slots": 6}, workers=1, progress=False).drops
    for part in ("aerial", "ground"):
        for name in ("throughput_mbps", "satisfaction", "delivered_mbps"):
            by_slot = [slot[part][name] for slot in slots]
            assert [float(row[f"{part}_{name}"]) for row in rows] == by_slot
            assert totals[part][name] == pytest.approx(np.mean(by_slot))
            assert swept[f"{part}_{name}"].item() == pytest.approx(np.mean(by_slot))
    heard = [
        [d["licensed"]["sinr_db"] for own in s["operators"] for d in own["drones"] if d["ground"]]
        for s in slots
    ]
    medians = [np.median([db for db in each if db is not None]) for each in heard]
    assert swept["ground_sinr_p50_db"].item() == pytest.approx(np.mean(medians))
    assert slots_of(alone(1))[0]["ground"] is None


def test_the_parts_add_up_when_the_first_phone_comes_late():
    fleet = {"phones": {"count": 1, "ground": {}}, "drones": {"count": 2}}
    changes = [
        {"slot": slot, "operator": "a", "drone": "phones-0", "action": action}
        for slot, action in ((0, "remove"), (3, "add"), (7, "remove"))
    ]
    summary = Summary(0.1)
    for result in skyband.simulate(alone(drones=fleet, changes=changes, strategy="max-sinr")):
        summary.add(result)
    totals = summary.to_dict()["totals"]
    parts = [totals[part]["throughput_mbps"] for part in ("aerial", "ground")]
    assert min(parts) > 0
    assert sum(parts) == pytest.approx(totals["throughput_mbps"])


def test_exports_have_each_users_sinr_and_each_stations_site():
    results = list(skyband.simulate(TOWN))
    own = results[0].to_dict()["operators"][0]

    def rows(per):
        return list(csv.DictReader(io.StringIO(b"".join(export(results, per, "csv")).decode())))

    for row, drone in zip(rows("drone"), own["drones"], strict=False):
        assert row["licensed_sinr_db"] == str(drone["licensed"]["sinr_db"] or "")
        assert row["ground"] == str(drone["ground"])
    assert {row["ground"] for row in rows("drone") if not row["x_m"]} == {"True"}
    sites = [(row["site"], row["azimuth_deg"]) for row in rows("station")]
    assert (sites[4], sites[21]) == (("macro-1", "120.0"), ("", ""))


def test_a_map_shows_what_a_drone_there_would_get():
    found = skyband.coverage(TOWN, 60, points=12)
    rows, columns = np.nonzero(found.station >= 0)
    assert len(rows) * found.step_m**2 == pytest.approx(7 * 400**2 * math.sqrt(3) / 2, rel=0.1)
    changes = [
        {"slot": 0, "operator": "alpha", "action": "add", "drone": str(n), "position_m": [x, y, 60]}
        for n, (x, y) in enumerate(zip(found.x_m[columns], found.y_m[rows], strict=True))
    ]
    keys = {"changes": changes, "defaults.drones": 0, "operators.alpha.strategy": "max-sinr"}
    keys |= {"channel.fading": "none", "channel.interference": "full"}
    links = [
        d["licensed"]
        for d in slots_of(skyband.load_scenario(TOWN, keys))[0]["operators"][0]["drones"]
    ]
    assert found.station[rows, columns].tolist() == [link["station"] for link in links]
    assert found.sinr_db[rows, columns] == pytest.approx([link["sinr_db"] for link in links])


def test_on_the_ground_a_map_shows_what_a_phone_outdoors_would_get():
    found = skyband.coverage(alone(uav_stations=3), 1.5, points=3)
    changes = [
        {"slot": 0, "operator": "a", "action": "update", "drone": f"drone-{n}"}
        | {"position_m": [found.x_m[n % 3], found.y_m[n // 3], 1.5]}
        for n in range(9)
    ]
    keys = {"uav_stations": 3, "strategy": "max-sinr", "channel": {"fading": "none"}}
    [slot] = slots_of(
        alone(1, drones={"count": 9, "ground": {"indoor": 0}}, changes=changes, **keys)
    )
    sinr_db = [each["licensed"]["sinr_db"] for each in slot["operators"][0]["drones"]]
    assert found.sinr_db.ravel() == pytest.approx(sinr_db)


def test_above_the_masts_a_drone_is_seldom_served_by_the_nearest_site():
    def nearest_share(height_m):
        scenario = skyband.load_scenario("tr36777-uma", {"channel.shadowing": False})
        found = skyband.coverage(scenario, height_m, points=60)
        east, north = np.meshgrid(found.x_m, found.y_m)
        gaps = [np.hypot(east - x, north - y) for x, y, _ in found.stations.position_m[::3]]
        return (np.argmin(gaps, axis=0) == found.station // 3)[found.station >= 0].mean()

    assert nearest_share(1.5) > 0.6
    assert nearest_share(200) < nearest_share(1.5) - 0.15


def test_the_coverage_and_calibrate_commands(tmp_path):
    words = [
        "coverage",
        "city",
        "--height-m=50",
        "--height-m=120",
        "--points=10",
        "--operator=beta",
    ]
    for name in ("map.png", "map.csv"):
        assert command.skyband(*words, "--out", tmp_path / name).returncode == 0
    rows = list(csv.DictReader((tmp_path / "map.csv").open()))
    expected = skyband.coverage("city", 120, "beta", 10).sinr_db
    assert [float(row["sinr_db"]) for row in rows[100:]] == expected.ravel().tolist()
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    assert "did you mean 'beta'" in command.refusal("coverage", "city", "--operator=betta")
    assert "points a side" in command.refusal("coverage", "city", "--points=5000")

    done = command.skyband("calibrate", "--out", tmp_path / "new", "--drops=2")
    [first, *others] = csv.DictReader((tmp_path / "new/calibration.csv").open())
    gains = [channel_of("tr38901-uma", {"seed": seed}).licensed_gains.max(0) for seed in (1, 2)]
    ours_db = np.percentile(10 * np.log10(gains), 5)
    assert (float(first["gap_db"]), len(others)) == (pytest.approx(ours_db + 150.1), 17)
    assert f"-150.1{ours_db:>9.1f}{ours_db + 150.1:>+7.1f}" in done.stdout
    assert (tmp_path / "new/calibration.png").exists()
