"""Cells as numbers, with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from skyband.readers.tables.angles import sexagesimal
from skyband.units import Floats

MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "no data"}

# 1,234 and 1.234 may each be a thousand times the other.
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|-inf(inity)?")
_SURE = {
    mark: re.compile(
        rf"(?m)^ *[-+−]?(?![1-9]\d{{0,2}}[.,]\d{{3}} *$)[\d{other} \xa0]*[{mark}]\d+(?:[eE]\S+)? *$"
    )
    for mark, other in (".,", ",.")
}
_PACKED_EAST = re.compile(r"(?mi)^ *\d{1,3}e\d{4}$")  # 11E0030 is 11°00'30", and no power of ten
_WITH_UNIT = re.compile(r"([-+−\d.,\s]*\d)\s*([^\W\d_]+)")


class CellError(ValueError):
    """A cell that cannot be read. Its reader adds the file, the line and the column."""

    def __init__(self, cause: str, row: int = 0) -> None:
        super().__init__(cause)
        self.row = row


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    text = "\n".join(cells)
    return {mark for mark, sure in _SURE.items() if mark in text and sure.search(text)}


def unit_after(cell: str) -> str:
    """The `m` of `30 m`."""
    parts = _WITH_UNIT.fullmatch(cell.strip().casefold())
    return parts[2] if parts else ""


def without_unit(cells: Sequence[str], unit: str) -> tuple[str, ...]:
    """Every cell must have it, unless it is metres: a bare 30 below `100 ft` could be in metres."""
    allowed = (unit, "") if unit == "m" else (unit,)
    for row, cell in enumerate(cells):
        if unit_after(cell) not in allowed and cell.strip().lower() not in MISSING:
            cause = f"{cell[:50]!r} is not in {unit}, as the first cell is; use one unit throughout"
            raise CellError(cause, row)
    return tuple(cell.strip()[: -len(unit)].strip() if unit_after(cell) else cell for cell in cells)


def to_numbers(
    cells: Sequence[str], mark: str | None, angle: str = "", south: bool = False
) -> Floats:
    """NaN stands for a missing value. With no `mark`, a cell such as 1,234 is refused.

    `angle` is latitude or longitude for a column that holds one, and `south` is `sexagesimal`'s.
    """
    text = "\n".join(cells)
    others = {None: ".,_", ".": ",_", ",": "._"}[mark]
    if angle and _PACKED_EAST.search(text):
        others += "eE"
    if not any(other in text for other in others) and text.count("\n") == len(cells) - 1:
        try:
            plain = text.replace(",", ".").split("\n") if mark == "," else cells
            numbers = np.array([cell or "nan" for cell in plain], np.float64)
            if not np.isposinf(numbers).any():
                return numbers
        except ValueError:
            pass
    numbers = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:
            numbers[row] = _number(cell, mark, angle, south)
        except ValueError as error:
            raise CellError(str(error), row) from error
    return numbers


def _number(cell: str, mark: str | None, angle: str, south: bool) -> float:
    written = unicodedata.normalize("NFKC", cell.replace("º", "°")).strip().replace("−", "-")
    if (text := written.lower()) in MISSING:
        return math.nan
    if angle and _PACKED_EAST.fullmatch(text):
        text = written = f"{text[:-2]} {text[-2:]}"
    if not angle and (ambiguous := _AMBIGUOUS.fullmatch(text)):
        if mark is None:
            raise CellError(
                f"{cell!r} may or may not be in thousands; name the decimal mark, "
                "as in `decimal: ','`"
            )
        return float(text.replace(ambiguous[1], "." if ambiguous[1] == mark else ""))
    if _PLAIN.fullmatch(text) and (number := float(text.replace(",", "."))) < math.inf:
        return number
    # No angle has thousands: 48.137.154 is what a spreadsheet makes of 48.137154.
    if (grouped := _GROUPED.fullmatch(text)) and not angle:
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    if angle and (degrees := sexagesimal(written, angle, south)) is not None:
        return degrees
    if grouped:
        raise CellError(
            f"{cell!r} has thousands separators, which hide an angle's decimal mark; "
            "save the column without them"
        )
    if unit_after(text) and _PLAIN.fullmatch(text.removesuffix(unit_after(text)).strip()):
        raise CellError(f"{cell[:50]!r} has a unit of its own; name one unit in the heading")
    raise CellError(f"{cell[:50]!r} is not a number; correct it, or leave the cell blank")
