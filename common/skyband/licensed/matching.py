"""The paper's matching game, and its two baselines at full power."""

import numpy as np

from skyband.compiled import pure
from skyband.propagation.draws import uniform
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, Ints


@pure
def match(gains: Floats, psd: Floats) -> Ints:
    r"""Give each drone its strongest station, $m_n = \arg\max_m p_m g_{mn}$.

    That is also its best by efficiency, on either band. This is the matching game of the paper's
    sections IV-A and V-A. A station takes any number of drones, so nobody is turned away, and its
    load plays no part. A tie goes to the first station.

    Args:
        gains: [M, N], the linear power gains $g_{mn}$.
        psd: [M], each station's power spectral density $p_m$, in any linear unit.

    Returns:
        [N], each drone's station, as an index.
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
    """The strategy `max-sinr`: full power, each drone's strongest station, and equal shares."""
    psd = channel.stations.max_psd_mw_per_mhz
    return LicensedPlan(psd, match(channel.licensed_gains, psd))


def random_station(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    """The strategy `random`: full power, stations drawn anew in each slot, and equal shares."""
    draws = uniform((len(channel.drones),), channel.seed)
    station = (draws * len(channel.stations)).astype(np.int64)
    return LicensedPlan(channel.stations.max_psd_mw_per_mhz, station)
