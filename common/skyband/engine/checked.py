"""What a strategy or a placement returned, as arrays of our own that break no constraint."""

from typing import Any

import numpy as np

from skyband.errors import InputError
from skyband.plugins.guard import real_numbers, whole_numbers
from skyband.radio import constraints
from skyband.radio.channel import Channel
from skyband.radio.plan import Demand, LicensedPlan, Links
from skyband.units import Floats


def checked_licensed(channel: Channel, plan: object) -> LicensedPlan:
    """A copy of a user's plan. Raises `InputError` or `ConstraintError` for its first mistake."""
    if not isinstance(plan, LicensedPlan):
        raise InputError(f"a strategy returns a skyband.LicensedPlan, not {type(plan).__name__}")
    if not isinstance(plan.memory, bytes | bytearray | memoryview):
        raise InputError(
            f"a plan's memory is bytes, not {type(plan.memory).__name__}; "
            "encode it, as with json.dumps(data).encode() or array.tobytes()"
        )
    psd = real_numbers("PSDs", plan.psd_mw_per_mhz).astype(np.float64)
    station, memory = whole_numbers("station indices", plan.station), bytes(plan.memory)
    constraints.check_power(channel, psd)
    constraints.check_association(channel, station)
    constraints.check_memory(memory)
    hz = None if plan.hz is None else whole_numbers("bandwidths", plan.hz)
    if hz is not None:
        constraints.check_shares(channel, Links(station, hz))
    return LicensedPlan(psd, station, hz, memory, plan.demand, plan.target_m)


def checked_demand(channel: Channel, given: object) -> Demand | None:
    """A copy of a plan's `demand`, if it has one. It raises as `checked_licensed` does."""
    if given is None:
        return None
    if not isinstance(given, Demand):
        raise InputError(f"a plan's demand is a skyband.Demand, not {type(given).__name__}")
    hz, price, station = given.hz, given.price_per_mhz, given.station
    demand = Demand(
        None if hz is None else whole_numbers("a demand's hertz", hz),
        None if price is None else real_numbers("a demand's prices", price).astype(np.float64),
        None if station is None else whole_numbers("a demand's stations", station),
    )
    constraints.check_demand(channel, demand)
    return demand


def checked_targets(channel: Channel, given: Any) -> Floats | None:
    """[M, 3], in metres, from targets for every station or for the UAV stations alone."""
    if given is None:
        return None
    is_uav, target_m = channel.stations.is_uav, channel.stations.position_m.copy()
    given = real_numbers("targets", given).astype(np.float64)
    if given.shape != (np.count_nonzero(is_uav), 3):
        constraints.check_targets(channel, given)
        given = given[is_uav]
    target_m[is_uav] = given
    constraints.check_targets(channel, target_m)
    return target_m
