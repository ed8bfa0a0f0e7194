from itertools import product

import numpy as np
import pytest

from skyband.licensed.matching import match
from skyband.radio.rates import licensed_efficiency
from tests.support.networks import drop, fair_rate, stable_stations


def test_a_drone_matches_its_strongest_signal_and_a_tie_goes_to_the_first():
    gains = np.array([[1.0, 1.0, 1.0], [1.0, 3.0, 2.0]])
    assert match(gains, np.array([2.0, 1.0])).tolist() == [0, 1, 0]


def test_a_drone_leaves_a_crowd_for_an_empty_station_that_it_hears_worse():
    # Sum rates: (4 + 4) / 2 together, 4 + 3 apart.
    efficiency = np.array([[4.0, 4.0], [3.0, 1.0]])
    assert stable_stations(efficiency, np.array([0, 0]), 0.0).tolist() == [1, 0]


def test_equal_choices_do_not_cycle():
    station = stable_stations(np.full((3, 10), 0.1), np.zeros(10, np.int64), 0.5)
    assert sorted(np.bincount(station)) == [3, 3, 4]


@pytest.mark.parametrize("fairness", [0, 0.3, 0.5, 1])
@pytest.mark.parametrize("seed", range(5))
def test_the_game_ends_where_exhaustive_search_finds_a_stable_set(seed, fairness):
    channel = drop(seed, 5, uav_stations=2)
    psd = channel.stations.max_psd_mw_per_mhz
    worth = {each: fair_rate(channel, psd, each, fairness) for each in product(range(3), repeat=5)}

    def switches(each):
        return [(*each[:n], m, *each[n + 1 :]) for n in range(5) for m in range(3)]

    stable = {each for each in worth if max(map(worth.get, switches(each))) <= worth[each]}
    efficiency = licensed_efficiency(channel, psd)
    ends = {
        start: tuple(stable_stations(efficiency, np.array(start), fairness).tolist())
        for start in worth
    }
    assert set(ends.values()) == stable
    assert all(worth[end] >= worth[start] for start, end in ends.items())


@pytest.mark.parametrize("fairness", [0, 0.2, 0.5, 1])
@pytest.mark.parametrize("seed", range(2))
def test_ruling_drones_out_early_changes_no_switch(seed, fairness):
    channel = drop(seed, 400, uav_stations=7)
    psd = channel.stations.max_psd_mw_per_mhz
    efficiency, start = licensed_efficiency(channel, psd), match(channel.licensed_gains, psd)

    def worth(m, members):
        rates = efficiency[m, members] / max(members.sum(), 1)
        return np.log(rates).sum() if fairness == 1 else (rates ** (1 - fairness)).sum()

    station, before = start.copy(), None
    while not np.array_equal(station, before):
        before = station.copy()
        for n, me in enumerate(np.eye(400, dtype=bool)):
            adds = [
                worth(m, (station == m) | me) - worth(m, (station == m) & ~me) for m in range(8)
            ]
            station[n] = np.argmax(adds)
    assert stable_stations(efficiency, start, fairness).tolist() == station.tolist()
