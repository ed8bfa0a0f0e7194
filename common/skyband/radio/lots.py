"""Random numbers that belong to a drone, whoever else is in the air."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skyband.radio.draws import derive_seed, uniform
from skyband.units import Floats, Ints

Keys = NDArray[np.uint64]

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Lots:
    """Where each of N drones gets its draws.

    An operator's numbered drones come first and read rows of one stream, which is the fastest
    way. Every other drone hashes a key made from its id.
    """

    rows: Ints  # of the numbered drones, rising
    keys: Keys  # of the rest

    @classmethod
    def numbered(cls, drones: int) -> "Lots":
        return cls(np.arange(drones), keys_of(()))

    def draw(self, columns: int, *key: int | str) -> Floats:
        """[N, columns] draws in (0, 1)."""
        count = int(self.rows[-1]) + 1 if len(self.rows) else 0
        draws = uniform((count, columns), *key)
        if count > len(self.rows):
            draws = draws[self.rows]
        if not len(self.keys):
            return draws
        seeds = mix(self.keys ^ np.uint64(derive_seed(*key)))
        return np.vstack([draws, to_uniform(branch(seeds[:, None], np.arange(columns)))])


def keys_of(ids: Iterable[str]) -> Keys:
    return np.array([derive_seed(id_) for id_ in ids], np.uint64)


def branch(keys: Keys, counters: Ints) -> Keys:
    """The output of SplitMix64 at each counter, with each key as its seed."""
    return mix(keys + (counters + 1).astype(np.uint64) * _GOLDEN)


def mix(bits: Keys) -> Keys:
    """The finaliser of SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def to_uniform(bits: Keys) -> Floats:
    draws: Floats = ((bits >> np.uint64(12)) + 0.5) * 2.0**-52
    return draws
