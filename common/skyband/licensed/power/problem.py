"""The power problem of `control_power`, in the form that every solver takes.

A solver works on each station's level, which is its power spectral density over its highest, and on
gains over the noise. In raw watts the numbers span too many decades for a convex solver.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skyband.compiled import compiled
from skyband.licensed.utility import fair_mean
from skyband.units import Floats, Ints

LOWEST_LEVEL = 1e-12
"""A station with drones is never quite off, since (25) works in the logarithm of power."""


@dataclass(frozen=True, eq=False)
class PowerProblem:
    r"""M stations that each serve someone, and N drones that each hear their own station.

    At the levels $x_m$, from 0 to 1, drone $n$ has the SINR and the rate

    $$\gamma_n = \frac{x_{m_n} d_n}{1 + \sum_m x_m c_{mn}}, \qquad R_n = s_n \ln(1 + \gamma_n).$$

    A solver maximises the α-fair utility of these rates. The SINR is the paper's (26).

    Attributes:
        station: [N], $m_n$: each drone's station, as an index.
        direct: [N], $d_n$: its linear signal-to-noise ratio from that station at full power.
        cross: [M, N], $c_{mn}$: the same from each other station, and zero for its own.
        share: [N], $s_n$: its part of the band.
        fairness: $\alpha$, from 0 to 1.
    """

    station: Ints
    direct: Floats
    cross: Floats
    share: Floats
    fairness: float

    def interference(self, level: Floats) -> Floats:
        """[N], the interference plus noise, over the noise, at [M] levels."""
        return 1 + level @ self.cross

    def sinr(self, level: Floats) -> Floats:
        """[N], the linear SINRs at [M] levels."""
        return level[self.station] * self.direct / self.interference(level)

    def objective(self, level: Floats) -> float:
        """The `fair_mean` of the rates at [M] levels, in nats per second and hertz."""
        return fair_mean(self.share * np.log1p(self.sinr(level)), self.fairness)


Solver = Callable[[PowerProblem, Floats], Floats]
"""From a problem and starting levels to levels that are no worse."""


def optimise_power(
    snr: Floats, station: Ints, fairness: float, solver: Solver, start: Floats
) -> Floats:
    """Every station's level, from 0 to 1. `snr` is [M, N], at full power.

    A station that serves nobody only interferes, so it is switched off.
    """
    serving, own, direct, cross, share = separate(np.array(snr, order="C"), station.copy())
    level = np.zeros(len(snr))
    if len(serving):
        start = np.maximum(start[serving], LOWEST_LEVEL)
        level[serving] = solver(PowerProblem(own, direct, cross, share, fairness), start)
    return level


@compiled
def separate(snr: Floats, station: Ints) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """The stations that serve a drone which hears them, and the arrays of their `PowerProblem`."""
    stations, drones = snr.shape
    size, place = np.empty(stations, np.int64), np.empty(stations, np.int64)
    serving, heard = np.empty(stations, np.int64), np.empty(drones, np.int64)
    for m in range(stations):
        size[m], place[m] = 0, -1
    rows = columns = 0
    for n in range(drones):
        size[station[n]] += 1
        if snr[station[n], n] > 0:
            heard[columns], place[station[n]] = n, 0
            columns += 1
    for m in range(stations):
        if not place[m]:
            serving[rows], place[m] = m, rows
            rows += 1
    own, direct, share = np.empty(columns, np.int64), np.empty(columns), np.empty(columns)
    cross = np.empty((rows, columns))
    for row in range(rows):
        to, given = cross[row], snr[serving[row]]
        for k in range(columns):
            to[k] = given[k if columns == drones else heard[k]]
    for k in range(columns):
        m = station[heard[k]]
        own[k], direct[k], share[k] = place[m], cross[place[m], k], 1 / size[m]
        cross[place[m], k] = 0.0
    return serving[:rows], own, direct, cross, share
