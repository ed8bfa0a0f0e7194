import pandas as pd
import pytest

import skyband
from skyband.results.summary import Summary
from tests.support.command import refusal
from tests.support.command import skyband as run_command
from tests.support.worlds import CROWDED

QUIET = {"workers": 1, "progress": False}
STRATEGIES = {"operators.beta.strategy": ["a3", "random"]}


def test_a_drop_is_the_summary_of_its_slots_after_the_warm_up():
    result = skyband.sweep(
        CROWDED, STRATEGIES, drops=2, overrides={"slots": 8}, warm_up_slots=4, **QUIET
    )
    summary = Summary(0.1)
    for slot in list(skyband.simulate(CROWDED | {"seed": 2}))[4:]:
        summary.add(slot)
    found = summary.to_dict()
    totals = found["totals"]
    for table, expected in [
        (result.drops, totals),
        (result.operator("beta").drops, found["operators"][1]),
        (result.group("video").drops, totals["groups"][1]),
    ]:
        row = table.iloc[3]
        keys = ["on_time", "bits_on_time", "delay_mean_s", "delay_p50_s", "delay_p99_s"]
        assert row[keys].tolist() == pytest.approx([expected[key] for key in keys])
        assert row["delivered_mbps"] == pytest.approx(expected["delivered_bits"] / 0.8e6)
    drone_s = 0.8 * sum(own["drones"] for own in found["operators"])
    assert result.drops.iloc[3][
        ["handovers", "handovers_per_drone_s", "ping_pongs", "power_w"]
    ].tolist() == pytest.approx(
        [
            totals["handovers"] / 8,
            totals["handovers"] / drone_s,
            totals["ping_pongs"] / 8,
            totals["energy_j"] / 0.8,
        ]
    )


def test_saved_drops_are_not_used_for_another_warm_up(tmp_path):
    def on_time(slots, warm_up_slots):
        options = {"overrides": {"slots": slots}, "warm_up_slots": warm_up_slots, "out": tmp_path}
        return skyband.sweep(CROWDED, drops=1, **options, **QUIET).drops["on_time"][0]

    assert on_time(8, 4) != on_time(12, 0)


def test_a_group_with_no_drones_has_no_figures_and_has_not_failed():
    vary = {"defaults.drones.files.count": [0, 3]}
    result = skyband.sweep(CROWDED, vary, drops=2, overrides={"slots": 10}, **QUIET)
    means = result.group("files").means("on_time")
    assert (means["drops"].tolist(), means["failed"].tolist()) == ([0, 2], [0, 0])


def test_a_sweep_without_traffic_has_no_empty_columns():
    result = skyband.sweep({"defaults": {"drones": 3}}, drops=2, **QUIET)
    assert not result.drops.isna().any(axis=None)
    assert not result.means().isna().any(axis=None)
    with pytest.raises(ValueError, match="on_time needs drones with `traffic`"):
        result.means("on_time")


@pytest.mark.slow
def test_the_command_reports_a_group(tmp_path):
    words = ["sweep", "hotspots", "--drops=2", "--slots=3", "--workers=1", f"--out={tmp_path}"]
    done = run_command(*words, "--warm-up-slots=2", "--group=command")
    assert "Means for command over seeds 1 to 2, 3 slots each after 2 of warm-up" in done.stdout
    groups = pd.read_csv(tmp_path / "groups.csv").query("group == 'command'")
    means = pd.read_csv(tmp_path / "means.csv").set_index("metric")["mean"]
    assert means["delay_p50_s"] == pytest.approx(groups["delay_p50_s"].mean())
    assert "did you mean 'command'" in refusal(*words, "--group=comand")
    assert "whole number of slots from 0" in refusal(*words, "--warm-up-slots=-1")
