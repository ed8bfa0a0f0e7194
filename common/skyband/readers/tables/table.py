"""What every adapter hands on: headings, and cells of text below them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from skyband.readers.report import Report
from skyband.readers.tables.headings import Heading, parse_heading
from skyband.readers.tables.profiles import Profile, recognise
from skyband.units import Ints

BATCH = 20_000
SAMPLE = 1_000


@dataclass(frozen=True, eq=False)
class Batch:
    """Some rows of a table, with each one's place in the file."""

    lines: Ints
    cells: dict[int, tuple[str, ...]]  # by column


class Table(ABC):
    """A file of any format as headings and rows of text."""

    line = 0  # the header's, if it has one
    length = 0  # about how many rows
    decimal: str | None = None  # the decimal mark, where the format fixes it
    usual_decimal = "."
    is_log = False  # a log may be cut off anywhere, since it is written as the flight goes
    crs: str | None = None  # where the file names one
    track_names: Sequence[str] = ()  # by number, where the format itself tells tracks apart

    def __init__(self, report: Report, header: Sequence[str], profile: Profile | None) -> None:
        self.report = report
        self.headings: list[Heading] = [parse_heading(text) for text in header]
        self.profile = profile or recognise(self.headings)
        report.layout["exporter"] = report.layout["exporter"] or self.profile.name

    @abstractmethod
    def sample(self, column: int) -> list[str]:
        """The first cells of a column."""

    @abstractmethod
    def batches(self, columns: list[int]) -> Iterator[Batch]:
        """The cells of some columns. The report counts the rows."""


class Records(Table):
    """The values that an adapter took from a file that is no table of text."""

    decimal = "."

    def __init__(
        self,
        report: Report,
        header: Sequence[str],
        lines: Sequence[int],
        column: Callable[[int], Sequence[Any]],
        profile: Profile | None = None,
    ) -> None:
        super().__init__(report, header, profile)
        self._lines, self._column, self.length = np.array(lines), column, len(lines)

    @classmethod
    def of(
        cls,
        report: Report,
        header: Sequence[str],
        rows: Sequence[Sequence[Any]],
        profile: Profile | None = None,
    ) -> Self:
        """Each row starts with its place in the file."""
        lines = [row[0] for row in rows]
        return cls(report, header, lines, lambda n: [row[n + 1] for row in rows], profile)

    @classmethod
    def of_tracks(
        cls,
        report: Report,
        header: Sequence[str],
        rows: Sequence[Sequence[Any]],
        names: Sequence[str],
        profile: Profile,
    ) -> Self:
        """Each row starts with its place and the number of its track, which may share its name."""

        def column(n: int) -> list[Any]:
            return [row[n] for row in rows] if n else [names[row[1]] for row in rows]

        table = cls(report, ["name", "track", *header], [row[0] for row in rows], column, profile)
        table.track_names = names
        return table

    def sample(self, column: int) -> list[str]:
        return list(_cells(self._column(column)[:SAMPLE]))

    def batches(self, columns: list[int]) -> Iterator[Batch]:
        self.report.rows += self.length
        whole = {column: self._column(column) for column in columns}
        for start in range(0, self.length, BATCH):
            rows = slice(start, start + BATCH)
            yield Batch(self._lines[rows], {n: _cells(own[rows]) for n, own in whole.items()})


def _cells(values: Sequence[Any]) -> tuple[str, ...]:
    return tuple("" if value is None else str(value).strip() for value in values)
