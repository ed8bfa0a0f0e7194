"""An .xlsx workbook, by openpyxl. Its sheet is then read as CSV is, with a row for a line."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from skyband import limits
from skyband.errors import suggest
from skyband.readers.extra import library
from skyband.readers.report import Report
from skyband.readers.sources import Source
from skyband.readers.tables.delimited import HEADER_WITHIN, Delimited, known_headings

_ROWS = 2**20  # all that a sheet can have
_CELLS = 10 * limits.FILE_LINES


def read_workbook(content: bytes, options: Source, report: Report) -> Delimited:
    openpyxl = library("openpyxl", "a workbook", report)
    with _refusing_damage(report):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheet = _choose(book.worksheets, options, report)
        text, cells = io.StringIO(), 0
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        rows = []
        for row in _rows(sheet, _ROWS):
            rows.append(row)
            if (cells := cells + len(row) + sum(map(len, row)) // 4) > _CELLS:
                raise report.fault(f"the sheet is over the limit of {_CELLS:,} cells")
    width = max(map(len, rows), default=0)
    if width * len(rows) > _CELLS:
        raise report.fault(f"the sheet is over the limit of {_CELLS:,} cells")
    writer.writerows(row + [""] * (width - len(row)) for row in rows)
    report.counted_in = "row"
    table = Delimited(text.getvalue().encode(), options, report)
    report.layout |= {"format": "xlsx", "separator": None}
    return table


@contextmanager
def _refusing_damage(report: Report) -> Iterator[None]:
    """openpyxl's warnings are of styles, which do not matter here."""
    with (
        warnings.catch_warnings(action="ignore"),
        report.refusing_damage("the workbook is damaged"),
    ):
        yield


def _choose(sheets: list[Any], options: Source, report: Report) -> Any:
    names = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        if (wanted := str(options.sheet)) in names:
            return sheets[names.index(wanted)]
        if isinstance(options.sheet, int) and 1 <= options.sheet <= len(sheets):
            return sheets[options.sheet - 1]
        raise report.fault(f"no sheet is named {wanted!r}; {suggest(wanted, names)}")
    tops = {sheet: [row for row in _rows(sheet, HEADER_WITHIN) if row] for sheet in sheets}
    filled = [sheet for sheet in sheets if tops[sheet]]
    tables = [s for s in filled if any(known_headings(row, options) >= 2 for row in tops[s])]
    chosen = tables or filled or sheets[:1]
    if len(chosen) > 1:
        listed = ", ".join(repr(sheet.title) for sheet in chosen[:10])
        raise report.fault(f"the sheets {listed} all hold tables; choose one with `sheet: NAME`")
    if len(filled) > 1:
        report.note(f"only the sheet {chosen[0].title!r} was read; `sheet` chooses another")
    return chosen[0]


def _rows(sheet: Any, most: int) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare them wrongly
    for _, row in zip(range(most), sheet.iter_rows(values_only=True), strict=False):
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(value: Any) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.6f} s"
    if isinstance(value, float):
        # A fourth decimal shows that 1.234 is not in thousands.
        return f"{value}0" if re.fullmatch(r"-?\d+\.\d{3}", str(value)) else str(value)
    return "" if value is None else " ".join(str(value).split())
