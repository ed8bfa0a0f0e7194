"""From numbers between −1 and 1 to an operator's decisions. Every such action is lawful."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from skyband.errors import InputError, suggest
from skyband.plugins.guard import real_numbers
from skyband.radio.channel import Channel
from skyband.units import Floats

CONTROLS = ("bidding", "placement", "power")
"""In the order that their parts have in an action and in the standard observation."""

_POWER_RANGE_DB = 40.0


class Decisions(NamedTuple):
    """What an agent decides for one slot. What is None is left to the scenario.

    Attributes:
        bid_factors: The factors on its drones' prices, and on their demands.
        target_m: [U, 3], where its UAV stations should fly, in metres.
        psd_mw_per_mhz: [M], each station's power spectral density on the licensed band.
    """

    bid_factors: tuple[float, float] | None = None
    target_m: Floats | None = None
    psd_mw_per_mhz: Floats | None = None

    def over(self, others: "Decisions") -> "Decisions":
        """These decisions, with the others' wherever these have none."""
        pairs = zip(self, others, strict=True)
        return Decisions._make(theirs if ours is None else ours for ours, theirs in pairs)


def in_order(controls: str | Iterable[str]) -> tuple[str, ...]:
    """One control or several, checked and in the order of `CONTROLS`."""
    named = [controls] if isinstance(controls, str) else list(controls)
    for name in named:
        if name not in CONTROLS:
            raise InputError(f"unknown control {name!r}; {suggest(str(name), CONTROLS)}")
    if not named:
        raise InputError(f"an agent needs something to control: {', '.join(CONTROLS)}")
    return tuple(name for name in CONTROLS if name in named)


def action_size(controls: tuple[str, ...], stations: int, uav_stations: int) -> int:
    """How many numbers an action has."""
    sizes = {"bidding": 2, "placement": 3 * uav_stations, "power": stations}
    return sum(sizes[name] for name in controls)


def decide(controls: tuple[str, ...], action: Any, channel: Channel) -> Decisions:
    """Turn an action into decisions.

    An action has a part for each control, in this order:

    - `bidding` has two numbers $(a, b)$. The operator bids as if its drones' prices were $10^a$
      times, and their demands $1 + b$ times, what they are.
    - `placement` has three numbers $u$ for each UAV station. Its target is $x + u v T$, for its
      place $x$, its top speed $v$ and the slot's length $T$.
    - `power` has one number $a$ for each station, which sends $20 (1 - a)$ dB below its highest.

    Args:
        controls: What the agent controls, from `in_order`.
        action: Numbers from −1 to 1. One outside that range counts as its end, as an agent's
            unbounded output expects.
        channel: The operator's channel.

    Raises:
        InputError: If the action has the wrong size, or holds NaN.
    """
    stations = channel.stations
    size = action_size(controls, len(stations), int(np.count_nonzero(stations.is_uav)))
    rest = _within_range(action, size)
    bid_factors = target_m = psd = None
    if "bidding" in controls:
        (price, demand), rest = rest[:2].tolist(), rest[2:]
        bid_factors = 10**price, 1 + demand
    if "placement" in controls:
        now_m = stations.position_m[stations.is_uav]
        heading, rest = rest[: now_m.size].reshape(-1, 3), rest[now_m.size :]
        target_m = now_m + heading * (channel.station_speed_mps * channel.slot_s)
    if "power" in controls:
        psd = stations.max_psd_mw_per_mhz * 10 ** ((rest - 1) * (_POWER_RANGE_DB / 20))
    return Decisions(bid_factors, target_m, psd)


def _within_range(action: Any, size: int) -> Floats:
    """In single precision, so that an exported agent acts as it did in training."""
    numbers = real_numbers("an action's numbers", action)
    if numbers.size != size:
        raise InputError(f"an action has {size} numbers, but got the shape {numbers.shape}")
    single = np.minimum(np.maximum(numbers.ravel(), -1.0), 1.0).astype(np.float32, copy=False)
    if np.count_nonzero(np.isnan(single)):
        raise InputError("an action holds NaN")
    double: Floats = single.astype(np.float64)
    return double
