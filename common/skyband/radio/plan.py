"""An operator's decisions for one slot. A plan holds no results: the oracle scores it."""

from dataclasses import dataclass

import numpy as np

from skyband.readonly import quick
from skyband.units import Floats, Ints

NO_STATION = -1


@dataclass(frozen=True, eq=False)
class Demand:
    """What a strategy wants of the shared band for each of N drones. The bidding rule acts on it.

    What is None stays as the paper has it.

    Attributes:
        hz: [N], the whole hertz that each drone asks for. The paper asks for what would meet the
            rest of its request.
        price_per_mhz: [N], the most that it would pay, in credits. With None it is the drone's
            value times its efficiency on the shared band.
        station: [N], the UAV station that would serve it, as an index, or −1. The paper's is its
            strongest.
    """

    hz: Ints | None = None
    price_per_mhz: Floats | None = None
    station: Ints | None = None


@quick
@dataclass(frozen=True, eq=False)
class LicensedPlan:
    """What a strategy returns, for a channel of M stations and N drones.

    Attributes:
        psd_mw_per_mhz: [M], each station's power spectral density, from 0 to its
            `max_psd_mw_per_mhz`. That limit is exact, so work in float64: float32 may round above
            it.
        station: [N], each drone's station, as an index.
        hz: [N], each drone's whole hertz of its station's band. A station may hand out up to
            `channel.licensed_hz`. With None its drones get equal shares.
        memory: Bytes that come back as the next slot's `channel.memory`, at most 1 MiB.
        demand: What to ask of the shared band, in place of the paper's demand.
        target_m: [M, 3], where the stations should fly, in metres, in place of what `placement`
            says. A macro station's row is ignored, and all of those may be left out.
    """

    psd_mw_per_mhz: Floats
    station: Ints
    hz: Ints | None = None
    memory: bytes = b""
    demand: Demand | None = None
    target_m: Floats | None = None


@quick
@dataclass(frozen=True, eq=False)
class Links:
    """Each of N drones' station and bandwidth on one band.

    Attributes:
        station: [N], its station, as an index, or −1 for none.
        hz: [N], its whole hertz.
    """

    station: Ints
    hz: Ints

    @classmethod
    def unused(cls, drones: int) -> "Links":
        """For so many drones, none of which has a link."""
        return cls(np.full(drones, NO_STATION), np.zeros(drones, np.int64))


@quick
@dataclass(frozen=True, eq=False)
class Plan:
    """All that an operator decided in a slot, for M stations and N drones.

    Attributes:
        psd_mw_per_mhz: [M], each station's power spectral density on the licensed band.
        licensed: Each drone's station and hertz on that band.
        unlicensed: The same on the shared band.
        memory: Bytes that come back with the next slot's channel.
        target_m: [M, 3], where the stations should fly, in metres. With None they hover.
    """

    psd_mw_per_mhz: Floats
    licensed: Links
    unlicensed: Links
    memory: bytes = b""
    target_m: Floats | None = None

    @classmethod
    def silent(cls, stations: int, drones: int) -> "Plan":
        """What is recorded for an operator that took no part in a slot."""
        return cls(np.zeros(stations), Links.unused(drones), Links.unused(drones))
