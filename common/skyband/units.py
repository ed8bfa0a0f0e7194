"""Array types and the conversions between units."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

HZ_PER_MHZ = 1_000_000
BITS_PER_MBIT = 1_000_000
TICKS_PER_CREDIT = 1_000_000

TOLERANCE = 1e-6
"""How far, relatively, a rate or a time may miss its mark and still count as meeting it."""


def to_hz(mhz: float) -> int:
    """A bandwidth as the nearest whole number of hertz."""
    return round(mhz * HZ_PER_MHZ)


def to_ticks(price_per_mhz: float) -> int:
    """A price as a whole number of millionths of a credit per MHz."""
    return round(price_per_mhz * TICKS_PER_CREDIT)


def to_slots(seconds: float, slot_s: float) -> int:
    """The fewest slots that last so long."""
    return math.ceil(seconds / slot_s * (1 - 1e-12))


def from_db(db: float) -> float:
    """A level in dB as a linear ratio, or one in dBm as milliwatts."""
    return float(10 ** (db / 10))


def cost(price_ticks: int, hz: int) -> float:
    """The credits that `hz` cost at a price."""
    return price_ticks * hz / (TICKS_PER_CREDIT * HZ_PER_MHZ)
