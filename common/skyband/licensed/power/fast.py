"""The power solver `fast`: the same SCA as (25), with each bound solved from its structure.

In log-power q, the gradient at station m is `own_m − harm_m`: what its drones gain from more
power, less what all others lose. Setting that to zero gives the fixed point
`p_m ← p_m · own_m / harm_m`. With so few variables Newton's step is usually better, and the fixed
point is the fallback. A step is taken only if it climbs.

Each bound is solved to its optimum before the next is made. At α = 0 the problem has many local
optima, and moving the bound after every step ends at another one in about half of all drops. Only
close to an optimum does Newton's method work on the objective itself, which saves SCA's slow tail.
"""

import math

import numpy as np

from skyband.errors import SolverError
from skyband.licensed.compiled import compiled
from skyband.licensed.power.newton import differentiate, newton_step
from skyband.licensed.power.problem import LOWEST_LEVEL, PowerProblem
from skyband.licensed.utility import SMALLEST_RATE, is_logarithmic
from skyband.units import Floats, Ints

_FLOOR = math.log(LOWEST_LEVEL)
_TOLERANCE = 1e-7  # on the objective's relative rise per unit of log-power
_NEAR = 0.7  # in log-power: a longer step on the objective itself could reach another optimum
_LONGEST_STEP = 3.0
_MOST_HALVINGS = 20
_MOST_STEPS = 1_000
_MOST_BOUNDS = 100_000
_NO_BOUND = np.empty(0)


def solve(problem: PowerProblem, level: Floats) -> Floats:
    q: Floats = np.log(level / level.max())
    fairness = 1.0 if is_logarithmic(problem.fairness) else float(problem.fairness)
    network = (problem.station, problem.direct, problem.cross, problem.share, fairness)
    for _ in range(_MOST_BOUNDS):
        if _climb(q, *network, _NO_BOUND, _NO_BOUND):
            return np.exp(q)
        sinr = np.maximum(problem.sinr(np.exp(q)), SMALLEST_RATE)
        xi = sinr / (1 + sinr)
        before = q.copy()
        _climb(q, *network, xi, np.log1p(sinr) - xi * np.log(sinr))
        if (q == before).all():
            return np.exp(q)
    raise SolverError(f"power control did not settle in {_MOST_BOUNDS} approximations")


@compiled
def _climb(
    q: Floats,
    station: Ints,
    direct: Floats,
    cross: Floats,
    share: Floats,
    fairness: float,
    xi: Floats,
    v: Floats,
) -> bool:
    """Move `q` up the bound ξ log γ + v, or with none, up the objective while an optimum is near.

    Returns whether it reached a stationary point.
    """
    stations, drones = cross.shape
    blame, per_drone = np.empty((stations, drones)), np.empty((2, drones))
    hessian, per_station = np.empty((stations, stations)), np.empty((5, stations))
    slope, bend = per_drone[0], per_drone[1]
    own, harm, fixed_point = per_station[0], per_station[1], per_station[2]
    newton, trial = per_station[3], per_station[4]

    best = _evaluate(q, station, direct, cross, share, fairness, xi, v, blame, slope, bend)
    for _ in range(_MOST_STEPS):
        differentiate(station, blame, slope, bend, own, harm, hessian)
        if not _fixed_point_step(q, own, harm, fixed_point):
            return True
        length = newton_step(q, own, harm, hessian, fixed_point, newton)
        if not len(xi) and length > _NEAR:
            return False
        # Attempt −1 is Newton's. For α > 0 the fixed point can overshoot, so it is halved.
        for attempt in range(-1 if length < math.inf else 0, _MOST_HALVINGS if len(xi) else 0):
            loudest = _FLOOR
            for m in range(stations):
                if attempt < 0:
                    step = newton[m] * _LONGEST_STEP / max(length, _LONGEST_STEP)
                else:
                    step = fixed_point[m] / (1 << attempt)
                trial[m] = min(q[m] + step, 0.0)
                loudest = max(loudest, trial[m])
            # Raising every power alike only shrinks the noise, so the loudest is always at full.
            for m in range(stations):
                trial[m] = max(trial[m] - loudest, _FLOOR)
            utility = _evaluate(
                trial, station, direct, cross, share, fairness, xi, v, blame, slope, bend
            )
            if utility > best:
                break
        else:
            return False
        best = utility
        for m in range(stations):
            q[m] = trial[m]
    return False


@compiled
def _evaluate(
    q: Floats,
    station: Ints,
    direct: Floats,
    cross: Floats,
    share: Floats,
    fairness: float,
    xi: Floats,
    v: Floats,
    blame: Floats,
    slope: Floats,
    bend: Floats,
) -> float:
    """The utility at `q`, under the bound if there is one.

    Fills `blame`, each station's part of each drone's interference, and `slope` and `bend`, the
    first two derivatives of each drone's utility by its log SINR.
    """
    stations, drones = cross.shape
    level = np.empty(stations)
    for m in range(stations):
        level[m] = math.exp(q[m])
    utility = 0.0
    for n in range(drones):
        interference = 1.0
        for m in range(stations):
            interference += level[m] * cross[m, n]
        inverse = 1 / interference
        for m in range(stations):
            blame[m, n] = level[m] * cross[m, n] * inverse
        sinr = max(level[station[n]] * direct[n] * inverse, SMALLEST_RATE)  # (26)
        if len(xi):
            nats, rise, curve = xi[n] * math.log(sinr) + v[n], xi[n], 0.0
        else:
            nats, rise, curve = math.log1p(sinr), sinr / (1 + sinr), 1 / (1 + sinr)
        rate = share[n] * nats
        if fairness == 0:
            utility, slope[n] = utility + rate, share[n] * rise
        elif rate <= 0:
            return -math.inf
        else:
            weight = math.sqrt(rate) if fairness == 0.5 else rate ** (1 - fairness)
            utility += math.log(rate) if fairness == 1 else weight / (1 - fairness)
            slope[n] = weight * rise / nats
            curve -= fairness * rise / nats
        bend[n] = slope[n] * curve
    return utility


@compiled
def _fixed_point_step(q: Floats, own: Floats, harm: Floats, step: Floats) -> bool:
    """Fill `step`, with zero where C7 or the floor binds. Returns whether it is worth taking."""
    scale = 0.0
    for m in range(len(q)):
        scale += own[m]
    moving = False
    for m in range(len(q)):
        step[m] = 0.0
        if q[m] < 0 if own[m] > harm[m] else q[m] > _FLOOR:
            step[m] = math.log(own[m] / max(harm[m], own[m] * LOWEST_LEVEL))
            # A station that is nearly off has next to no gradient, however much it would gain.
            moving |= abs(own[m] - harm[m]) > _TOLERANCE * scale or step[m] > 1e-2
    return moving
