"""An operator's decisions for one slot. A plan holds no results: the oracle scores it."""

from dataclasses import dataclass

import numpy as np

from skyband.units import Floats, Ints

NO_STATION = -1


@dataclass(frozen=True, eq=False)
class LicensedPlan:
    """What a strategy returns."""

    psd_mw_per_mhz: Floats  # [M]
    station: Ints  # [N]
    hz: Ints | None = None  # [N]; None takes the equal shares of (9)


@dataclass(frozen=True, eq=False)
class Links:
    """Each drone's station and bandwidth on one band."""

    station: Ints  # [N], or NO_STATION
    hz: Ints  # [N]

    @classmethod
    def unused(cls, drones: int) -> "Links":
        return cls(np.full(drones, NO_STATION), np.zeros(drones, np.int64))


@dataclass(frozen=True, eq=False)
class Plan:
    psd_mw_per_mhz: Floats  # [M], on the licensed band
    licensed: Links
    unlicensed: Links

    @classmethod
    def silent(cls, stations: int, drones: int) -> "Plan":
        """What is recorded for an operator that took no part in a slot."""
        return cls(np.zeros(stations), Links.unused(drones), Links.unused(drones))
