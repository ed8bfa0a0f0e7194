"""The route that a mission's MAVLink commands describe: straight legs at a steady speed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from skyband import limits
from skyband.readers.report import Report
from skyband.readers.sources import TrackFile
from skyband.readers.tables.profiles import Profile
from skyband.readers.tables.table import Records

USUAL_MPS = 5.0
"""For a mission that names no speed. It is QGroundControl's default for a multirotor."""

WAYPOINT, LOITER, TURNS, LOITER_TIME, RETURN, LAND, TAKEOFF = range(16, 23)
CLIMB, LOITER_TO_HEIGHT, SPLINE, VTOL_TAKEOFF, VTOL_LAND, DELAY = 30, 31, 82, 84, 85, 93
JUMP, SPEED, TAG, JUMP_TO_TAG, TRANSITION = 177, 178, 600, 601, 3000

_LEGS = (WAYPOINT, LOITER, TURNS, LOITER_TIME, LOITER_TO_HEIGHT, SPLINE)
_LAST_NAVIGATION = 95
_ABOVE_SEA, _ABOVE_GROUND = (0, 5), (3, 6, 10, 11)
_MOST_STEPS = 10 * limits.DRONES
_PROFILE = Profile(
    roles={"time": "time:s", "latitude": "latitude:deg", "height": "agl:m"}, planned=True
)


@dataclass(frozen=True)
class Item:
    """One MAVLink command of a mission."""

    at: int  # its place in the file
    number: int  # by which a jump names it
    command: int
    frame: int
    params: list[float]  # four, then latitude, longitude and altitude


@dataclass
class Mission:
    items: list[Item]
    home: list[float] | None  # latitude, longitude, and altitude above the sea
    hover_mps: float = 0
    cruise_mps: float = 0
    on_wings: bool = False
    can_hover: bool = True
    for_ardupilot: bool = True


def fly(mission: Mission, options: TrackFile, report: Report) -> Records:
    """A table of the fixes that a craft would pass if it flew the mission."""
    flight = _Flight(mission, options, report)
    last = 0  # the latest command that moved the craft
    for item in _in_order(mission.items, report):
        takes_off = item.command in (TAKEOFF, VTOL_TAKEOFF)
        if item.command in _LEGS or takes_off:
            if last == RETURN or (last in (LAND, VTOL_LAND) and not takes_off):
                report.note(f"the flight is over before {report.at(item.at)}, which is not flown")
                break
        elif last == RETURN:
            continue
        flight.follow(item)
        if flight.rows and (takes_off or item.command in (*_LEGS, LAND, VTOL_LAND, RETURN)):
            last = item.command
        if item.command == LOITER:
            report.note(f"it loiters for good at {report.at(item.at)}, so its track ends there")
            break
    if not flight.rows:
        raise report.fault("the mission has no waypoints")
    return Records.of(report, ["time", "latitude", "longitude", "agl"], flight.rows, _PROFILE)


def _in_order(items: list[Item], report: Report) -> Iterator[Item]:
    targets: dict[tuple[int, float], int] = {(JUMP, item.number): n for n, item in enumerate(items)}
    targets |= {(JUMP_TO_TAG, i.params[0]): n for n, i in enumerate(items) if i.command == TAG}
    jumps, n = [0] * len(items), 0
    for _ in range(_MOST_STEPS):
        if n == len(items):
            return
        item, following = items[n], n + 1
        if item.command not in (JUMP, JUMP_TO_TAG):
            yield item
        elif (target := targets.get((item.command, item.params[0]))) is None:
            raise report.fault(f"it jumps to {item.params[0]:g}, which is no item", item.at)
        elif item.params[1] < 0 and target <= n:
            report.note(f"it repeats for good at {report.at(item.at)}, so its track ends there")
            return
        elif item.params[1] < 0 or jumps[n] < item.params[1]:
            jumps[n], following = jumps[n] + 1, target
        n = following
    raise report.fault(f"with its repeats, it is over the limit of {_MOST_STEPS:,} steps")


