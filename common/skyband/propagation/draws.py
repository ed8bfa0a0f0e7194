"""Random numbers that are a pure function of a key, on any machine."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from skyband.compiled import pure
from skyband.propagation.stream import advanced, output, seeded
from skyband.units import Floats, Ints

Keys = NDArray[np.uint64]

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_SPARE_BITS, _ONE = np.uint64(12), np.float64(1).view(np.uint64)


def derive_seed(*key: int | str) -> int:
    """A 64-bit seed for one purpose. It is a one-way hash of the key."""
    text = f"[{', '.join(map(_as_json, key))}]"
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), "little")


@lru_cache(maxsize=1024, typed=True)
def _as_json(part: int | str) -> str:
    return str(part) if type(part) is int else json.dumps(part)


def uniform(shape: tuple[int, ...], *key: int | str) -> Floats:
    """Draws in the open interval (0, 1). Adding rows leaves the earlier rows as they were.

    NumPy promises a stable stream for its bit generators but not for its distributions, and a
    stored run must meet the same gains under any later NumPy.
    """
    bits = np.random.PCG64(derive_seed(*key)).random_raw(math.prod(shape))
    # The top 52 bits become the fraction of a number from 1 to 2, in place.
    bits >>= _SPARE_BITS
    bits |= _ONE
    draws = bits.view(np.float64)
    draws -= 1 - 2.0**-53
    return draws.reshape(shape)


@dataclass(frozen=True, eq=False)
class DroneDraws:
    """Where each of N drones gets its draws.

    An operator's numbered drones come first and read rows of one stream, which is the fastest
    way. Every other drone hashes a key made from its id.
    """

    rows: Ints  # of the numbered drones, rising
    keys: Keys  # of the rest

    @classmethod
    def numbered(cls, drones: int) -> "DroneDraws":
        """For so many drones, all of them numbered."""
        return cls(np.arange(drones), keys_of(()))

    def among(self, chosen: NDArray[np.bool_]) -> "DroneDraws":
        """For the drones that a mask picks. Each keeps the draws that it had."""
        numbered = len(self.rows)
        return DroneDraws(self.rows[chosen[:numbered]], self.keys[chosen[numbered:]])

    def draw(self, columns: int, *key: int | str, first: int = 0) -> Floats:
        """[N, columns] draws in (0, 1), less the columns before `first`."""
        seed = np.uint64(derive_seed(*key))
        draws = _rows_of_stream(seed, self.rows, columns, first)
        if not len(self.keys):
            return draws
        seeds = mix(self.keys ^ seed)
        return np.vstack([draws, to_uniform(branch(seeds[:, None], np.arange(first, columns)))])


@pure
def _rows_of_stream(seed: np.uint64, rows: Ints, columns: int, first: int) -> Floats:
    """Some rows of what `uniform` gives, from the column `first` on."""
    draws, stream = np.empty((len(rows), columns - first)), seeded(seed, np.empty(8, np.uint64))
    passed = 0
    for n in range(len(rows)):
        for _ in range((rows[n] - passed) * columns + first):
            stream = advanced(stream)
        for m in range(columns - first):
            stream = advanced(stream)
            draws[n, m] = (np.int64(output(stream) >> _SPARE_BITS) + 0.5) * 2.0**-52
        passed = rows[n] + 1
    return draws


def keys_of(ids: Iterable[str]) -> Keys:
    """A 64-bit key for each id."""
    return np.array([derive_seed(id_) for id_ in ids], np.uint64)


def keyed_uniform(keys: Keys, *key: int | str) -> Floats:
    """A draw in (0, 1) for each of `keys`, whatever the others are."""
    return to_uniform(branch(mix(keys ^ np.uint64(derive_seed(*key))), np.zeros(1, np.int64)))


def keyed_normal(keys: Keys, *key: int | str) -> Floats:
    """The same from the standard normal law, by Box and Muller."""
    radius = np.sqrt(-2 * np.log(keyed_uniform(keys, *key, "radius")))
    scores: Floats = radius * np.cos(2 * np.pi * keyed_uniform(keys, *key, "angle"))
    return scores


def branch(keys: Keys, counters: Ints) -> Keys:
    """The output of SplitMix64 at each counter, with each key as its seed."""
    return mix(keys + (counters + 1).astype(np.uint64) * _GOLDEN)


def mix(bits: Keys) -> Keys:
    """The finaliser of SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def to_uniform(bits: Keys) -> Floats:
    """Random bits, as numbers in the open interval (0, 1)."""
    draws: Floats = ((bits >> _SPARE_BITS) + 0.5) * 2.0**-52
    return draws
