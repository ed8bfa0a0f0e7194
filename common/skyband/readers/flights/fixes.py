"""A log's rows as tracks: in order of time, above the ground, and believable as flights."""

from dataclasses import dataclass

import numpy as np

from skyband import limits
from skyband.readers.flights.log import Log
from skyband.readers.flights.timing import settle_times
from skyband.readers.packed import Origin
from skyband.readers.places import (
    FARTHEST_M,
    check_range,
    drop,
    origin_at,
    project,
    require_rows,
)
from skyband.readers.report import Report
from skyband.readers.sources import TrackFile
from skyband.readers.tables.columns import Values
from skyband.units import Floats, Ints

_STEEPEST_MPS = 40


@dataclass(frozen=True, eq=False)
class Flown:
    """One file's N tracks of P fixes in all, in seconds and local metres."""

    names: list[str]  # blank where the file gives none
    points: Ints  # [N]
    fixes: Floats  # [P, 4]: the file's own time, then x, y and z
    origin: Origin | None  # if the file is in degrees
    report: Report

    @property
    def starts(self) -> Ints:
        """[N], the row of each track's first fix."""
        return np.cumsum(self.points) - self.points


def to_tracks(log: Log, options: TrackFile, origin: Origin | None) -> Flown:
    """With no `origin`, degrees are projected around the first fix."""
    values, report = log.values, log.report
    if log.profile.planned:
        options = options.model_copy(update={"speed_mps": None, "ground_m": None})
    _identify(values, report)
    drop(values, report, "no height", np.isnan(values.of["z"]))
    if options.speed_mps is None:
        tracks = len(np.unique(values.of["id"]))
        drop(values, report, "no time", np.isnan(values.of["time"]))
        if lost := tracks - len(np.unique(values.of["id"])):
            report.note(f"no times in {lost} of {tracks} tracks; to fly them too, set `speed_mps`")
    cure = "to fly points in order, set `speed_mps`" if "no time" in report.dropped else ""
    require_rows(values, report, cure)
    cure = f"if it is not in metres, set `units: {{{log.level}: mm}}` or the like"
    values.of[log.level] = values.of["z"]
    check_range(values, report, log.level, 50_000, cure)
    del values.of[log.level]
    origin = _project(values, report, origin or log.origin) if "latitude" in values.of else None
    values.take(np.argsort(values.of["id"], kind="stable"))
    timed = not np.isnan(values.of["time"]).all()
    settle_times(log, options.speed_mps)
    if log.above_sea:
        _settle_zeros(log, options.ground_m)
    codes, starts, points = np.unique(values.of["id"], return_index=True, return_counts=True)
    _note_pieces(log, starts, timed)
    _ground(log, options.ground_m, starts, points)
    if (points == 1).any():
        line = values.lines[starts[points.argmin()]]
        report.note(
            f"the track at {report.at(line)} has one fix, so it hovers there for the whole run"
        )
    names = [values.names["id"][int(code)] for code in codes]
    fixes = np.column_stack([values.of[role] for role in ("time", "x", "y", "z")])
    return Flown(names, points, fixes, origin, report)


def _identify(values: Values, report: Report) -> None:
    if "id" not in values.of or np.isnan(values.of["id"]).all():
        values.of["id"], values.names["id"] = np.zeros(len(values.lines)), [""]
    drop(values, report, "no id", np.isnan(values.of["id"]))
    if len(values.names["id"]) > limits.DRONES:
        raise report.fault(f"more than the limit of {limits.DRONES:,} tracks", None, "id")


def _project(values: Values, report: Report, origin: Origin | None) -> Origin:
    latitude, longitude = values.of.pop("latitude"), values.of.pop("longitude")
    origin = origin or origin_at(latitude[0], longitude[0])
    values.of["x"], values.of["y"], distance_m = project(latitude, longitude, origin)
    if distance_m[row := (distance_m > FARTHEST_M).argmax()] > FARTHEST_M:
        raise report.fault(
            f"{latitude[row]:.6f}, {longitude[row]:.6f} is {distance_m[row] / 1000:,.0f} km from "
            f"the origin at {origin.latitude_deg:.6f}, {origin.longitude_deg:.6f}, over the limit "
            f"of {FARTHEST_M // 1000} km; remove the fix, or set `origin`",
            values.lines[row],
        )
    return origin


