"""A log's rows as tracks: in order of time, above the ground, and believable as flights."""

from dataclasses import dataclass

import numpy as np

from skyband import limits
from skyband.scenario.files.columns import Values
from skyband.scenario.files.places import (
    FARTHEST_M,
    check_range,
    drop,
    origin_at,
    project,
    require_rows,
)
from skyband.scenario.files.report import Report
from skyband.scenario.packed import Origin
from skyband.scenario.sources import TrackFile
from skyband.units import Floats, Ints

FASTEST_MPS = 400
_DAY_S = 86_400


@dataclass
class Log:
    """A file's rows, with `time` in seconds and `z` in metres."""

    values: Values
    report: Report
    level: str  # the role that `z` came from
    above_sea: bool = False
    above_ground: bool = False  # neither is set for a bare `height` or `z`
    guessed_unit: bool = False
    coarse_clock: bool = False  # a date may tick once for several fixes


@dataclass(frozen=True, eq=False)
class Flown:
    names: list[str]  # blank where the file gives none
    points: Ints  # [N]
    fixes: Floats  # [P, 4]: the file's own time, then x, y and z
    origin: Origin | None  # if the file is in degrees
    report: Report

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.points) - self.points


def to_tracks(log: Log, options: TrackFile, origin: Origin | None) -> Flown:
    """With no `origin`, degrees are projected around the first fix."""
    values, report = log.values, log.report
    _identify(values, report)
    drop(values, report, "no height", np.isnan(values.of["z"]))
    if options.speed_mps is None:
        drop(values, report, "no time", np.isnan(values.of["time"]))
    cure = "to fly points in order, set `speed_mps`" if "no time" in report.dropped else ""
    require_rows(values, report, cure)
    cure = f"if it is not in metres, set `units: {{{log.level}: mm}}` or the like"
    values.of[log.level] = values.of["z"]
    check_range(values, report, log.level, 50_000, cure)
    del values.of[log.level]
    origin = _project(values, report, origin) if "latitude" in values.of else None
    values.take(np.argsort(values.of["id"], kind="stable"))
    if options.speed_mps is not None:
        _pace(values, report, options.speed_mps)
    check_range(values, report, "time", 1e13, "set `units: {time: us}` or the like")
    _order(values, report)
    _drop_repeats(log)
    _check_motion(log)
    codes, starts, points = np.unique(values.of["id"], return_index=True, return_counts=True)
    _ground(log, options.ground_m, starts, points)
    if (points == 1).any():
        line = values.lines[starts[points.argmin()]]
        report.note(f"the track at line {line} has one fix, so it hovers there for the whole run")
    names = [values.names["id"][int(code)] for code in codes]
    fixes = np.column_stack([values.of[role] for role in ("time", "x", "y", "z")])
    return Flown(names, points, fixes, origin, report)


def _identify(values: Values, report: Report) -> None:
    rows = len(values.lines)
    if "id" in values.of:
        names, times = values.names["id"], values.of["time"]
        if len(names) >= rows > 1 and (np.isnan(times).all() or len(np.unique(times)) > rows / 2):
            report.note("the ids differ in every row, so they were taken for row numbers")
        elif not np.isnan(values.of["id"]).all():
            drop(values, report, "no id", np.isnan(values.of["id"]))
            if len(names) > limits.DRONES:
                raise report.fault(f"more than the limit of {limits.DRONES:,} tracks", None, "id")
            return
    values.of["id"], values.names["id"] = np.zeros(rows), [""]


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


def _steps(values: Values) -> tuple[Floats, Floats]:
    """The seconds and metres from each fix to the next; NaN from one track to another."""
    within = np.where(np.diff(values.of["id"]) == 0, 1, np.nan)
    metres = np.sqrt(sum(np.diff(values.of[axis]) ** 2 for axis in "xyz"))
    return np.diff(values.of["time"]) * within, metres * within


def _pace(values: Values, report: Report, speed_mps: float) -> None:
    """Give times to each track that has none, counted from the file's first."""
    times = values.of["time"]
    _, starts, track = np.unique(values.of["id"], return_index=True, return_inverse=True)
    untimed = (np.bincount(track, ~np.isnan(times)) == 0)[track]
    flown_m = np.concatenate([[0], np.nancumsum(_steps(values)[1])])
    begins = 0 if untimed.all() else np.nanmin(times)
    times[untimed] = begins + (flown_m - flown_m[starts][track])[untimed] / speed_mps
    drop(values, report, "no time", np.isnan(times))
    if not untimed.any():
        report.note("`speed_mps` was not used, since every track has times")


