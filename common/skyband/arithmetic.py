"""Operations for kernels, written so that the compiler can run them on several numbers at once.

With the C library's logarithm or sine a loop takes one at a time, and five times as long.
"""

import math

import numpy as np

from skyband.compiled import inner
from skyband.units import Floats

_LOG_2 = math.log(2)
_ROOT_2 = math.sqrt(2)
_ATANH_SERIES = tuple(2 / odd for odd in range(1, 20, 2))
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(7, -1, -1))


@inner()
def log_of_sum(one: float, x: float) -> float:
    """log(one + x) to the last digit or two, where `one` is 0 or 1 and the sum is positive.

    With 2^e the power of two nearest to y, log y = e log 2 + 2 atanh((y − 2^e) / (y + 2^e)).
    """
    biased_exponent = np.float64((one + x) * _ROOT_2).view(np.int64) >> 52
    nearest = np.int64(biased_exponent << 52).view(np.float64)
    s = (x + (one - nearest)) / (x + (one + nearest))
    # In pairs, by Estrin's scheme, so that the processor need not wait for each term in turn.
    c, t = _ATANH_SERIES, s * s
    t2, t4 = t * t, (t * t) * (t * t)
    low = (c[1] + c[2] * t) + (c[3] + c[4] * t) * t2
    high = (c[5] + c[6] * t) + (c[7] + c[8] * t) * t2
    series = c[0] + t * (low + (high + c[9] * t4) * t4)
    return np.int32(biased_exponent - 1023) * _LOG_2 + s * series


@inner()
def exp_of(x: float) -> float:
    """e^x for x within ±700, to about |x| units of the last digit."""
    twos = np.rint(x * (1 / _LOG_2))
    rest, series = x - twos * _LOG_2, 0.0
    for coefficient in _EXP_SERIES:
        series = series * rest + coefficient
    power: float = series * np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64)
    return power


@inner()
def cos_and_sin(turns: float) -> tuple[float, float]:
    """Of 2π times a number, to about 10⁻¹⁵: a series at a quarter of the angle, doubled twice."""
    x = (turns - np.rint(turns)) * (math.pi / 2)
    series = 0.0
    for coefficient in _SINE_SERIES:
        series = series * (x * x) + coefficient
    sine = x * series
    cos, sin = 1 - 2 * sine * sine, 2 * sine * math.sqrt(1 - sine * sine)
    return 1 - 2 * sin * sin, 2 * sin * cos


@inner(reorder=True)
def dot(a: Floats, b: Floats) -> float:
    """The inner product of two [N] arrays, summed in whatever order is fastest."""
    total = 0.0
    for n in range(len(a)):
        total += a[n] * b[n]
    return total
