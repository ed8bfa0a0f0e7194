"""Every drone's floor first, then as many whole requests as fit, priority drones first."""

import math

import numpy as np

from skyband.licensed.demand_first.balance import balance, lone_station
from skyband.licensed.demand_first.shares import share_out
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.radio.rates import licensed_efficiency, reaches
from skyband.scenario.strategy import StrategySettings
from skyband.units import HZ_PER_MHZ, Floats, Ints

_LEAST_WEIGHT = 1e-3  # a drone of no value is still worth serving with what is left


def demand_first(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    r"""Meet as many requests as fit, where Algorithm 1 raises a sum of rates.

    At the efficiency $r_n$, a drone needs $\lceil R / r_n \rceil$ hertz for the rate $R$. Each
    station hands out first what its drones need for `floor_mbps`, and then for their requests. A
    higher value goes first, and among equals whoever needs the least.

    It does so at three sets of powers: one station alone, all in `balance`, and all at full power.
    It keeps the plan that meets the most floors, then the most requests, each counted from the
    highest value down, and then has the highest sum rate. Drones in the air hear every station, so
    over a small area one alone, free of interference, often carries most. The third is for drones
    so alike that prices move them all at once.

    It is a heuristic, and not in the paper. It ignores backhauls and the cost of a handover, and
    plans for interference at full load.

    Args:
        channel: The operator's channel.
        settings: Not used.
    """
    drones, max_psd = channel.drones, channel.stations.max_psd_mw_per_mhz
    snr = channel.licensed_gains * (max_psd / channel.noise_mw_per_mhz)[:, None]
    weight = np.maximum(drones.value / (drones.value.max(initial=0) or 1), _LEAST_WEIGHT)
    nats_per_mbps = math.log(2) * HZ_PER_MHZ / channel.licensed_hz
    floor, request = channel.floor_mbps * nats_per_mbps, _request_mbps(channel) * nats_per_mbps
    choices = (
        lone_station(snr, request, weight),
        balance(snr, floor, request, weight),
        (np.ones(len(snr)), snr.argmax(axis=0)),
    )
    plans = (_plan(channel, max_psd * level, station) for level, station in choices)
    return max(plans, key=lambda rated: rated[1])[0]


def _request_mbps(channel: Channel) -> Floats:
    return np.maximum(channel.drones.required_mbps, channel.floor_mbps)


def _plan(channel: Channel, psd: Floats, station: Ints) -> tuple[LicensedPlan, list[float]]:
    """The plan at these powers, and its merits in falling order of importance."""
    value, request_mbps = channel.drones.value, _request_mbps(channel)
    efficiency = licensed_efficiency(channel, psd)
    station, hz = share_out(
        efficiency, station, channel.floor_mbps, request_mbps, value, channel.licensed_hz
    )
    mbps = efficiency[station, np.arange(len(station))] * hz / HZ_PER_MHZ
    _, rank = np.unique(-value, return_inverse=True)
    merits = [
        *np.bincount(rank, weights=reaches(mbps, channel.floor_mbps)),
        *np.bincount(rank, weights=reaches(mbps, request_mbps)),
        mbps.sum(),
    ]
    serving = np.bincount(station, minlength=len(psd)) > 0
    return LicensedPlan(psd * serving, station, hz), merits
