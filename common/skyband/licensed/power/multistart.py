"""The power solver `global`: `fast` from many starts. It is a search, and proves nothing."""

import numpy as np

from skyband.licensed.power import fast
from skyband.licensed.power.problem import LOWEST_LEVEL, PowerProblem
from skyband.licensed.utility import is_logarithmic
from skyband.units import Floats

_OFF = 1e-2
_SMALLEST_GAIN = 1e-6  # relative: anything less is the same optimum, found again


def solve(problem: PowerProblem, level: Floats) -> Floats:
    """The best local optimum that `fast` finds, from [M] levels and from other starts.

    The local optima differ mostly in which stations are all but off. So it starts from each station
    alone, and then switches one station of the best answer on or off while that gains.
    """
    best = fast.solve(problem, level)
    if is_logarithmic(problem.fairness):  # concave in log-power, so there is no other optimum
        return best
    # Off means under the noise at every drone that it interferes with, however loud the station.
    off = _OFF / np.maximum(problem.cross.max(axis=1), 1)
    alone = np.eye(len(level), dtype=bool)
    best = _best_of(problem, best, np.where(alone, 1.0, off))
    while True:
        better = _best_of(problem, best, np.where(alone, np.where(best > off, off, 1.0), best))
        if better is best:
            return best
        best = better


def _best_of(problem: PowerProblem, best: Floats, starts: Floats) -> Floats:
    highest = problem.objective(best)
    for start in starts:
        level = fast.solve(problem, np.maximum(start, LOWEST_LEVEL))
        if (objective := problem.objective(level)) > highest * (1 + _SMALLEST_GAIN):
            best, highest = level, objective
    return best
