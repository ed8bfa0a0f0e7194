"""All that one operator knows of one slot."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband.units import Floats


class _ReadOnly:
    """Locks a dataclass's arrays, so that a strategy cannot change what it is scored on."""

    def __post_init__(self: Any) -> None:
        for field in fields(self):
            if isinstance(array := getattr(self, field.name), np.ndarray):
                array.flags.writeable = False


@dataclass(frozen=True, eq=False)
class Stations(_ReadOnly):
    """An operator's M stations, macro ones first."""

    ids: tuple[str, ...]
    is_uav: NDArray[np.bool_]  # [M]
    position_m: Floats  # [M, 3]
    max_psd_mw_per_mhz: Floats  # [M], on the licensed band
    unlicensed_psd_mw_per_mhz: Floats  # [M], zero for a macro station

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Drones(_ReadOnly):
    """An operator's N drones and their requests."""

    ids: tuple[str, ...]
    position_m: Floats  # [N, 3]
    required_mbps: Floats  # [N]
    value: Floats  # [N], credits per Mbit/s: higher for a priority drone

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Channel(_ReadOnly):
    stations: Stations
    drones: Drones
    licensed_gains: Floats  # [M, N], linear
    unlicensed_gains: Floats  # [M, N], linear; a macro station's row is zero
    noise_mw_per_mhz: float
    licensed_hz: int
    unlicensed_hz: int  # the whole shared band
    floor_mbps: float
    seed: int  # for a strategy's own random draws in this slot