def _settle_zeros(log: Log, ground_m: float | None) -> None:
    """An altitude of exactly 0 is a placeholder where no craft could climb from it to the next."""
    values, report = log.values, log.report
    z, track = values.of["z"], values.of["id"]
    zero, rise = z == 0, np.abs(np.diff(z))
    leaps = (np.diff(track) == 0) & (zero[1:] != zero[:-1]) & (rise > 30)
    leaps &= rise > _STEEPEST_MPS * np.diff(values.of["time"])
    if not log.profile.zero_is_ground:
        drop(values, report, "an altitude of 0 for none", zero & np.isin(track, track[1:][leaps]))
    elif ground_m is not None:
        z[zero] = ground_m
    elif zero.any():
        report.note(
            "an altitude of 0 means on the ground, and the others are above the sea; "
            "set `ground_m` to the airfield's elevation"
        )
        for row in np.flatnonzero(leaps)[np.unique(track[1:][leaps], return_index=True)[1]]:
            z[zero & (track == track[row])] = z[row] + z[row + 1]


def _note_pieces(log: Log, starts: Ints, timed: bool) -> None:
    """Some programs give each stretch of one flight a track of its own."""
    values = log.values
    if not log.profile.drawn or len(starts) < 2:
        return
    metres = np.sqrt(sum(np.diff(values.of[axis]) ** 2 for axis in "xyz"))
    first = starts[1:][np.diff(starts) > 1]
    z, times = values.of["z"], values.of["time"]
    follows = metres[first - 1] <= np.minimum(3 * metres[first - 2], 100)
    follows &= z[first] > (z[0] if log.above_sea else 0) + 5
    if timed:
        follows &= times[first] >= times[first - 1]
    if follows.any():
        log.report.note(
            f"the track at {log.report.at(values.lines[first[follows.argmax()]])} starts in the "
            "air, where the one before ends; if all are one flight, set `columns: {id: null}`"
        )


def _ground(log: Log, ground_m: float | None, starts: Ints, points: Ints) -> None:
    z, report = log.values.of["z"], log.report
    moves = any(np.ptp(log.values.of[axis]) for axis in "xy")
    if moves and not z.any():
        report.note(f"every {log.level} is 0; if another column has them, name it in `columns`")
    if log.above_ground and ground_m is not None:
        report.note("`ground_m` was not used, since the heights are above the ground already")
    elif ground_m is not None:
        z -= ground_m
    elif log.above_sea:
        if log.profile.drawn and np.ptp(z) == 0 and moves:
            raise report.fault(
                f"all of it is {z[0]:g} m above the sea, so it does not show where the ground is; "
                "set `ground_m` to the ground's elevation, or to 0 if these are heights above it"
            )
        first = f"{z[0]:.1f} m" if len(starts) == 1 else f"{z[0]:.1f} m for the first track"
        report.note(f"a track's first fix is taken as ground level ({first}); else set `ground_m`")
        z -= np.repeat(z[starts], points)
    elif z.min() > 150:
        report.note(f"no fix is under {z.min():.0f} m; if that is above the sea, set `ground_m`")
    if z.max() <= 1 and z.min() < -10 and not log.above_sea and ground_m is None:
        cause = (
            "the heights are negative; if they point down, name them with `columns: {down: NAME}`"
        )
        raise report.fault(cause, log.values.lines[z.argmin()], log.level)
    if z.min() < -2:
        report.note(
            f"{report.at(log.values.lines[z.argmin()])} is {-z.min():.1f} m below ground level"
        )
    if z.max() > 5_000:
        report.note(
            f"{report.at(log.values.lines[z.argmax()])} is {z.max():,.0f} m high: check `units`"
        )
