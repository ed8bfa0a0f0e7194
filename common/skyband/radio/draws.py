"""Random numbers that are a pure function of a key, on any machine."""

import json
import math
from hashlib import blake2b

import numpy as np

from skyband.units import Floats


def derive_seed(*key: int | str) -> int:
    """A 64-bit seed for one purpose. It is a one-way hash of the key."""
    return int.from_bytes(blake2b(json.dumps(key).encode(), digest_size=8).digest(), "little")


def uniform(shape: tuple[int, ...], *key: int | str) -> Floats:
    """Draws in the open interval (0, 1). Adding rows leaves the earlier rows as they were.

    NumPy promises a stable stream for its bit generators but not for its distributions, and a
    stored run must meet the same gains under any later NumPy.
    """
    bits = np.random.PCG64(derive_seed(*key)).random_raw(math.prod(shape))
    # The top 52 bits become the fraction of a number from 1 to 2, in place.
    bits >>= np.uint64(12)
    bits |= np.float64(1).view(np.uint64)
    draws = bits.view(np.float64)
    draws -= 1 - 2.0**-53
    return draws.reshape(shape)
