"""The constraints on a plan. Each refusal names the drone or station, and the value.

They bear their names in the paper's problem (13). C1, that every request is met, is an aim and not
a rule. A plan gives each drone one station index on each band, so C5 and C6, that a drone has a
station or not, hold by construction.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband import limits
from skyband.compiled import pure
from skyband.errors import ConstraintError
from skyband.radio.channel import Channel
from skyband.radio.plan import NO_STATION, Demand, Links, Plan
from skyband.units import Bools, Floats, Ints

_ROUNDING = 1e-5  # relative: what a few steps in single precision can add


def check_plan(channel: Channel, plan: Plan, award_hz: int) -> None:
    r"""Check a whole plan against its channel.

    | Name | Rule |
    |---|---|
    | C7 | Each station's PSD has $0 \le p_m \le p_m^\text{max}$, with no tolerance. |
    | C2 | Each drone has exactly one licensed station. |
    | (9) | A station's drones have $b_n \ge 0$ licensed hertz, and $\sum_n b_n \le B$, its band. |
    | C4 | A drone's unlicensed station is a UAV station. With none it has no unlicensed hertz. |
    | C3 | The drones have $q_n \ge 0$ unlicensed hertz, and $\sum_n q_n \le Q$, the award. |
    | memory | The memory has at most 1 MiB. |
    | targets | Each UAV station's target is finite. |

    Args:
        channel: The operator's channel.
        plan: Its plan.
        award_hz: The unlicensed hertz $Q$ that it may use.

    Raises:
        ConstraintError: For the first rule that the plan breaks.
    """
    check_power(channel, plan.psd_mw_per_mhz)
    check_association(channel, plan.licensed.station)
    check_shares(channel, plan.licensed)
    _check_unlicensed(channel, plan.unlicensed)
    check_award(plan, award_hz)
    check_memory(plan.memory)
    if plan.target_m is not None:
        check_targets(channel, plan.target_m)


def check_power(channel: Channel, psd: Floats) -> None:
    """C7: each of [M] PSDs, in mW/MHz, lies between 0 and its station's highest."""
    stations = channel.stations
    _check_length("C7", "PSDs", psd, len(stations), "stations")
    if (m := _first_above(psd, stations.max_psd_mw_per_mhz)) >= 0:
        highest = stations.max_psd_mw_per_mhz[m]
        detail = f"station {stations.ids[m]} has a PSD of {psd[m]} mW/MHz, outside 0 to {highest}"
        if highest < psd[m] <= highest * (1 + _ROUNDING):
            detail += (
                "; that looks like rounding, as by float32 or through dB, so cap it in float64: "
                "np.minimum(psd, channel.stations.max_psd_mw_per_mhz)"
            )
        raise ConstraintError("C7", detail)


def check_association(channel: Channel, station: Ints) -> None:
    """C2: each of [N] licensed stations is the index of one of the operator's."""
    _check_length("C2", "licensed stations", station, len(channel.drones), "drones")
    if (n := _first_outside(station, len(channel.stations) - 1)) >= 0:
        raise ConstraintError(
            "C2",
            f"drone {channel.drones.ids[n]} has licensed station {station[n]}, "
            f"outside 0 to {len(channel.stations) - 1}",
        )


def check_shares(channel: Channel, links: Links) -> None:
    """A station's drones share one band, as in (9), though the shares need not be equal."""
    _check_bandwidths("(9)", "licensed", channel, links.hz, channel.licensed_hz)
    m, used = _first_overfull(links.station, links.hz, len(channel.stations), channel.licensed_hz)
    if m >= 0:
        raise ConstraintError(
            "(9)",
            f"station {channel.stations.ids[m]} hands out {used} Hz, "
            f"over the licensed band of {channel.licensed_hz} Hz",
        )


def check_award(plan: Plan, award_hz: int) -> None:
    """C3: the unlicensed hertz add up to at most the award."""
    if (used := int(np.add.reduce(plan.unlicensed.hz))) > award_hz:
        raise ConstraintError(
            "C3", f"the plan hands out {used} unlicensed Hz, over the {award_hz} Hz that it may use"
        )


def check_memory(memory: bytes) -> None:
    """The memory is within its limit."""
    if len(memory) > limits.MEMORY_BYTES:
        raise ConstraintError(
            "memory", f"it has {len(memory):,} bytes, over the limit of {limits.MEMORY_BYTES:,}"
        )


