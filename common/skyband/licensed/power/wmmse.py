"""The power solver `wmmse`: weighted minimum mean-square error, the field's usual baseline."""

import math

import numpy as np

from skyband.compiled import compiled
from skyband.licensed.power.problem import LOWEST_LEVEL, PowerProblem
from skyband.licensed.utility import SMALLEST_RATE, as_solved
from skyband.units import Floats, Ints

_TOLERANCE = 1e-8  # on the objective's relative rise in one step
_MOST_STEPS = 10_000  # at a high SINR the steps are tiny, and WMMSE is always run with a cap
_MOST_HALVINGS = 20


def solve(problem: PowerProblem, level: Floats) -> Floats:
    r"""Climb from [M] levels by updating receivers, weights and amplitudes in turn.

    In the terms of `PowerProblem`, with the amplitudes $v_m = \sqrt{x_m}$ and the interference plus
    noise $I_n$:

    $$u_n = \frac{\sqrt{d_n}\, v_{m_n}}{d_n v_{m_n}^2 + I_n}, \qquad
    w_n = s_n R_n^{-\alpha} (1 + \gamma_n),$$

    $$v_m \leftarrow \min\left(1,\ \frac{\sum_{n:\ m_n = m} w_n u_n \sqrt{d_n}}
    {\sum_{n:\ m_n = m} w_n u_n^2 d_n + \sum_n w_n u_n^2 c_{mn}}\right).$$

    A station's drones share one amplitude, and each counts by its marginal utility. For
    $\alpha > 0$ that step need not climb, so it is halved until it does. The steps are capped, and
    tiny at a high SINR, so it may stop short of an optimum. It is not in the paper.
    """
    fairness = as_solved(problem.fairness)
    amplitude: Floats = np.sqrt(level)
    _iterate(amplitude, problem.station, problem.direct, problem.cross, problem.share, fairness)
    return amplitude**2


@compiled
def _iterate(
    v: Floats, station: Ints, direct: Floats, cross: Floats, share: Floats, fairness: float
) -> None:
    target, trial = np.empty(len(v)), np.empty(len(v))
    best = _update(v, station, direct, cross, share, fairness, target)
    for _ in range(_MOST_STEPS):
        for m in range(len(v)):
            trial[m] = target[m]
        for _ in range(_MOST_HALVINGS):
            objective = _update(trial, station, direct, cross, share, fairness, target)
            if objective > best:
                break
            for m in range(len(v)):
                trial[m] = (trial[m] + v[m]) / 2
        else:
            return
        for m in range(len(v)):
            v[m] = trial[m]
        if objective <= best * (1 + _TOLERANCE):
            return
        best = objective


@compiled
def _update(
    v: Floats,
    station: Ints,
    direct: Floats,
    cross: Floats,
    share: Floats,
    fairness: float,
    target: Floats,
) -> float:
    """Fill `target` with the next amplitudes. Returns the objective at `v`, as `fair_mean`."""
    stations, drones = cross.shape
    pull, push = np.zeros(stations), np.zeros(stations)
    utility = 0.0
    for n in range(drones):
        own = station[n]
        interference = 1.0
        for m in range(stations):
            interference += v[m] ** 2 * cross[m, n]
        h, signal = math.sqrt(direct[n]), v[own] ** 2 * direct[n]
        u, w = h * v[own] / (signal + interference), 1 + signal / interference
        rate = max(share[n] * math.log1p(signal / interference), SMALLEST_RATE)
        marginal = rate**-fairness
        utility += math.log(rate) if fairness == 1 else rate * marginal
        weight = share[n] * marginal * w
        pull[own] += weight * u * h
        push[own] += weight * u * u * direct[n]
        for m in range(stations):
            push[m] += weight * u * u * cross[m, n]
    for m in range(stations):
        target[m] = min(max(pull[m] / push[m], math.sqrt(LOWEST_LEVEL)), 1.0) if push[m] else v[m]
    mean = utility / drones
    return math.exp(mean) if fairness == 1 else math.pow(mean, 1 / (1 - fairness))
