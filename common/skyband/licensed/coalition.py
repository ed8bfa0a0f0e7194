"""The coalition game: drones switch stations while rule (23) holds.

With equal shares, the utility (20) of a coalition of K drones is K^(α−1) Σ r^(1−α), or
Σ log r − K log K at α = 1, leaving out factors that are the same for all. Both have the form
`scale[K] * total - offset[K]`, so a switch is judged from two running sums per station.
"""

import numpy as np

from skyband.licensed.compiled import compiled
from skyband.licensed.utility import SMALLEST_RATE, is_logarithmic
from skyband.units import Floats, Ints

_SMALLEST_GAIN = 1e-12  # of the total utility; rounding could make smaller switches cycle


def form_coalitions(
    efficiency: Floats, station: Ints, fairness: float, switches_left: Ints | None = None
) -> Ints:
    """Switch drones until a full pass finds no gain. `efficiency` is (8), [M, N].

    `switches_left` holds one number, which each switch counts down. At zero the game stops.
    """
    stations, drones = efficiency.shape
    efficiency = np.maximum(efficiency, SMALLEST_RATE)
    members = np.maximum(np.arange(drones + 2.0), 1)
    if is_logarithmic(fairness):
        term, scale, offset = np.log(efficiency), np.ones(drones + 2), members * np.log(members)
    else:
        term, scale, offset = efficiency ** (1 - fairness), members ** (fairness - 1), 0 * members
    scale[0] = 0
    station = station.copy()
    own = term[station, np.arange(drones)]
    size = np.bincount(station, minlength=stations)
    total = np.bincount(station, weights=own, minlength=stations).astype(np.float64)
    threshold = _SMALLEST_GAIN * (scale[size] @ np.abs(total) + offset[-1])
    left = np.array([np.iinfo(np.int64).max]) if switches_left is None else switches_left
    _switch(station, size, total, np.ascontiguousarray(term), scale, offset, threshold, left)
    return station


@compiled
def _switch(
    station: Ints,
    size: Ints,
    total: Floats,
    term: Floats,
    scale: Floats,
    offset: Floats,
    threshold: float,
    left: Ints,
) -> None:
    """Lines 12 to 18: each drone in turn makes its best switch, (24), if that passes (23)."""

    def worth(members: int, terms: float) -> float:
        return scale[members] * terms - offset[members]  # type: ignore[no-any-return]

    stable = False
    while not stable:
        stable = True
        for n in range(len(station)):
            m = best = station[n]
            leaving = worth(size[m] - 1, total[m] - term[m, n]) - worth(size[m], total[m])
            most = threshold
            for j in range(len(size)):
                joining = worth(size[j] + 1, total[j] + term[j, n]) - worth(size[j], total[j])
                if j != m and leaving + joining > most:
                    best, most = j, leaving + joining
            if best != m:
                if not left[0]:
                    return
                left[0] -= 1
                size[m], total[m] = size[m] - 1, total[m] - term[m, n]
                size[best], total[best] = size[best] + 1, total[best] + term[best, n]
                station[n], stable = best, False
