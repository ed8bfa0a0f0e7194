"""The rows that a log itself says are no good."""

import math
import re
from collections.abc import Callable

import numpy as np

from skyband.readers.places import drop
from skyband.readers.report import Report
from skyband.readers.tables.columns import Columns, Values
from skyband.readers.tables.roles import MARKS
from skyband.units import Floats

_BAD_WORDS = ("nofix", "nogps", "none", "invalid", "void", "2d", "false", "deadreck", "estimated")
_FIX_WORD = re.compile(r"nofix|[23]dfix|fix[23]d|^[23]d$")
_NO_DOP = {99.9, 99.99, 655.35, 9999, 65535}
_NO_HEIGHTS = (-999, -999.9, -1000, -9999, -32768, -99999)


def drop_marked(values: Values, report: Report) -> None:
    """Drop bad fixes, and remove the marks from `values`."""
    has_type = "fix" in values.of and len(values.names["fix"]) > 0
    for role in (role for role in MARKS if role in values.of):
        reason, is_bad = _RULES[role]
        cells = [_plain(name) for name in values.names[role]]
        if role == "fix_quality" and _counts_rows(cells, len(values.lines)):
            del values.of[role], report.columns[role]
            continue
        if role == "fix_quality" and 3 in cells:  # it counts dimensions, as `fix` does
            is_bad = _RULES["fix"][1]
        elif role == "fix_quality" and not has_type:
            _note_unclear_numbers(set(cells) - {0}, report.columns[role]["name"], report)
        verdicts = np.array([*map(is_bad, cells), False])
        bad = verdicts[np.nan_to_num(values.of.pop(role), nan=-1).astype(int)]
        # Hints count only where nothing better is known, and simulators leave them at zero.
        if role in ("satellites", "dop") and (has_type or verdicts[:-1].all()):
            del report.columns[role]
        elif bad.all():
            cause = f"no row has a fix; to ignore this column, set `columns: {{{role}: null}}`"
            raise report.fault(cause, None, role)
        else:
            drop(values, report, reason, bad)


def _counts_rows(cells: list[float | str], rows: int) -> bool:
    """A column named `fix` may number the fixes."""
    return rows > 3 and cells in (list(range(rows)), list(range(1, rows + 1)))


def settle_status(columns: Columns) -> None:
    """A bare `status` or `mode` is the receiver's only if its words are."""
    if "status" in columns.mapped:
        return
    columns.at.pop("status", None)
    for column in columns.candidates("status"):
        cells = {_plain(cell) for cell in columns.table.sample(column) if cell}
        words = {cell for cell in cells if isinstance(cell, str)}
        if ("a" in words and words <= {"a", "v"}) or any(map(_FIX_WORD.search, words)):
            columns.at["status"] = column
        elif 3 in cells and columns.at.keys().isdisjoint(("fix", "fix_quality")):
            _note_unclear_numbers(cells, columns.table.headings[column].text, columns.report)


def _note_unclear_numbers(cells: set[float | str], name: str, report: Report) -> None:
    """To an autopilot, 1 and 2 are no 3D fix. To NMEA's `quality` they are good ones."""
    low = {0, 1, 2}
    if cells & low and cells - low and cells <= set(range(9)) and "qual" not in name.lower():
        report.note(f"if {name!r} under 3 means no 3D fix, set `columns: {{fix: {name}}}`")


def _plain(cell: str) -> float | str:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return "".join(filter(str.isalnum, cell.lower())) or math.nan


def _under(least: float) -> Callable[[float | str], bool]:
    def is_bad(cell: float | str) -> bool:
        if isinstance(cell, str):
            return cell in ("v", "n", "no") or any(word in cell for word in _BAD_WORDS)
        return cell < least

    return is_bad


_RULES: dict[str, tuple[str, Callable[[float | str], bool]]] = {
    "fix": ("no 3D fix", _under(3)),
    "fix_quality": ("no 3D fix", _under(1)),
    "position_valid": ("marked as no valid position", _under(1)),
    "ros_status": ("no 3D fix", _under(0)),
    "status": ("no 3D fix", _under(-math.inf)),
    "height_valid": ("marked as no valid height", _under(1)),
    "provider": ("placed by the network, not by GPS", lambda cell: cell in ("n", "network")),
    "satellites": ("fewer than four satellites", lambda cell: _under(4)(cell) and cell != "none"),
    "dop": ("no 3D fix", lambda cell: cell in _NO_DOP),
}


def blank_placeholders(heights: Floats) -> None:
    """Loggers write -9999 and the like for a height that they do not know."""
    known = heights[~np.isin(heights, _NO_HEIGHTS)]
    for placeholder in _NO_HEIGHTS:
        # In millimetres or pointing down, a flight may pass through the same number.
        if not (np.abs(known - placeholder) < 500).any() and not (known < placeholder).any():
            heights[heights == placeholder] = np.nan


def carry_forward(codes: Floats) -> Floats:
    """Each blank takes the value before it, or at the start the first there is."""
    filled = ~np.isnan(codes)
    return codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), filled.argmax()))]


def drop_stale(values: Values, report: Report) -> None:
    """A tracker repeats an aircraft's last position for minutes after it lost the signal."""
    track = np.nan_to_num(values.of.get("id", np.zeros(len(values.lines))), nan=-1)
    order = np.lexsort((values.of["time"], track))
    axes = ("latitude", "longitude") if "latitude" in values.of else ("x", "y")
    keys = (track, values.of.pop("updated"), *(values.of[axis] for axis in axes))
    stale = np.zeros(len(order), bool)
    stale[order[1:]] = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    drop(values, report, "the position was not updated", stale)


def drop_spare_receivers(values: Values, report: Report) -> None:
    """Of a craft's GPS receivers, the one with the most fixes rules wherever it has any."""
    receiver, times = np.nan_to_num(values.of.pop("receiver")).astype(int), values.of["time"]
    best = receiver == np.bincount(receiver).argmax()
    own = np.sort(times[best])
    if len(own) > 1:
        after = np.searchsorted(own, times).clip(1, len(own) - 1)
        nearest_s = np.minimum(np.abs(own[after] - times), np.abs(own[after - 1] - times))
        covered = nearest_s < 0.99 * np.median(np.diff(own))
        drop(values, report, "from a second GPS receiver", ~best & covered)
