"""The utility of the power problem, and its gradient in log-power."""

import math

from skyband.arithmetic import dot, log_of_sum
from skyband.compiled import inner
from skyband.licensed.utility import SMALLEST_RATE
from skyband.units import Floats, Ints


@inner()
def evaluate(
    level: Floats,
    station: Ints,
    direct: Floats,
    cross: Floats,
    share: Floats,
    fairness: float,
    xi: Floats,
    v: Floats,
    per_drone: Floats,
) -> float:
    """The utility at `level`, under the bound ξ log γ + v if there is one.

    Fills the first rows of `per_drone`: `quiet`, one over the interference plus noise, and
    `slope` and `bend`, the first two derivatives of a drone's utility by its log SINR, and
    the SINR itself.
    Each loop is kept short, so that the compiler runs it on several drones at once.
    """
    stations, drones = cross.shape
    quiet, slope, bend = per_drone[0], per_drone[1], per_drone[2]
    sinr, nats, weight = per_drone[3], per_drone[4], per_drone[5]
    for n in range(drones):
        quiet[n], sinr[n] = 1.0, level[station[n]] * direct[n]
    for m in range(stations):
        power = level[m]
        for n in range(drones):
            quiet[n] += power * cross[m, n]
    for n in range(drones):
        quiet[n] = 1 / quiet[n]
        sinr[n] = sinr[n] * quiet[n] + SMALLEST_RATE  # (26)

    # For now `slope` is that of the nats, and `bend` is their second derivative over their first.
    if len(xi):
        for n in range(drones):
            nats[n] = xi[n] * log_of_sum(0.0, sinr[n]) + v[n]
        for n in range(drones):
            if fairness and nats[n] <= 0:
                return -math.inf
            slope[n], bend[n] = xi[n], 0.0
    else:
        for n in range(drones):
            nats[n] = log_of_sum(1.0, sinr[n])
        for n in range(drones):
            bend[n] = 1 / (1 + sinr[n])
            slope[n] = sinr[n] * bend[n]

    # A drone's marginal utility is R^(−α), and a general power costs more than all the rest.
    if fairness == 0:
        for n in range(drones):
            slope[n] *= share[n]
            bend[n] *= slope[n]
        return dot(share, nats)
    if fairness == 0.5:
        for n in range(drones):
            weight[n] = math.sqrt(share[n] * nats[n])
    else:
        for n in range(drones):
            weight[n] = 1.0 if fairness == 1 else (share[n] * nats[n]) ** (1 - fairness)
    for n in range(drones):
        relative = slope[n] / nats[n]
        slope[n] = weight[n] * relative
        bend[n] = slope[n] * (bend[n] - fairness * relative)
    for n in range(drones):
        nats[n] = log_of_sum(0.0, share[n] * nats[n]) if fairness == 1 else 1 / (1 - fairness)
    return dot(weight, nats)


@inner()
def fill_gradient(
    own: Floats,
    harm: Floats,
    station: Ints,
    cross: Floats,
    level: Floats,
    quiet: Floats,
    slope: Floats,
    row: Floats,
) -> None:
    """Fill `own`, what a station's drones gain from its power, and `harm`, what the rest lose."""
    stations, drones = cross.shape
    for n in range(drones):
        row[n] = slope[n] * quiet[n]
    for m in range(stations):
        own[m], harm[m] = 0.0, level[m] * dot(row, cross[m])
    for n in range(drones):
        own[station[n]] += slope[n]
