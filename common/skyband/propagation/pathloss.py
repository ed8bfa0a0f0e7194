"""The paper's path losses, (1) and (3) to (6).

Each loss is [M, N], in dB. The model has no antenna pattern and no shadowing, and it averages the
two line-of-sight states in dB.
"""

import math
from functools import cached_property

import numpy as np

from skyband.arithmetic import log_of_sum
from skyband.compiled import inner, pure
from skyband.propagation.wrap import Wrap
from skyband.scenario.channel import PAPER_LOWEST_M
from skyband.units import Floats

SHORTEST_M = 1.0

_DECADES_PER_NAT = 1 / math.log(10)


class Paths:
    """The straight lines from M stations to N drones, each figure [M, N] in metres."""

    def __init__(self, stations_m: Floats, drones_m: Floats, wrap: Wrap | None = None) -> None:
        self.ways_m = ways_m = _ways(stations_m, drones_m)  # [3, M, N]: east, north and up
        if wrap:
            ways_m[0], ways_m[1] = wrap.shortest(ways_m[0], ways_m[1])
        self.stations_m, self.drones_m = stations_m, drones_m

    @property
    def station_height_m(self) -> Floats:
        return self.stations_m[:, 2:]

    @property
    def height_m(self) -> Floats:
        return self.drones_m[:, 2]

    @cached_property
    def distance_m(self) -> Floats:
        up_m = self.ways_m[2]
        distance_m: Floats = np.maximum(np.sqrt(self._ground_squared + up_m * up_m), SHORTEST_M)
        return distance_m

    @cached_property
    def ground_m(self) -> Floats:
        return np.sqrt(self._ground_squared)

    @cached_property
    def _ground_squared(self) -> Floats:
        east_m, north_m, _ = self.ways_m
        squared: Floats = east_m * east_m + north_m * north_m
        return squared


@pure
def _ways(stations_m: Floats, drones_m: Floats) -> Floats:
    ways_m = np.empty((3, len(stations_m), len(drones_m)))
    for axis in range(3):
        for m in range(len(stations_m)):
            to, start_m = ways_m[axis, m], stations_m[m, axis]
            for n in range(len(drones_m)):
                to[n] = drones_m[n, axis] - start_m
    return ways_m


def air_to_air_db(paths: Paths, carrier_ghz: float) -> Floats:
    """Equation (1), from a UAV station."""
    return _air_to_air_db(paths.ways_m, carrier_ghz)


@pure
def _air_to_air_db(ways_m: Floats, carrier_ghz: float) -> Floats:
    _, stations, drones = ways_m.shape
    loss, fixed = np.empty((stations, drones)), 30.9 + 20 * math.log10(carrier_ghz)
    for m in range(stations):
        to, up = loss[m], ways_m[2, m]
        _fill_decades(to, ways_m[0, m], ways_m[1, m], up)
        for n in range(drones):
            to[n] = fixed + (22.25 - 0.5 * _log10(max(abs(up[n]), SHORTEST_M))) * to[n]
    return loss


def ground_to_air_db(paths: Paths, carrier_ghz: float) -> Floats:
    """Equation (3), from a macro station: the mean of (4) and (5) under (6)."""
    return _ground_to_air_db(paths.ways_m, paths.drones_m, carrier_ghz)


@pure
def _ground_to_air_db(ways_m: Floats, drones_m: Floats, carrier_ghz: float) -> Floats:
    _, stations, drones = ways_m.shape
    loss, fixed_los = np.empty((stations, drones)), 28.0 + 20 * math.log10(carrier_ghz)
    fixed_nlos = -17.5 + 20 * math.log10(40 * math.pi * carrier_ghz / 3)
    for m in range(stations):
        to, east, north = loss[m], ways_m[0, m], ways_m[1, m]
        _fill_decades(to, east, north, ways_m[2, m])
        for n in range(drones):
            decades, height = to[n], max(drones_m[n, 2], PAPER_LOWEST_M)
            to[n] = fixed_los + 22 * decades
            chance = los_probability(math.sqrt(east[n] ** 2 + north[n] ** 2), height)
            if chance < 1:
                nlos = fixed_nlos + (46 - 7 * _log10(height)) * decades
                to[n] = chance * to[n] + (1 - chance) * nlos
    return loss


@inner()
def los_probability(ground_m: float, height_m: float) -> float:
    """Equation (6), with the −700 and the two certain cases of TR 36.777 that the paper drops."""
    if height_m > 100:
        return 1.0
    decades = _log10(height_m)
    d1, p1 = max(460 * decades - 700, 18.0), 4300 * decades - 3800
    near = d1 / max(ground_m, d1)
    return near + math.exp(-ground_m / p1) * (1 - near)


@inner()
def _fill_decades(decades: Floats, east: Floats, north: Floats, up: Floats) -> None:
    """The common logarithm of each distance."""
    for n in range(len(decades)):
        squared = east[n] * east[n] + north[n] * north[n] + up[n] * up[n]
        decades[n] = 0.5 * _log10(max(squared, SHORTEST_M * SHORTEST_M))


@inner()
def _log10(x: float) -> float:
    return log_of_sum(0.0, x) * _DECADES_PER_NAT
