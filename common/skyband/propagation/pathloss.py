"""The paper's path losses, from a UAV station and from a macro station to a drone.

Each loss is [M, N], in dB, for M stations and N drones. Lengths are in metres, the carrier $f_c$ is
in GHz, and logarithms are base 10.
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
    """The straight lines from M stations to N drones.

    Args:
        stations_m: [M, 3], east, north and up, in metres.
        drones_m: [N, 3], the same.
        wrap: A grid that repeats, on which each line starts at the station's nearest image.
    """

    def __init__(self, stations_m: Floats, drones_m: Floats, wrap: Wrap | None = None) -> None:
        self.ways_m = ways_m = _ways(stations_m, drones_m)  # [3, M, N]: east, north and up
        if wrap:
            ways_m[0], ways_m[1] = wrap.shortest(ways_m[0], ways_m[1])
        self.stations_m, self.drones_m = stations_m, drones_m

    @property
    def station_height_m(self) -> Floats:
        """[M, 1], each station's height."""
        return self.stations_m[:, 2:]

    @property
    def height_m(self) -> Floats:
        """[N], each drone's height."""
        return self.drones_m[:, 2]

    @cached_property
    def distance_m(self) -> Floats:
        """[M, N], the length of each line, and at least 1 m."""
        up_m = self.ways_m[2]
        distance_m: Floats = np.maximum(np.sqrt(self._ground_squared + up_m * up_m), SHORTEST_M)
        return distance_m

    @cached_property
    def ground_m(self) -> Floats:
        """[M, N], its length as seen from above."""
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
    r"""The path loss from a UAV station to a drone.

    $$PL = 30.9 + (22.25 - 0.5 \log_{10} |\Delta z|) \log_{10} d + 20 \log_{10} f_c$$

    The distance $d$ and the difference in height $|\Delta z|$ each count as at least 1 m. This is
    the paper's (1), its own adaptation of TR 36.777's UMi-AV: the standard has no model for two
    ends in the air. The link is always in line of sight, with no shadowing and no antenna pattern.

    Args:
        paths: From M stations to N drones.
        carrier_ghz: The carrier $f_c$.

    Returns:
        [M, N], in dB.
    """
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
    r"""The path loss from a macro station to a drone at the distance $d$ and the height $h$.

    $$\begin{aligned}
    PL_\text{LoS} &= 28 + 22 \log_{10} d + 20 \log_{10} f_c \\
    PL_\text{NLoS} &= -17.5 + (46 - 7 \log_{10} h) \log_{10} d + 20 \log_{10} (40 \pi f_c / 3) \\
    PL &= P_\text{LoS}\, PL_\text{LoS} + (1 - P_\text{LoS})\, PL_\text{NLoS}
    \end{aligned}$$

    The chance of a line of sight (LoS) is `los_probability`. The distance counts as at least 1 m,
    and $h$ as at least 22.5 m. These are the paper's (3) to (5), from TR 36.777's UMa-AV. They
    average the two states in dB where the standard draws one, and leave out shadowing.

    Args:
        paths: From M stations to N drones.
        carrier_ghz: The carrier $f_c$.

    Returns:
        [M, N], in dB.
    """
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
    r"""The chance of a line of sight, at the ground distance $d_{2D}$ and the height $h$.

    $$P_\text{LoS} = \frac{d_1}{d_{2D}} + \left(1 - \frac{d_1}{d_{2D}}\right) e^{-d_{2D} / p_1}$$

    Here $d_1 = \max(460 \log_{10} h - 700,\ 18)$ and $p_1 = 4300 \log_{10} h - 3800$. The chance is
    1 if $d_{2D} \le d_1$ or $h > 100$ m. This is the paper's (6), with the −700 and the two certain
    cases of TR 36.777, which the paper drops. Only a kernel can call it.
    """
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
