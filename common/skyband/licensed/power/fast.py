"""The power solver `fast`: the approximations of `cvxpy`, each solved from its structure."""

import math

import numpy as np

from skyband.arithmetic import log_of_sum
from skyband.compiled import compiled, inner
from skyband.errors import SolverError
from skyband.licensed.power.gradient import evaluate, fill_gradient
from skyband.licensed.power.newton import fill_hessian, newton_step
from skyband.licensed.power.problem import LOWEST_LEVEL, PowerProblem
from skyband.licensed.utility import as_solved
from skyband.units import Floats, Ints

_FLOOR = math.log(LOWEST_LEVEL)
_TOLERANCE = 1e-7  # on the objective's relative rise per unit of log-power
_NEAR = 0.7  # in log-power: a longer step on the objective itself could reach another optimum
_SHORT_STEP = 0.3
_LONGEST_STEP = 3.0
_MOST_HALVINGS = 20
_MOST_STEPS = 1_000
_MOST_BOUNDS = 100_000

UNSETTLED = f"power control did not settle in {_MOST_BOUNDS} approximations"


def solve(problem: PowerProblem, level: Floats) -> Floats:
    r"""Climb from [M] levels to a local optimum, by successive convex approximation (SCA).

    It maximises the same lower bounds as the solver `cvxpy`, the paper's (25). In log-power, the
    gradient at station $m$ is what its own drones gain from more power, less what all others lose.
    In the terms of `PowerProblem`, that is zero at the fixed point of

    $$x_m \leftarrow \min\left(1,\
    \frac{\sum_{n:\ m_n = m} w_n}{\sum_n w_n c_{mn} / I_n}\right).$$

    Here $I_n$ is the interference plus noise, and $w_n = s_n \xi_n R_n^{-\alpha}$, with the bound's
    slope $\xi_n$ and its rate $R_n$. With so few variables Newton's step is usually better, and the
    fixed point is the fallback. After either, all levels are scaled until the highest is 1. A step
    is taken only if it climbs.

    Each bound is solved to its optimum before the next is made. At $\alpha = 0$ the problem has
    many local optima, and moving the bound after every step ends at another one in about half of
    all drops. Only close to an optimum does Newton's method work on the objective itself, which
    saves SCA's slow tail.

    Raises:
        SolverError: If the levels do not settle.
    """
    level, network = level.copy(), (problem.station, problem.direct, problem.cross, problem.share)
    if not settle(level, *network, as_solved(problem.fairness)):
        raise SolverError(UNSETTLED)
    return level


@compiled
def settle(
    level: Floats, station: Ints, direct: Floats, cross: Floats, share: Floats, fairness: float
) -> bool:
    """Move `level` to an optimum of a `PowerProblem`. Returns whether it got there."""
    stations, drones = cross.shape
    per_station, per_drone = np.empty((8, stations)), np.empty((8, drones))
    matrices = np.empty((2 * stations, stations))
    q, before = per_station[6], per_station[7]
    for m in range(stations):
        q[m] = math.log(level[m])
    # Even turns try the objective itself, and odd ones climb a bound that is made where they stand.
    for turn in range(2 * _MOST_BOUNDS):
        bounded = drones * (turn % 2)
        xi, v = per_drone[6, :bounded], per_drone[7, :bounded]
        if bounded:
            evaluate(level, station, direct, cross, share, fairness, xi[:0], v[:0], per_drone)
            _fill_bound(xi, v, per_drone[3])
        for m in range(stations):
            before[m] = q[m]
        done = _climb(
            q, station, direct, cross, share, fairness, xi, v, per_station, per_drone, matrices
        )
        moved = False
        for m in range(stations):
            moved |= q[m] != before[m]
            level[m] = math.exp(q[m])
        if not moved if bounded else done:
            return True
    return False


@inner()
def _fill_bound(xi: Floats, v: Floats, sinr: Floats) -> None:
    for n in range(len(xi)):
        xi[n] = sinr[n] / (1 + sinr[n])
        v[n] = log_of_sum(1.0, sinr[n]) - xi[n] * log_of_sum(0.0, sinr[n])


@inner()
def _climb(
    q: Floats,
    station: Ints,
    direct: Floats,
    cross: Floats,
    share: Floats,
    fairness: float,
    xi: Floats,
    v: Floats,
    per_station: Floats,
    per_drone: Floats,
    matrices: Floats,
) -> bool:
    """Move `q` up the bound ξ log γ + v, or with none, up the objective while an optimum is near.

    Returns whether it reached a stationary point.
    """
    level, own, harm = per_station[0], per_station[1], per_station[2]
    fixed_point, newton, trial = per_station[3], per_station[4], per_station[5]
    quiet, slope, bend, row = per_drone[0], per_drone[1], per_drone[2], per_drone[3]
    stations = len(q)
    hessian, spare = matrices[:stations], matrices[stations:]

    _move(q, q, q, 0.0, level)
    best = evaluate(level, station, direct, cross, share, fairness, xi, v, per_drone)
    length, stale = math.inf, True
    for _ in range(_MOST_STEPS):
        fill_gradient(own, harm, station, cross, level, quiet, slope, row)
        if not _fixed_point_step(q, own, harm, fixed_point):
            return True
        if stale:
            fill_hessian(hessian, station, cross, level, harm, quiet, slope, bend, row)
        last, length = length, newton_step(newton, q, own, harm, fixed_point, hessian, spare)
        if not len(xi) and length > _NEAR:
            return False
        # The Hessian is the dearest part, and serves again while steps are short and shrink fast.
        stale = length > _SHORT_STEP or length > last / 4
        # Attempt −1 is Newton's. For α > 0 the fixed point can overshoot, so it is halved.
        for attempt in range(-1 if length < math.inf else 0, _MOST_HALVINGS if len(xi) else 0):
            if attempt < 0:
                _move(trial, q, newton, _LONGEST_STEP / max(length, _LONGEST_STEP), level)
            else:
                _move(trial, q, fixed_point, 1 / (1 << attempt), level)
                stale = True
            utility = evaluate(level, station, direct, cross, share, fairness, xi, v, per_drone)
            if utility > best:
                break
        else:
            return False
        best = utility
        for m in range(stations):
            q[m] = trial[m]
    return False


@inner()
def _move(to: Floats, q: Floats, step: Floats, part: float, level: Floats) -> None:
    """Fill `to` and its `level` with `q` plus a part of a step, within C7 and the floor."""
    loudest = _FLOOR
    for m in range(len(q)):
        to[m] = min(q[m] + part * step[m], 0.0)
        loudest = max(loudest, to[m])
    # Raising every power alike only shrinks the noise, so the loudest is always at full.
    for m in range(len(q)):
        to[m] = max(to[m] - loudest, _FLOOR)
        level[m] = math.exp(to[m])


@inner()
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
