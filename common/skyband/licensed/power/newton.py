"""The derivatives of the power problem in log-power, and Newton's step from them."""

import math

from skyband.licensed.compiled import compiled
from skyband.units import Floats, Ints


@compiled
def differentiate(
    station: Ints,
    blame: Floats,
    slope: Floats,
    bend: Floats,
    own: Floats,
    harm: Floats,
    hessian: Floats,
) -> None:
    """Fill the gradient's two parts, `own` and `harm`, and the Hessian.

    A drone's log SINR rises by 1 with its own station's q, and falls by `blame` with another's.
    """
    stations, drones = blame.shape
    for m in range(stations):
        own[m] = 0.0
        for j in range(m + 1):
            total = 0.0
            for n in range(drones):
                total += (slope[n] + bend[n]) * blame[m, n] * blame[j, n]
            hessian[m, j] = hessian[j, m] = total
        total = 0.0
        for n in range(drones):
            total += slope[n] * blame[m, n]
        harm[m] = total
        hessian[m, m] -= total
    for n in range(drones):
        m = station[n]
        own[m] += slope[n]
        hessian[m, m] += bend[n]
        for j in range(stations):
            hessian[m, j] -= bend[n] * blame[j, n]
            hessian[j, m] -= bend[n] * blame[j, n]


@compiled
def newton_step(
    q: Floats, own: Floats, harm: Floats, hessian: Floats, free: Floats, step: Floats
) -> float:
    """Fill `step` for the stations where `free` is not zero, using up `hessian`.

    Returns the step's largest entry, or infinity if the function is not concave here.
    """
    stations = len(step)
    anchored = False
    for m in range(stations):
        anchored |= free[m] == 0 and q[m] == 0
    for m in range(stations):
        step[m] = harm[m] - own[m]
        # Moving every station alike changes almost nothing, so one at full power must hold still.
        if free[m] == 0 or (q[m] == 0 and not anchored):
            anchored |= q[m] == 0
            for j in range(stations):
                hessian[m, j] = hessian[j, m] = 0.0
            hessian[m, m], step[m] = -1.0, 0.0
    # Gaussian elimination: a symmetric matrix is negative definite just if every pivot is negative.
    for m in range(stations):
        if not hessian[m, m] < 0:
            return math.inf
        for j in range(m + 1, stations):
            factor = hessian[j, m] / hessian[m, m]
            step[j] -= factor * step[m]
            for k in range(m, stations):
                hessian[j, k] -= factor * hessian[m, k]
    length = 0.0
    for m in range(stations - 1, -1, -1):
        for j in range(m + 1, stations):
            step[m] -= hessian[m, j] * step[j]
        step[m] /= hessian[m, m]
        length = max(length, abs(step[m]))
    return length
