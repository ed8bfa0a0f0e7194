"""Each station's band, handed out in whole hertz: floors, then requests, then what is left."""

import numpy as np

from skyband.compiled import compiled
from skyband.licensed.utility import SMALLEST_RATE
from skyband.units import HZ_PER_MHZ, Floats, Ints


def share_out(
    efficiency: Floats,
    station: Ints,
    floor_mbps: float,
    request_mbps: Floats,
    value: Floats,
    band_hz: int,
) -> tuple[Ints, Ints]:
    """Each drone's station and hertz, both [N]. `efficiency` is [M, N], in bit/s/Hz.

    Within a station, a higher value goes first, and among equals whoever needs the least.
    """
    stations, drones = efficiency.shape
    station, hz = station.copy(), np.zeros(drones, np.int64)
    free_hz = np.full(stations, band_hz)
    for target_mbps in (np.full(drones, floor_mbps), request_mbps):
        needed_hz = _needed_hz(target_mbps, efficiency, band_hz)
        order = np.lexsort((needed_hz[station, np.arange(drones)] - hz, -value))
        _grant(order, needed_hz, station, hz, free_hz)
    _use_up(order, needed_hz, station, hz, free_hz)
    return station, hz


def _needed_hz(mbps: Floats, efficiency: Floats, band_hz: int) -> Ints:
    """The hertz that reach a rate at each station, or one more than the band if none do."""
    hz = np.ceil(mbps * HZ_PER_MHZ / np.maximum(efficiency, SMALLEST_RATE))
    whole: Ints = np.minimum(hz, band_hz + 1).astype(np.int64)
    return whole


@compiled
def _grant(order: Ints, needed_hz: Ints, station: Ints, hz: Ints, free_hz: Ints) -> None:
    """Meet each need that fits at the drone's station. Then move those left over to any room."""
    for n in order:
        more = needed_hz[station[n], n] - hz[n]
        if 0 < more <= free_hz[station[n]]:
            free_hz[station[n]] -= more
            hz[n] += more
    for n in order:
        if hz[n] < needed_hz[station[n], n]:
            free_hz[station[n]] += hz[n]
            best = -1
            for m in range(len(free_hz)):
                if needed_hz[m, n] <= free_hz[m] and (
                    best < 0 or needed_hz[m, n] < needed_hz[best, n]
                ):
                    best = m
            if best >= 0:
                station[n], hz[n] = best, needed_hz[best, n]
            free_hz[station[n]] -= hz[n]


@compiled
def _use_up(order: Ints, needed_hz: Ints, station: Ints, hz: Ints, free_hz: Ints) -> None:
    """Meet the next request in part, which shrinks its bid. Spread a true surplus evenly."""
    members = np.zeros(len(free_hz), np.int64)
    for n in order:
        m = station[n]
        more = min(needed_hz[m, n] - hz[n], free_hz[m])
        hz[n], free_hz[m], members[m] = hz[n] + more, free_hz[m] - more, members[m] + 1
    for n in order:
        hz[n] += free_hz[station[n]] // members[station[n]]
