"""Array types and the conversions between units."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

HZ_PER_MHZ = 1_000_000
TICKS_PER_CREDIT = 1_000_000


def to_hz(mhz: float) -> int:
    return round(mhz * HZ_PER_MHZ)


def to_ticks(price_per_mhz: float) -> int:
    """A price as a whole number of millionths of a credit per MHz."""
    return round(price_per_mhz * TICKS_PER_CREDIT)


def from_db(db: float) -> float:
    return float(10 ** (db / 10))


def cost(price_ticks: int, hz: int) -> float:
    """The credits that `hz` cost at a price."""
    return price_ticks * hz / (TICKS_PER_CREDIT * HZ_PER_MHZ)