class _Flight:
    def __init__(self, mission: Mission, options: TrackFile, report: Report) -> None:
        self.rows: list[tuple[int, float, float, float, float]] = []  # place, time, position
        self._mission, self._options, self._report = mission, options, report
        self._on_wings, self._set_mps = mission.on_wings, 0.0
        self._home = _position(mission.home or [0, 0])

    def follow(self, item: Item) -> None:
        command, (first, second, third, *_) = item.command, item.params
        here = self.rows[-1][2:4] if self.rows else self._home
        there = _position(item.params[4:6]) or here
        if command == SPEED and first in (0, 1) and (second > 0 or second == -2):
            self._set_mps = max(second, 0)
        elif command == TRANSITION:
            self._on_wings, self._set_mps = first == 4, 0
        elif command in (TAKEOFF, VTOL_TAKEOFF):
            if not (here := here or there or self._first_position()):
                return
            self._home, height = self._home or here, self._height(item)
            if not self.rows:
                self._go(item, here, 0)
            if self._mission.can_hover:
                self._go(item, here, height)
            self._on_wings |= command == VTOL_TAKEOFF
            self._go(item, there or here, height)
        elif command in _LEGS and there:
            self._go(item, there, self._height(item))
            if command == TURNS and first > 0:
                self._report.note("a loiter's circles are flown as a hover at their centre")
                self._wait(item, first * math.tau * abs(third) / self._speed())
            elif command == LOITER_TIME or (command in (WAYPOINT, SPLINE) and not self._on_wings):
                self._wait(item, first)
        elif command in (LAND, VTOL_LAND, RETURN) and self.rows:
            there = (self._home or self.rows[0][2:4]) if command == RETURN else there
            assert there
            if self._mission.can_hover or command == RETURN:
                self._go(item, there, self.rows[-1][4])
            if self._mission.can_hover or command != RETURN:  # an aeroplane circles over home
                self._on_wings = self._mission.on_wings
                self._go(item, there, 0)
        elif command == CLIMB and here:
            self._go(item, here, self._height(item))
        elif command == DELAY and first >= 0:
            self._wait(item, first)
        elif 0 < command < _LAST_NAVIGATION:
            self._report.note(f"command {command} was not flown, for it gives no route")

    def _first_position(self) -> tuple[float, float] | None:
        places = (_position(i.params[4:6]) for i in self._mission.items if i.command in _LEGS)
        return next(filter(None, places), None)

    def _height(self, item: Item) -> float:
        altitude, home = item.params[6], self._mission.home
        if self.rows and (math.isnan(altitude) or (altitude == 0 and self._keeps_height(item))):
            return self.rows[-1][4]
        if item.frame in _ABOVE_GROUND:
            return altitude
        if item.frame not in _ABOVE_SEA:
            cause = f"frame {item.frame} is not in degrees; plan the mission on the map"
            raise self._report.fault(cause, item.at)
        ground_m = self._options.ground_m
        # A planner with no terrain data puts home at exactly 0 m.
        if ground_m is None and not (home and abs(home[2]) > 0):
            cause = "its altitude is above the sea, and home has none; set `ground_m`"
            raise self._report.fault(cause, item.at)
        return altitude - (home[2] if home and ground_m is None else ground_m or 0)

    def _keeps_height(self, item: Item) -> bool:
        """To ArduPilot, an altitude of 0 means the present one. A route's end means a landing."""
        if not _position(item.params[4:6]):
            return True
        keeps = self._mission.for_ardupilot and item is not self._mission.items[-1]
        if keeps and self.rows[-1][4]:
            self._report.note("a waypoint at 0 m keeps the height before it, as in ArduPilot")
        return keeps

    def _speed(self) -> float:
        planned = self._mission.cruise_mps if self._on_wings else self._mission.hover_mps
        own = self._set_mps or planned
        if self._options.speed_mps and own:
            self._report.note("`speed_mps` takes the place of the mission's own speeds")
        elif not (self._options.speed_mps or own > 0):
            self._report.note(
                f"where the mission names no speed, it is flown at {USUAL_MPS:g} m/s; "
                "`speed_mps` sets another"
            )
        return self._options.speed_mps or (own if own > 0 else USUAL_MPS)

    def _go(self, item: Item, place: tuple[float, float], height: float) -> None:
        import pymap3d

        if abs(place[0]) > 90 or not math.isfinite(place[1] + height):
            raise self._report.fault(f"{place[0]:g}, {place[1]:g}, {height:g} is no place", item.at)
        time = 0.0
        if self.rows:
            _, time, *last, last_height = self.rows[-1]
            ends = (pymap3d.geodetic2ecef(*each, 0) for each in (last, place))
            if (metres := math.hypot(math.dist(*ends), height - last_height)) < 1e-3:
                return
            time += metres / self._speed()
        self.rows.append((item.at, time, *place, height))

    def _wait(self, item: Item, seconds: float) -> None:
        if self.rows and seconds > 0:
            self.rows.append((item.at, self.rows[-1][1] + seconds, *self.rows[-1][2:]))


def _position(degrees: list[float]) -> tuple[float, float] | None:
    """Zeros, or no numbers, mean where the craft is."""
    latitude, longitude = degrees[:2]
    return (
        None if math.isnan(latitude + longitude) or not any(degrees[:2]) else (latitude, longitude)
    )
