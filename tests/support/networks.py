"""Channels for tests, and the paper's rates in plain loops that share no code with the library."""

import math

import numpy as np

from skyband.compiled import compiled
from skyband.licensed.coalition import coefficients, fill_terms, form_coalitions
from skyband.licensed.efficiency import fill_efficiency
from skyband.licensed.utility import as_solved
from skyband.radio.channel import Channel, Drones, Stations
from skyband.scenario.load import load_scenario
from skyband.world.world import World


def drop(seed, drones, uav_stations=5):
    """One operator's first slot in the paper's world."""
    operator = {"drones": drones, "uav_stations": uav_stations}
    return World(load_scenario({"seed": seed, "operators": {"a": operator}}), "a").channel(0)


def channel_with(licensed, unlicensed=None, required_mbps=1.0, value=1.0):
    """A channel with given gains. Station 0 is the macro; every PSD and the noise are 1."""
    licensed = np.array(licensed, float)
    stations, drones = licensed.shape
    is_uav = np.arange(stations) > 0
    return Channel(
        stations=Stations(
            ids=("macro-0", *(f"uav-{m}" for m in range(stations - 1))),
            is_uav=is_uav,
            position_m=np.zeros((stations, 3)),
            max_psd_mw_per_mhz=np.ones(stations),
            unlicensed_psd_mw_per_mhz=is_uav * 1.0,
        ),
        drones=Drones(
            ids=tuple(f"drone-{n}" for n in range(drones)),
            position_m=np.zeros((drones, 3)),
            required_mbps=np.full(drones, required_mbps, float),
            value=np.full(drones, value, float),
        ),
        licensed_gains=licensed,
        unlicensed_gains=np.array(licensed if unlicensed is None else unlicensed, float)
        * is_uav[:, None],
        noise_mw_per_mhz=1.0,
        licensed_hz=20_000_000,
        unlicensed_hz=10_000_000,
        floor_mbps=0.1,
        seed=0,
    )


def rates_mbps(channel, psd, station):
    """Equations (8) and (9)."""
    station, rates = list(station), []
    for own, gains in zip(station, channel.licensed_gains.T.tolist(), strict=True):
        heard = [power * gain for power, gain in zip(psd, gains, strict=True)]
        signal = heard.pop(own)
        efficiency = math.log1p(signal / (sum(heard) + channel.noise_mw_per_mhz)) / math.log(2)
        rates.append(channel.licensed_hz / 1e6 / station.count(own) * efficiency)
    return rates


def fair_rate(channel, psd, station, fairness):
    """The α-fair utility as a generalised mean, so that a relative error has one meaning."""
    rates = rates_mbps(channel, psd, station)
    if fairness == 1:
        return math.exp(sum(map(math.log, rates)) / len(rates)) if all(rates) else 0.0
    return (sum(rate ** (1 - fairness) for rate in rates) / len(rates)) ** (1 / (1 - fairness))


def efficiency_at(snr, level):
    return _efficiency_at(np.array(snr, order="C"), np.array(level))


@compiled
def _efficiency_at(snr, level):
    efficiency = np.empty(snr.shape)
    fill_efficiency(efficiency, snr, level, np.empty((2, snr.shape[1])))
    return efficiency


def stable_stations(efficiency, station, fairness):
    """Where the coalition game ends, from these stations."""
    station, fairness = station.copy(), as_solved(fairness)
    _play(station, np.array(efficiency, order="C"), fairness, *coefficients(len(station), fairness))
    return station


@compiled
def _play(station, term, fairness, scale, offset):
    stations, drones = term.shape
    for row in term:
        fill_terms(row, fairness)
    size, scratch = np.empty(stations, np.int64), np.empty((5, stations))
    form_coalitions(station, size, term, scale, offset, 2**62, scratch, np.empty((2, drones)))
