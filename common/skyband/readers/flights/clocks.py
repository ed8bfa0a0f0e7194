"""A log's column of time as seconds."""

import numpy as np

from skyband.readers.sources import TrackFile
from skyband.readers.tables.columns import Columns, Values
from skyband.readers.tables.roles import DATE_ORDERS
from skyband.units import Floats

# A clock that counts from 1970 shows its unit by its size.
_SINCE_1970 = {"s": 1e9, "ms": 1e12, "us": 1e15, "ns": 1e18}
_RESTART_S = 10


def read_clock(columns: Columns, values: Values, options: TrackFile, px4: bool) -> bool:
    """Bring `time` to seconds, and tell whether its unit had to be guessed."""
    if "time" not in values.of:
        values.of["time"] = np.full(len(values.lines), np.nan)
        return False
    if columns.dates:
        _settle_dates(columns, values, options)
        return False
    unit = columns.unit("time")
    unit = unit if unit not in DATE_ORDERS else None
    if unit is None and _is_hhmmss(values.of["time"]):
        cause = "the times look like hhmmss; write hh:mm:ss, or set `units: {time: s}`"
        raise columns.report.fault(cause, values.lines[0], "time")
    values.of["time"] *= columns.scale("time", unit or _time_unit(values.of["time"], px4))
    if "utc" in values.of:
        values.of["utc"] *= columns.scale(
            "utc", columns.unit("utc") or _time_unit(values.of["utc"])
        )
        _follow_utc(values, options.align == "clock")
    return unit is None and not np.isnan(values.of["time"]).all()


def _follow_utc(values: Values, absolute: bool) -> None:
    """An autopilot's clock is steady, but starts again at every boot and differs between craft.

    So each stretch of it is shifted onto UTC, whose own stamps may jitter.
    """
    times, utc = values.of["time"], values.of.pop("utc")
    known = (utc > 0.6 * _SINCE_1970["s"]) & ~np.isnan(times)
    if not known.any():
        return
    if np.nanmin(times) == np.nanmax(times) and known.all():  # the sender left it out
        times[:] = utc
        return
    track = np.nan_to_num(values.of.get("id", np.zeros(len(times))), nan=-1)
    order = np.argsort(track, kind="stable")
    # A restart sets the clock back while UTC runs on. A late packet does so only a little.
    steps = np.diff(times[order])
    slip = np.where(known[order][1:] & known[order][:-1], np.diff(utc[order]) - steps, 0)
    breaks = (np.diff(track[order]) != 0) | ((steps < 0) & (slip > _RESTART_S))
    stretches = [rows for rows in np.split(order, np.flatnonzero(breaks) + 1) if known[rows].any()]
    shifts = [np.median((utc[rows] - times[rows])[known[rows]]) for rows in stretches]
    for rows, shift in zip(stretches, shifts, strict=True):
        times[rows] += shift if absolute else shift - shifts[0]


def _is_hhmmss(times: Floats) -> bool:
    """Whether the numbers skip from …59 to …00, as NMEA's clock does."""
    seconds = times % 100
    skips = (seconds[:-1] >= 50) & (seconds[1:] < 10) & (np.diff(times) < 60)
    on_a_clock = (seconds < 60) & (times % 10_000 < 6_000) & (times < 240_000)
    return bool(skips.any() and on_a_clock.all() and np.median(np.diff(times)) <= 10)


def _time_unit(times: Floats, px4: bool = False) -> str:
    times = times[~np.isnan(times)]
    middle = np.median(times) if len(times) else 0
    steps = np.diff(np.unique(times))
    # PX4's microseconds since boot reach the size of today's seconds after half an hour.
    if px4 and middle < 1e12 and (not len(steps) or np.median(steps) >= 1000):
        return "us"
    fitting = (unit for unit, size in _SINCE_1970.items() if 0.6 * size < middle < 5 * size)
    return next(fitting, "s")


def _settle_dates(columns: Columns, values: Values, options: TrackFile) -> None:
    """Within one day it does not matter whether 01/02 is in January or in February."""
    dates, report = columns.dates, columns.report
    assert dates is not None
    month_first = values.of.pop("time_mdy")
    if dates.order == "mdy":
        values.of["time"] = month_first
    shifts = {day_first - other for day_first, other in dates.ambiguous.values()}
    if not dates.order and (len(shifts) > 1 or (any(shifts) and options.align == "clock")):
        raise report.fault(
            f"{next(iter(dates.ambiguous))} may have its day or its month first; "
            "set `units: {time: dmy}` or `units: {time: mdy}`",
            values.lines[0],
            "time",
        )
    report.columns["time"]["unit"] = "date"