def _order(values: Values, report: Report) -> None:
    seconds, metres = _steps(values)
    if 0 <= values.of["time"].min() <= values.of["time"].max() < _DAY_S:
        midnights = np.concatenate([[0], np.cumsum(seconds < 3600 - _DAY_S)])
        _, starts, track = np.unique(values.of["id"], return_index=True, return_inverse=True)
        if report.columns.get("time", {}).get("unit") == "date":
            values.of["time"] += _DAY_S * (midnights - midnights[starts][track])
            seconds = _steps(values)[0]
    if not (seconds < 0).any():
        return
    line = values.lines[(seconds < 0).argmax() + 1]
    values.take(np.lexsort((values.of["time"], values.of["id"])))
    # Sorting mends a shuffled flight, but would weave two flights into one zigzag.
    if np.nansum(_steps(values)[1]) > 1.2 * np.nansum(metres) + 1:
        cause = "time goes back, as if another flight began; give each flight its own file or id"
        raise report.fault(
            f"{cause}, and name that column with `columns: {{id: NAME}}`", line, "time"
        )
    report.note(f"time goes back at line {line}, so the rows were sorted")


def _drop_repeats(log: Log) -> None:
    values = log.values
    seconds, metres = _steps(values)
    repeated = seconds < 2e-6
    moved = repeated & (metres > (100 if log.coarse_clock else 0.01))
    if moved.sum() > len(seconds) / 5:
        raise log.report.fault(
            "many fixes have the same time in different places; if they are several drones, name "
            "their column with `columns: {id: NAME}`; if the times were rounded, export them again",
            values.lines[moved.argmax() + 1],
            "time",
        )
    drop(values, log.report, "same time as the fix before", np.concatenate([[False], repeated]))


def _check_motion(log: Log) -> None:
    """A wrong unit of time shows as a flight that is far too fast or far too slow."""
    values, report = log.values, log.report
    seconds, metres = _steps(values)
    if np.isnan(seconds).all():
        return
    speed, step = np.nansum(metres) / np.nansum(seconds), np.nanmedian(seconds)
    in_days = step < 1e-3 and 25_000 < values.of["time"][0] < 75_000
    crawls = step >= 10 and (0 < speed < 0.05 or step >= 10_000)
    if log.guessed_unit and (np.nanmedian(metres / seconds) > FASTEST_MPS or crawls or in_days):
        raise report.fault(
            f"in {report.columns['time']['unit']}, the fixes are {step:.3g} s apart and fly at "
            f"{speed:.3g} m/s; name the unit with `units: {{time: UNIT}}`: s, ms, us, ns or d",
            values.lines[0],
            "time",
        )
    if (jumps := (metres > 100) & (metres > FASTEST_MPS * seconds)).any():
        n = jumps.argmax()
        report.note(f"line {values.lines[n + 1]} jumps {metres[n]:,.0f} m in {seconds[n]:.3g} s")
    if seconds[n := np.nanargmax(seconds)] > max(60, 20 * step):
        if seconds[n] > limits.TRACK_S:
            cause = f"it is {seconds[n] / _DAY_S:,.0f} days after the fix before; remove one"
            raise report.fault(cause, values.lines[n + 1], "time")
        report.note(
            f"the longest gap is {seconds[n]:,.0f} s, before line {values.lines[n + 1]}; "
            "a gap is flown in a straight line"
        )


def _ground(log: Log, ground_m: float | None, starts: Ints, points: Ints) -> None:
    z, report = log.values.of["z"], log.report
    if log.above_ground and ground_m is not None:
        report.note("`ground_m` was not used, since the heights are above the ground already")
    elif ground_m is not None:
        z -= ground_m
    elif log.above_sea:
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
        report.note(f"line {log.values.lines[z.argmin()]} is {-z.min():.1f} m below ground level")
    if z.max() > 5_000:
        report.note(f"line {log.values.lines[z.argmax()]} is {z.max():,.0f} m high: check `units`")
