"""Figures that some seats or entries lack."""

import math

import pytest

from skyband.scenario.load import load_scenario
from skyband.study.compare.entries import parse_entries
from skyband.study.compare.lineup import make_lineup
from skyband.study.compare.scoring import choose_scoring
from skyband.study.compare.standings import Standings
from skyband.study.drop import Drop

NAN = math.nan


def mean_of(metric, missed=0.0, **figures):
    """`figures` has each entry's, as [seat][seed]. Returns each entry's mean."""
    scenario = load_scenario("hotspots", {"operators": {"alpha": {}, "beta": {}}})
    entries = parse_entries([f"{name}={{params: {{name: {name}}}}}" for name in figures], [])
    lineup = make_lineup({"s": scenario}, entries, {}, 2, "", 1)
    played = {
        job.key: {
            seed: Drop({"drops": [{metric: figure, "missed": missed, "delivered_mbps": 0.0}]})
            for seed, figure in enumerate(figures[name][seat == "beta"], 1)
        }
        for (_, name, seat), job in lineup.grid.jobs.items()
    }
    standings = Standings(lineup, played, {"s": choose_scoring("s", scenario, ["alpha"], None)})
    return [standings.mean("s", name, metric).value for name in figures]


def test_a_seat_with_no_figure_for_any_entry_is_left_out_for_all():
    assert mean_of("p5_mbps", a=[[1, 2], [3, NAN]], b=[[5, 8], [7, NAN]]) == [2, 7]


def test_a_figure_that_only_one_entry_lacks_leaves_its_mean_empty():
    means = mean_of("delay_mean_s", a=[[1, 2], [3, 4]], b=[[1, 1], [1, NAN]])
    assert means == pytest.approx([2.5, NAN], nan_ok=True)


def test_an_entry_whose_packets_all_still_wait_has_none_on_time():
    assert mean_of("on_time", a=[[1, 1], [1, 0.5]], b=[[1, 1], [1, NAN]]) == [0.875, 0.75]


def test_a_drop_that_every_entry_lost_to_faults_stays_in():
    assert mean_of("on_time", missed=0.5, a=[[1, NAN], [1, NAN]]) == [0.5]
