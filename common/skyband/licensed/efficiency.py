"""Shannon's efficiency of every licensed link, compiled, for each iteration of Algorithm 1."""

import math

from skyband.arithmetic import log_of_sum
from skyband.compiled import inner
from skyband.units import Floats

_BITS_PER_NAT = 1 / math.log(2)


@inner()
def fill_efficiency(efficiency: Floats, snr: Floats, level: Floats, per_drone: Floats) -> None:
    """In bit/s/Hz, [M, N]. `snr` is at full power, and `level` is each station's part of that."""
    # Total minus own would cancel to nothing for a drone on top of its station, so the strongest
    # signal is kept apart from the rest.
    stations, drones = snr.shape
    strongest, rest = per_drone[0], per_drone[1]
    for n in range(drones):
        strongest[n] = rest[n] = 0.0
    for m in range(stations):
        power = level[m]
        for n in range(drones):
            signal, before = power * snr[m, n], strongest[n]
            rest[n] += signal if signal < before else before
            strongest[n] = before if signal < before else signal
    for m in range(stations):
        power = level[m]
        for n in range(drones):
            signal = power * snr[m, n]
            sinr = signal / (1 + rest[n] + (strongest[n] - signal))
            efficiency[m, n] = log_of_sum(1.0, sinr) * _BITS_PER_NAT
