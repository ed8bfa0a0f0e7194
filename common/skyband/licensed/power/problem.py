"""Problem (18) in the form that every power solver takes.

A solver works on each station's level, its PSD over its highest PSD, and on gains over the
noise. In raw watts the numbers span too many decades for a convex solver.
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
    """M stations that each serve someone, and N drones that each hear their own station."""

    station: Ints  # [N]
    direct: Floats  # [N], the SNR from a drone's own station at full power
    cross: Floats  # [M, N], the SNR from each other station at full power; zero for its own
    share: Floats  # [N], the drone's part of the band
    fairness: float

    def interference(self, level: Floats) -> Floats:
        """Interference plus noise, over the noise."""
        return 1 + level @ self.cross

    def sinr(self, level: Floats) -> Floats:
        """Equation (26)."""
        return level[self.station] * self.direct / self.interference(level)

    def objective(self, level: Floats) -> float:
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
