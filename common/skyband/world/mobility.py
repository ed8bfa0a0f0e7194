"""Where a drone is at any time: on a random straight flight, or on a recorded track."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skyband.compiled import pure
from skyband.propagation.wrap import Wrap
from skyband.readers.packed import STEPS_PER_UNIT
from skyband.readers.sources import TrackFile, loaded
from skyband.scenario.schema import Scenario
from skyband.units import Floats


@dataclass(frozen=True, eq=False)
class Flights:
    r"""N drones that fly straight at constant speed, and bounce off the volume's walls.

    Along an axis of length $L$, from the start $x_0$ at the velocity $v$,

    $$x(t) = L - \big|\, (x_0 + v t) \bmod 2L - L \,\big|.$$

    So any time costs the same to compute, and the drones stay uniform in the volume. They never
    turn otherwise, and avoid nothing.

    Attributes:
        corner_m: [3], the volume's lowest x, y and z.
        size_m: [3], its lengths.
        start_m: [N, 3], the drones' places at time 0, from that corner.
        velocity_mps: [N, 3], their first velocities.
        wrap: A grid that repeats, on which only the floor and the ceiling turn them back.
    """

    corner_m: Floats
    size_m: Floats
    start_m: Floats
    velocity_mps: Floats
    wrap: Wrap | None

    def position_m(self, time_s: float) -> Floats:
        """[N, 3], east, north and up."""
        position_m = _mirrored(self.corner_m, self.size_m, self.start_m, self.velocity_mps, time_s)
        if self.wrap:
            straight_m = self.start_m + self.velocity_mps * time_s
            position_m[:, :2] = self.wrap.fold((self.corner_m + straight_m)[:, :2])
        return position_m


@pure
def _mirrored(
    corner_m: Floats, size_m: Floats, start_m: Floats, velocity_mps: Floats, time_s: float
) -> Floats:
    position_m = np.empty(start_m.shape)
    for axis in range(3):
        size, period = size_m[axis], 2 * size_m[axis] or 1.0
        for n in range(len(start_m)):
            phase = start_m[n, axis] + velocity_mps[n, axis] * time_s
            if not 0 <= phase < period:
                phase %= period
            position_m[n, axis] = corner_m[axis] + min(phase, period - phase, size)
    return position_m


@dataclass(frozen=True, eq=False)
class Area:
    """Where an operator's users and UAV stations are: the volume, or a wrapped grid's cells."""

    bounds_m: Floats  # [3, 2]
    wrap: Wrap | None

    @classmethod
    def of(cls, scenario: Scenario, operator: str) -> "Area":
        """An operator's area in a scenario."""
        volume, grid = scenario.volume, scenario.operator(operator).wrapped_grid
        wrap = Wrap(grid) if grid else None
        across_m = wrap.bounds_m if wrap else (volume.x_m, volume.y_m)
        return cls(np.array([*across_m, volume.z_m]), wrap)

    def uniform(self, draws: Floats) -> Floats:
        """Places from its lowest corner, for [N, 3] draws in (0, 1)."""
        low, high = self.bounds_m.T
        places_m: Floats = draws * (high - low)
        if self.wrap:
            places_m[:, :2] = self.wrap.uniform(draws) - low[:2]
        return places_m


def random_flights(area: Area, max_speed_mps: Floats | float, draws: Floats) -> Flights:
    """Uniform starts, headings and speeds. `draws` is [N, 6], in (0, 1)."""
    low, high = area.bounds_m.T.copy()
    velocity_mps = _directions(draws[:, 3:5]) * max_speed_mps * draws[:, 5:]
    return Flights(low, high - low, area.uniform(draws[:, :3]), velocity_mps, area.wrap)


def swarm_flights(centre: Flights, radius_m: float, draws: Floats) -> Flights:
    """Drones that are uniform in a ball around one flight, and move with it. `draws` is [N, 3].

    A wall mirrors each on its own. That keeps them in the volume, and only brings them closer.
    """
    offset_m = _directions(draws[:, :2]) * radius_m * np.cbrt(draws[:, 2:])
    velocity_mps = np.broadcast_to(centre.velocity_mps, offset_m.shape)
    return replace(centre, start_m=centre.start_m + offset_m, velocity_mps=velocity_mps)


def _directions(draws: Floats) -> Floats:
    climb = 2 * draws[:, 0] - 1
    azimuth = 2 * np.pi * draws[:, 1]
    level = np.sqrt(1 - climb**2)
    return np.stack([level * np.cos(azimuth), level * np.sin(azimuth), climb], axis=1)


class Tracks:
    """A file's tracks, flown straight from fix to fix. One binary search finds all at any time."""

    def __init__(self, source: TrackFile) -> None:
        data = loaded(source.data)
        steps = data.unpack()
        self._start_s = source.start_s
        self._position_m = steps[1:].T / STEPS_PER_UNIT[1:]
        self._last = np.cumsum(data.points) - 1
        first = self._last + 1 - data.points
        self._begins_us, self._ends_us = steps[0, first], steps[0, self._last]
        # Laid end to end on one axis, the tracks' times rise throughout.
        self._offsets_us = np.arange(len(first)) * (steps[0].max() + 1)
        self._times_us = steps[0] + np.repeat(self._offsets_us, data.points)

    def position_m(self, time_s: float) -> Floats:
        """[N, 3]. Before its first fix and after its last, a track stays there."""
        now = np.clip(self._clock_us(time_s), self._begins_us, self._ends_us) + self._offsets_us
        before = np.searchsorted(self._times_us, now, side="right") - 1
        after = np.minimum(before + 1, self._last)
        gap = np.maximum(self._times_us[after] - self._times_us[before], 1)
        share = (now - self._times_us[before]) / gap
        start = self._position_m[before]
        position: Floats = start + share[:, None] * (self._position_m[after] - start)
        return position

    def flying(self, time_s: float) -> NDArray[np.bool_]:
        """Whether each track has begun and not ended. One with a single fix hovers for ever."""
        now = self._clock_us(time_s)
        within = (self._begins_us <= now) & (now <= self._ends_us)
        return np.where(self._begins_us == self._ends_us, True, within)

    def _clock_us(self, time_s: float) -> int:
        return round((time_s - self._start_s) * 10**6)
