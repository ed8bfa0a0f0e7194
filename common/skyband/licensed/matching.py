"""The matching game of sections IV-A and V-A, and the paper's two baselines at full power."""

import numpy as np

from skyband.compiled import pure
from skyband.propagation.draws import uniform
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, Ints


@pure
def match(gains: Floats, psd: Floats) -> Ints:
    """Each drone's strongest station, which is also its best by (8) or (10).

    A station takes any number of drones, so nobody is turned away. A tie goes to the first.
    """
    stations, drones = gains.shape
    station, best = np.empty(drones, np.int64), np.empty(drones)
    for n in range(drones):
        station[n], best[n] = 0, -1.0
    for m in range(stations):
        power = psd[m]
        for n in range(drones):
            signal = power * gains[m, n]
            station[n] = m if signal > best[n] else station[n]
            best[n] = signal if signal > best[n] else best[n]
    return station


def max_sinr(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    psd = channel.stations.max_psd_mw_per_mhz
    return LicensedPlan(psd, match(channel.licensed_gains, psd))


def random_station(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    draws = uniform((len(channel.drones),), channel.seed)
    station = (draws * len(channel.stations)).astype(np.int64)
    return LicensedPlan(channel.stations.max_psd_mw_per_mhz, station)
