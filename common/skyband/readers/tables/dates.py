"""Dates and clock times as seconds. One with no offset is taken as UTC, in any time zone."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from skyband.readers.tables.numbers import MISSING, CellError
from skyband.units import Floats

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_EPOCH = datetime(1970, 1, 1)
_SERIAL_1970 = 25_569
_STAMP = re.compile(
    r"(?:(\d{1,4}|[a-z]{3,9})([-/.: ])(\d\d?|[a-z]{3,9}),?\2(\d{1,4}),?[ t_]+)?"
    r"(\d+):(\d\d)(?::(\d\d))?([.,]\d+)? ?([ap]m)? ?(?:z|utc|gmt)? ?(?:([-+]\d\d):?(\d\d)?)?"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d)[_ ](\d\d)[.-](\d\d)[.-](\d\d)(?=$|\.\d+$)")  # as G-NetTrack's


def looks_like_date(cell: str) -> bool:
    return bool(re.search(r"\d:\d|\d[-/]\w+[-/]\d|\d{8}T\d|\d\.\d\d_\d\d\.", cell))


class Dates:
    """One column's dates. Day and month may come in either order, which the whole column tells."""

    def __init__(self, order: str | None) -> None:
        self.order = order  # dmy or mdy
        self.ambiguous: dict[str, tuple[float, float]] = {}  # each such day, read both ways

    def seconds(self, cells: Sequence[str]) -> tuple[Floats, Floats]:
        """Seconds since 1970, or since midnight for a bare clock: day first, and month first."""
        try:
            if ":" in cells[0]:
                quick = np.array([_iso_seconds(cell) for cell in cells])
                return quick, quick
        except ValueError:
            pass
        both = np.empty((2, len(cells)))
        for row, cell in enumerate(cells):
            try:
                both[:, row] = self._read(cell.strip())
            except (ValueError, OverflowError) as error:
                cause = f"{cell[:50]!r} is not a time; write it like 2024-05-31 14:30:05"
                raise CellError(cause, row) from error
        return both[0], both[1]

    def _read(self, cell: str) -> tuple[float, float]:
        if cell.lower() in MISSING:
            return math.nan, math.nan
        if serial := re.fullmatch(r"(\d{5}) (.+)", cell):  # a spreadsheet's day, then a clock
            day = (int(serial[1]) - _SERIAL_1970) * 86_400
            return (seconds := day + self._read(serial[2])[0]), seconds
        cell = _DOTTED_CLOCK.sub(r" \1:\2:\3", cell)
        parts = _STAMP.fullmatch(" ".join(cell.lower().split()))
        if not parts:
            if len(cell) <= len("2024-05-31"):
                raise ValueError("a date with no time")
            return (seconds := _iso_seconds(cell)), seconds
        first, mark, second, third = parts.groups()[:4]
        clock = _clock_seconds(bool(first), *parts.groups()[4:])
        if not first:
            return clock, clock
        if first.isdigit() and len(first) == 4:
            days = [_day(first, second, third)] * 2
        elif not first.isdigit():
            days = [_day(third, first, second)] * 2
        elif not second.isdigit() or (mark == "." and not self.order):
            days = [_day(third, second, first)] * 2
        else:
            days = self._either_order(first, second, third)
        return days[0] + clock, days[1] + clock

    def _either_order(self, first: str, second: str, year: str) -> list[float]:
        if self.order is None and max(int(first), int(second)) > 12:
            self.order = "dmy" if int(first) > 12 else "mdy"
        if self.order:
            return [_day(year, *((second, first) if self.order == "dmy" else (first, second)))] * 2
        days = _day(year, second, first), _day(year, first, second)
        self.ambiguous[f"{first}/{second}/{year}"] = days
        return list(days)


def _iso_seconds(cell: str) -> float:
    moment = datetime.fromisoformat(cell)
    return moment.timestamp() if moment.tzinfo else (moment - _EPOCH).total_seconds()


def _day(year: str, month: str, day: str) -> float:
    number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
    return datetime(int(year) + 2000 * (len(year) <= 2), number, int(day), tzinfo=UTC).timestamp()


def _clock_seconds(dated: bool, *parts: str | None) -> float:
    hours, minutes, seconds, fraction, half, offset_hours, offset_minutes = parts
    if seconds is None and not dated:
        # A spreadsheet shows 14:30:05.2 as 30:05.2. Without the fraction it could be either.
        if not fraction:
            raise ValueError("hours and minutes, or minutes and seconds")
        hours, minutes, seconds = "0", hours, minutes
    elif int(minutes or 0) > 59:
        raise ValueError("minutes")
    if int(seconds or 0) > 60:
        raise ValueError("seconds")
    hour = int(hours or 0) % 12 + 12 * (half == "pm") if half else int(hours or 0)
    offset = 0
    if offset_hours:
        offset = 3600 * int(offset_hours) + 60 * int(offset_hours[0] + (offset_minutes or "0"))
    part = float((fraction or "0").replace(",", "."))
    return 3600 * hour + 60 * int(minutes or 0) + int(seconds or 0) + part - offset
