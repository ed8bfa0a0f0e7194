"""All that one operator knows of one slot."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from skyband.radio.link import LinkCurve
from skyband.radio.plan import NO_STATION
from skyband.radio.queues import Queues
from skyband.radio.wifi import WifiProtection
from skyband.readonly import ReadOnlyArrays, nothing, quick
from skyband.units import Floats, Ints

_FRESH = {"last_station": NO_STATION, "pause_s": 0.0, "backlog_bits": 0.0, "ground": False}


@quick
@dataclass(frozen=True, eq=False)
class Stations(ReadOnlyArrays):
    """An operator's M stations, macro ones first. `len` gives M.

    Attributes:
        ids: Their names.
        is_uav: [M], true for a UAV station. Only those may use the unlicensed band.
        position_m: [M, 3], east, north and up, in metres.
        max_psd_mw_per_mhz: [M], the highest power spectral density (PSD) on the licensed band.
        unlicensed_psd_mw_per_mhz: [M], the PSD on the shared band, after any lowering for Wi-Fi.
            It is 0 for a macro station.
        site: The id of each one's site. Only the sectors of one mast share it.
        azimuth_deg: [M], the bearing of a sector, clockwise from north; NaN for any other station.
        backhaul_mbps: [M], the most that it can send on both bands together; infinite if unlimited.
    """

    ids: tuple[str, ...]
    is_uav: NDArray[np.bool_]
    position_m: Floats
    max_psd_mw_per_mhz: Floats
    unlicensed_psd_mw_per_mhz: Floats
    site: tuple[str, ...] = ()
    azimuth_deg: Floats = nothing(np.float64)
    backhaul_mbps: Floats = nothing(np.float64)

    def __post_init__(self) -> None:
        if not self.site:
            object.__setattr__(self, "site", self.ids)
            object.__setattr__(self, "azimuth_deg", np.full(len(self.ids), np.nan))
        if not len(self.backhaul_mbps):
            object.__setattr__(self, "backhaul_mbps", np.full(len(self.ids), np.inf))
        super().__post_init__()

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def limited(self) -> bool:
        """Whether any backhaul has a limit."""
        return bool(self.backhaul_mbps.min() < np.inf)


@quick
@dataclass(frozen=True, eq=False)
class Drones(ReadOnlyArrays):
    """An operator's N drones and their requests. `len` gives N, which may be 0.

    Attributes:
        ids: Their names. A drone keeps its name from slot to slot, but not always its index.
        position_m: [N, 3], east, north and up, in metres.
        required_mbps: [N], the rate that each asks for. With `traffic` it is the least constant
            rate that would send every queued packet by its deadline.
        value: [N], what its rate is worth, in credits per Mbit/s. Higher means priority.
        last_station: [N], the licensed station that it last had, as an index, or −1 for none.
        pause_s: [N], what remains of its last handover's pause.
        backlog_bits: [N], the unsent bits in its queue; 0 with no `traffic`.
        ground: [N], true for a person's phone. It has no unlicensed gain, and so does not bid.
    """

    ids: tuple[str, ...]
    position_m: Floats
    required_mbps: Floats
    value: Floats
    last_station: Ints = nothing(np.int64)
    pause_s: Floats = nothing(np.float64)
    backlog_bits: Floats = nothing(np.float64)
    ground: NDArray[np.bool_] = nothing(np.bool_)

    def __post_init__(self) -> None:
        fields, count = vars(self), len(self.ids)
        for name, fresh in _FRESH.items():
            if len(fields[name]) != count:
                fields[name] = np.full(count, fresh)
        super().__post_init__()

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True)
class Reports:
    r"""How the gains that an operator is given differ from the true ones, if at all.

    In dB, the gain that is reported in slot $t$ is

    $$\hat g(t) = g(t - D) + e(t), \qquad e(t) \sim \mathcal{N}(0, \sigma^2).$$

    No report is from before its drone appeared. A plan is always scored at the true gains. The
    paper's operators know those, and the other figures of a channel are always true.

    Attributes:
        fading: Whether $g$ holds the small-scale fading, or only its mean.
        delay_slots: $D$: how old a report is.
        error_db: $\sigma$: the deviation of the error, which is drawn for each link, band and slot.
        fading_db: The deviation of the fading itself, on a link in line of sight.
    """

    fading: bool = True
    delay_slots: int = 0
    error_db: float = 0.0
    fading_db: float = 0.0

    @property
    def exact(self) -> bool:
        """Whether the reported gains are the true ones."""
        return (self.fading or not self.fading_db) and not (self.delay_slots or self.error_db)


@quick
@dataclass(frozen=True)
class Budget:
    """An operator's credits in one slot.

    The balance in slot $t$ is $W_t = W_{t-1} - x_{t-1} + y$, for the last payment $x_{t-1}$ and the
    income $y$, from $W_0 = C + y$ with the opening credits $C$. Bids are trimmed to what it buys,
    so no payment exceeds it. There is no debt and no interest. The paper's operators have no
    budget.

    Attributes:
        balance: What it may pay in this slot, with the slot's income.
        credits: What it had when the run began.
        income_per_slot: What it gains at each slot's start.
        slots: How many slots the run has.
        slots_left: How many of them are still to be played, this one included.
    """

    balance: float
    credits: float
    income_per_slot: float
    slots: int
    slots_left: int


@quick
@dataclass(frozen=True, eq=False)
class Channel(ReadOnlyArrays):
    """All that one operator knows of one slot. Its arrays are read-only.

    It is what a strategy or a placement is handed. Station $m$, sending at $p_m$ mW/MHz, reaches
    drone $n$ with $p_m g_{mn}$ mW/MHz. Every other station of the operator interferes with that on
    the licensed band, and none on the shared band. `skyband.radio.rates.rates` gives the equations.

    Attributes:
        stations: Its M stations.
        drones: Its N drones.
        licensed_gains: [M, N], linear power gains on its own band, as they were reported.
        unlicensed_gains: [M, N], the same on the shared band; a macro station's row is zero.
        noise_mw_per_mhz: The noise on both bands.
        licensed_hz: Its own band. Each station reuses all of it.
        unlicensed_hz: The whole shared band.
        floor_mbps: A drone below this rate counts as starved.
        seed: For a strategy's own random draws in this slot, so that a run replays.
        memory: What came with its last scored plan. Empty at first.
        slot: The slot's number, from 0.
        slot_s: Its length.
        link: The curve that turns a SINR into bit/s/Hz.
        reports: How far the gains can be trusted.
        queues: The packets that wait for its drones, or None if it has no `traffic`.
        handover_s: For how long a drone that changes its licensed station has no licensed rate.
        station_speed_mps: How fast a UAV station flies to its target; 0 if it cannot move.
        volume_m: [3, 2], the lowest and highest x, y and z that a station may fly to.
        interference: `full`, or `load` if a station interferes only in proportion to the share
            of its band that it hands out.
        wifi: What lowers its stations' unlicensed PSD, or None if nothing does.
        budget: Its credits, or None if they are unlimited.
    """

    stations: Stations
    drones: Drones
    licensed_gains: Floats
    unlicensed_gains: Floats
    noise_mw_per_mhz: float
    licensed_hz: int
    unlicensed_hz: int
    floor_mbps: float
    seed: int
    memory: bytes = b""
    slot: int = 0
    slot_s: float = 0.1
    link: LinkCurve = LinkCurve()
    reports: Reports = Reports()
    queues: Queues | None = None
    handover_s: float = 0.0
    station_speed_mps: float = 0.0
    volume_m: Floats = nothing(np.float64, 2)
    interference: str = "full"
    wifi: WifiProtection | None = None
    budget: Budget | None = None
