"""NumPy's PCG64 stream in a kernel, bit for bit. NumPy is slow to seed the many a slot needs."""

import numpy as np
from numpy.typing import NDArray

from skyband.compiled import inner

_U = np.uint64
_HALF, _LOW = _U(32), _U(0xFFFFFFFF)
_MULTIPLIER_HIGH, _MULTIPLIER_LOW = _U(0x2360ED051FC65DA4), _U(0x4385DF649FCCF645)

Stream = tuple[np.uint64, np.uint64, np.uint64, np.uint64]
"""The halves of a 128-bit state, high first, and those of its increment."""


@inner()
def seeded(seed: np.uint64, pool: NDArray[np.uint64]) -> Stream:
    """Hash a seed as `SeedSequence` does. `pool` is scratch space for eight numbers."""
    constant = _U(0x43B0D7E5)
    for k in range(4):
        word = (seed >> (_HALF * _U(k))) & _LOW if k < 2 else _U(0)
        pool[k], constant = _hashed(word, constant, _U(0x931E8875))
    for source in range(4):
        for k in range(4):
            if k != source:
                word, constant = _hashed(pool[source], constant, _U(0x931E8875))
                mixed = (_U(0xCA01F9DD) * pool[k] - _U(0x4973F715) * word) & _LOW
                pool[k] = mixed ^ (mixed >> _U(16))
    constant = _U(0x8B51F9DD)
    for k in range(4):
        low, constant = _hashed(pool[2 * k % 4], constant, _U(0x58F38DED))
        high, constant = _hashed(pool[(2 * k + 1) % 4], constant, _U(0x58F38DED))
        pool[4 + k] = low | (high << _HALF)
    plus_high, plus_low = (pool[6] << _U(1)) | (pool[7] >> _U(63)), (pool[7] << _U(1)) | _U(1)
    low = plus_low + pool[5]
    return advanced((plus_high + pool[4] + _U(low < plus_low), low, plus_high, plus_low))


@inner()
def advanced(stream: Stream) -> Stream:
    """The stream one step later."""
    high, low, plus_high, plus_low = stream
    a, b, c, d = low >> _HALF, low & _LOW, _MULTIPLIER_LOW >> _HALF, _MULTIPLIER_LOW & _LOW
    middle = a * d + ((b * d) >> _HALF)
    carried = a * c + (middle >> _HALF) + (((middle & _LOW) + b * c) >> _HALF)
    high = high * _MULTIPLIER_LOW + low * _MULTIPLIER_HIGH + carried
    low = low * _MULTIPLIER_LOW + plus_low
    return high + plus_high + _U(low < plus_low), low, plus_high, plus_low


@inner()
def output(stream: Stream) -> np.uint64:
    """The 64 random bits of the stream's present state."""
    folded, turn = stream[0] ^ stream[1], stream[0] >> _U(58)
    return (folded >> turn) | (folded << ((_U(64) - turn) & _U(63)))


@inner()
def _hashed(word: np.uint64, constant: np.uint64, factor: np.uint64) -> tuple[np.uint64, np.uint64]:
    following = (constant * factor) & _LOW
    word = ((word ^ constant) * following) & _LOW
    return word ^ (word >> _U(16)), following