def check_targets(channel: Channel, target_m: Floats) -> None:
    """A target outside the volume is lawful: the station flies to the nearest point inside."""
    stations = channel.stations
    if target_m.shape != (len(stations), 3):
        raise ConstraintError(
            "targets",
            f"they are x, y and z for each of {len(stations)} stations (or in Python, of its "
            f"{np.count_nonzero(stations.is_uav)} UAV stations), "
            f"but have the shape {target_m.shape}",
        )
    if (m := _first(stations.is_uav & ~np.isfinite(target_m).all(axis=1))) is not None:
        raise ConstraintError(
            "targets",
            f"station {stations.ids[m]} has the target {target_m[m].tolist()}; "
            "to hover, name its own position",
        )


def check_demand(channel: Channel, demand: Demand) -> None:
    """A strategy's own demand has a lawful figure for each drone."""
    for what, figures in (("hertz", demand.hz), ("prices", demand.price_per_mhz)):
        if figures is not None:
            _check_length("demand", what, figures, len(channel.drones), "drones")
            if (n := _first(~(np.isfinite(figures) & (figures >= 0)))) is not None:
                raise ConstraintError(
                    "demand",
                    f"its {what} are finite and not negative, "
                    f"but drone {channel.drones.ids[n]} has {figures[n]}",
                )
    if demand.station is not None:
        _check_uav_stations(channel, demand.station)


def _check_uav_stations(channel: Channel, station: Ints) -> None:
    ids = channel.drones.ids
    _check_length("C4", "unlicensed stations", station, len(ids), "drones")
    if (n := _first_on_no_uav(station, channel.stations.is_uav)) >= 0:
        raise ConstraintError(
            "C4", f"drone {ids[n]} has unlicensed station {station[n]}, which is not a UAV station"
        )


def _check_unlicensed(channel: Channel, links: Links) -> None:
    ids, station = channel.drones.ids, links.station
    _check_uav_stations(channel, station)
    _check_bandwidths("C3", "unlicensed", channel, links.hz, channel.unlicensed_hz)
    if (n := _first_unserved(station, links.hz)) >= 0:
        raise ConstraintError(
            "C4", f"drone {ids[n]} has {links.hz[n]} unlicensed Hz but no unlicensed station"
        )


def _check_bandwidths(constraint: str, band: str, channel: Channel, hz: Ints, most: int) -> None:
    _check_length(constraint, f"{band} bandwidths", hz, len(channel.drones), "drones")
    if (n := _first_outside(hz, most)) >= 0:
        raise ConstraintError(
            constraint, f"drone {channel.drones.ids[n]} has {hz[n]} {band} Hz, outside 0 to {most}"
        )


def _check_length(constraint: str, what: str, array: NDArray[Any], count: int, of: str) -> None:
    if array.shape != (count,):
        has = len(array) if array.ndim == 1 else f"an array of shape {array.shape} as"
        raise ConstraintError(constraint, f"the plan has {has} {what} for {count} {of}")


def _first(broken: NDArray[np.bool_]) -> int | None:
    return int(broken.argmax()) if np.count_nonzero(broken) else None


# Each of these gives the first index that breaks its rule, or −1.
@pure
def _first_above(values: Floats, highest: Floats) -> int:
    for k in range(len(values)):
        if not 0 <= values[k] <= highest[k]:
            return k
    return -1


@pure
def _first_outside(values: Ints, highest: int) -> int:
    for k in range(len(values)):
        if not 0 <= values[k] <= highest:
            return k
    return -1


@pure
def _first_overfull(station: Ints, hz: Ints, stations: int, band_hz: int) -> tuple[int, int]:
    """With what that station hands out. Every index must be a station's."""
    used = np.zeros(stations, np.int64)
    for n in range(len(station)):
        used[station[n]] += hz[n]
    for m in range(stations):
        if used[m] > band_hz:
            return m, used[m]
    return -1, 0


@pure
def _first_on_no_uav(station: Ints, is_uav: Bools) -> int:
    for n in range(len(station)):
        if station[n] != NO_STATION and not (0 <= station[n] < len(is_uav) and is_uav[station[n]]):
            return n
    return -1


@pure
def _first_unserved(station: Ints, hz: Ints) -> int:
    for n in range(len(station)):
        if station[n] == NO_STATION and hz[n] > 0:
            return n
    return -1
