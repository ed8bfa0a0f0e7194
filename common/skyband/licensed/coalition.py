"""The paper's coalition game: drones switch stations for as long as that raises the utility.

A coalition's utility has the form `scale[K] * total - offset[K]`, for its size K and a total over
its members. So a switch is judged from two running sums for each station.
"""

import math
from functools import lru_cache

import numpy as np

from skyband.arithmetic import exp_of, log_of_sum
from skyband.compiled import inner
from skyband.licensed.utility import SMALLEST_RATE
from skyband.units import Floats, Ints

_SMALLEST_GAIN = 1e-12  # of the total utility; rounding could make smaller switches cycle
_STALE = 0.05  # the share of drones that the ceilings may fail to rule out before they are renewed
_HIGHEST = 1e300  # above any offer, and unlike infinity it may be multiplied by zero


@inner()
def fill_terms(term: Floats, fairness: float) -> None:
    r"""Turn a station's efficiencies $r$ into $r^{1 - \alpha}$, or into $\log r$ at α = 1."""
    if fairness == 0.5:
        for k in range(len(term)):
            term[k] = math.sqrt(term[k])
    elif fairness == 1:
        for k in range(len(term)):
            term[k] = log_of_sum(0.0, max(term[k], SMALLEST_RATE))
    elif fairness:
        for k in range(len(term)):
            power = exp_of((1 - fairness) * log_of_sum(0.0, max(term[k], 1 / _HIGHEST)))
            term[k] = power if term[k] else 0.0


@lru_cache(maxsize=64)
def coefficients(drones: int, fairness: float) -> tuple[Floats, Floats]:
    """`scale` and `offset` for each size of coalition."""
    members = np.maximum(np.arange(drones + 2.0), 1)
    if fairness == 1:
        scale, offset = np.ones(drones + 2), members * np.log(members)
    else:
        scale, offset = members ** (fairness - 1), np.zeros(drones + 2)
    scale[0] = 0
    return scale, offset


@inner()
def form_coalitions(
    station: Ints,
    size: Ints,
    term: Floats,
    scale: Floats,
    offset: Floats,
    left: int,
    per_station: Floats,
    per_drone: Floats,
) -> int:
    r"""Let each drone in turn make its best switch of station, if that gains.

    The $K$ drones of a station are a coalition $\pi$. With equal shares and the efficiencies $r_n$,
    and without factors that are the same for all, its utility is

    $$U(\pi) = K^{\alpha - 1} \sum_{n \in \pi} r_n^{1 - \alpha},$$

    or $\sum_n \log r_n - K \log K$ at $\alpha = 1$. Drone $n$ may move from $\pi_m$ to $\pi_j$ if

    $$U(\pi_m \setminus n) + U(\pi_j \cup n) > U(\pi_m) + U(\pi_j).$$

    These are the paper's (20) and (23), and lines 12 to 18 of its Algorithm 1. The paper tries
    switches at random. This stops when a full pass finds no gain. Drones never move in pairs.

    A station's offer, what a drone would add to it, is `slope * term + base`. Most drones are ruled
    out by a ceiling: their best offer at an earlier time, plus the most it can have risen. Only a
    kernel can call this.

    Args:
        station: [N], each drone's station. It is changed in place.
        size: [M], scratch space.
        term: [M, N], from `fill_terms`.
        scale: From `coefficients`.
        offset: From the same.
        left: The most switches that it may make.
        per_station: [5, M], scratch space.
        per_drone: [2, N], scratch space.

    Returns:
        How many switches are left.
    """
    stations, drones = term.shape
    total, slope, base = per_station[0], per_station[1], per_station[2]
    old_slope, old_base, own, old_offer = per_station[3], per_station[4], per_drone[0], per_drone[1]

    for m in range(stations):
        size[m], total[m] = 0, 0.0
    for n in range(drones):
        size[station[n]] += 1
        own[n] = term[station[n], n]
        total[station[n]] += own[n]
    utility = offset[-1]
    for m in range(stations):
        utility += scale[size[m]] * abs(total[m])
    threshold = _SMALLEST_GAIN * utility

    stable, asked, stretch, lift = False, drones, 0.0, 0.0
    while not stable:
        if asked > _STALE * drones:
            for m in range(stations):
                slope[m] = old_slope[m] = scale[size[m] + 1]
                base[m] = old_base[m] = _change(scale, offset, size[m], total[m], 1, 0.0)
            _fill_best_offers(old_offer, station, term, slope, base)
            stretch = lift = 0.0
        stable, asked = True, 0
        for n in range(drones):
            m = best = station[n]
            needed = threshold - _change(scale, offset, size[m], total[m], -1, -own[n])
            if old_offer[n] + stretch * abs(old_offer[n]) + lift <= needed:
                continue
            asked += 1
            for j in range(stations):
                offer = slope[j] * term[j, n] + base[j]
                if offer > needed and j != m:
                    best, needed = j, offer
            if best == m:
                continue
            if not left:
                return 0
            left -= 1
            station[n], own[n], old_offer[n], stable = best, term[best, n], _HIGHEST, False
            for j, members in ((m, -1), (best, 1)):
                size[j], total[j] = size[j] + members, total[j] + members * term[j, n]
                slope[j] = scale[size[j] + 1]
                base[j] = _change(scale, offset, size[j], total[j], 1, 0.0)
                ratio = slope[j] / old_slope[j]
                stretch = max(stretch, abs(ratio - 1))
                lift = max(lift, base[j] - ratio * old_base[j])
    return left


@inner()
def _change(scale: Floats, offset: Floats, size: int, total: float, by: int, term: float) -> float:
    """What a coalition gains when its size changes `by` a member, and its total by `term`."""
    before: float = scale[size] * total - offset[size]
    after: float = scale[size + by] * (total + term) - offset[size + by]
    return after - before


@inner()
def _fill_best_offers(
    best: Floats, station: Ints, term: Floats, slope: Floats, base: Floats
) -> None:
    """The most that each drone would add to a coalition other than its own."""
    stations, drones = term.shape
    for n in range(drones):
        best[n] = -_HIGHEST
    for m in range(stations):
        a, b = slope[m], base[m]
        for n in range(drones):
            offer, before = a * term[m, n] + b, best[n]
            best[n] = offer if (offer > before) & (station[n] != m) else before
