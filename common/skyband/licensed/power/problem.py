"""Problem (18) in the form that every power solver takes.

A solver works on each station's level, its PSD over its highest PSD, and on gains over the
noise. In raw watts the numbers span too many decades for a convex solver.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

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
    level = np.zeros(len(snr))
    direct = snr[station, np.arange(len(station))]
    heard = np.flatnonzero(direct > 0)
    if len(heard):
        share = 1 / np.bincount(station)[station[heard]]
        serving = np.bincount(station[heard], minlength=len(snr)) > 0
        own = (np.cumsum(serving) - 1)[station[heard]]
        cross = snr[serving].take(heard, axis=1)
        cross[own, np.arange(len(own))] = 0
        problem = PowerProblem(own, direct[heard], cross, share, fairness)
        level[serving] = solver(problem, np.maximum(start[serving], LOWEST_LEVEL))
    return level
