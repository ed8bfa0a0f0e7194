"""A table's columns by the role that each plays, read into arrays."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from skyband.errors import InputError, suggest
from skyband.readers.report import UNCHOSEN, visible
from skyband.readers.sources import Source
from skyband.readers.tables.angles import ends_in_hemisphere, split_position
from skyband.readers.tables.dates import Dates, looks_like_date
from skyband.readers.tables.headings import parse_heading
from skyband.readers.tables.numbers import (
    MISSING,
    CellError,
    marks_shown,
    to_numbers,
    unit_after,
    without_unit,
)
from skyband.readers.tables.roles import ANGLE_PARTS, DATE_ORDERS, DEGREES, Role
from skyband.readers.tables.table import Batch, Table
from skyband.units import Floats, Ints


@dataclass
class Values:
    """A number for each role and row. For text it is an index into `names`; NaN is a blank."""

    lines: Ints
    of: dict[str, Floats]
    names: dict[str, list[str]] = field(default_factory=dict)

    def take(self, rows: Ints) -> None:
        self.lines = self.lines[rows]
        self.of = {role: numbers[rows] for role, numbers in self.of.items()}


class Columns:
    """Which column of a table plays each role, by its heading or the user's word."""

    def __init__(self, table: Table, roles: dict[str, Role], options: Source) -> None:
        self.table, self.report = table, table.report
        self._roles, self._options = roles, options
        self._words = [heading.words for heading in table.headings]
        for key, given in (("columns", options.columns), ("units", options.units)):
            for role in given.keys() - roles.keys():
                raise self.report.fault(f"{key}.{role}: no such role; {suggest(role, roles)}")
        named = options.columns.items()
        self.mapped = {role: self._named(name) for role, name in named if name is not None}
        self.at = dict(self.mapped)
        for role in roles:
            if role not in options.columns and (found := self.candidates(role)):
                self.at[role] = found[0]
        self.dates: Dates | None = None
        self.position_order: str | None = None  # of the two coordinates in one cell
        self._marks: dict[str, str | None] = {}
        self._cell_units: dict[str, str] = {}

    def has(self, *names: str) -> bool:
        return any(heading.name in names for heading in self.table.headings)

    def is_open(self, role: str) -> bool:
        """Whether no column plays it, and the user has not said that none should."""
        return role not in self.at and role not in self._options.columns

    def name(self, role: str) -> str:
        """The name in the heading of a role's column."""
        return self.table.headings[self.at[role]].name if role in self.at else ""

    def candidates(self, role: str) -> list[int]:
        """The columns that may play a role, the best first: the profile's, then by heading."""
        if role in self._options.columns:
            return [self.mapped[role]] if role in self.mapped else []
        profile, headings = self.table.profile, self.table.headings
        own, usual = list(profile.headings(role)), self._roles[role].names
        others = (word for r in self._roles for word in profile.headings(r))
        barred = {*profile.ignored.split(), *others}
        ranks = []
        for n, heading in enumerate(headings):
            if n in self.mapped.values():
                continue
            if known := self._words[n].intersection(own):
                rank: int | None = min(map(own.index, known)) - len(own)
            elif role in ANGLE_PARTS:  # `lat_minutes` has the name of `lat`
                rank = 0 if self._words[n].intersection(usual) else None
            else:
                fits = heading.name in usual and barred.isdisjoint(self._words[n])
                rank = usual.index(heading.name) if fits else None
            if rank is not None:
                # A log has zeros until its first fix, but a list of sites has them for "unknown".
                unknown = role in DEGREES and not self.table.is_log and self._is_zero(n)
                ranks.append((unknown or not self.is_filled(n, role), rank, not heading.unit, n))
        ranks.sort()
        if len(ranks) > 1 and ranks[0][:2] == ranks[1][:2] and role != "position":
            one, other = (rank[-1] for rank in ranks[:2])
            if headings[one].unit == headings[other].unit and self._roles[role].units:
                raise self.report.fault(
                    f"columns {one + 1} and {other + 1} are both {headings[one].text!r}; "
                    f"choose one with `columns: {{{role}: {one + 1}}}`",
                    self.table.line,
                )
        return [rank[-1] for rank in ranks]

    def choose(self, *choices: tuple[str, ...]) -> tuple[str, ...]:
        """The first set of roles that is all there, preferring one that the user mapped."""
        present = [roles for roles in choices if self.at.keys() >= set(roles)]
        mapped = [roles for roles in present if self.mapped.keys() & set(roles)]
        if not present:
            nearest = max(choices, key=lambda roles: len(self.at.keys() & set(roles)))
            raise self.missing(next(role for role in nearest if role not in self.at))
        filled = [roles for roles in present if self.is_filled(self.at[roles[0]], roles[0])]
        return (mapped or filled or present)[0]

    def missing(self, role: str, other_cure: str = "") -> InputError:
        texts = [heading.text[:40] for heading in self.table.headings]
        listed = ", ".join(map(repr, texts[:12])) + ", …" * (len(texts) > 12)
        cause = f"no column for `{role}` among {listed}; name it with `columns: {{{role}: NAME}}`"
        return self.report.fault(cause + other_cure, self.table.line)

    def unit(self, role: str) -> str | None:
        """The unit that the scenario, the heading, the cells or the profile give."""
        units = self._roles[role].units
        given = self._options.units.get(role) or self.table.headings[self.at[role]].unit
        known = self.table.profile.headings(role).items()
        usual = (unit for word, unit in known if word in self._words[self.at[role]])
        given = given or self._cell_units.get(role) or self._unit_beside(role) or next(usual, None)
        if given is None or not units:
            return None
        if given.lower() not in units:
            listed = ", ".join(dict.fromkeys(unit for unit, _ in units.values()))
            cause = f"unknown unit {given!r}; set `units: {{{role}: UNIT}}` to one of {listed}"
            raise self.report.fault(cause, self.table.line, role)
        return units[given.lower()][0]

    def _unit_beside(self, role: str) -> str | None:
        """What a `height_unit` says of `height`."""
        names = [self.name(role) + end for end in ("unit", "units", "uom")]
        for n, heading in enumerate(self.table.headings):
            if heading.name in names and self._roles[role].units:
                units = {cell.lower() for cell in self.table.sample(n)} - MISSING
                if len({self._roles[role].units.get(unit) for unit in units}) > 1:
                    cause = f"{heading.text!r} names several units; use one unit throughout"
                    raise self.report.fault(cause, self.table.line)
                return min(units, default=None)
        return None

    def scale(self, role: str, unit: str) -> float:
        """The size of the unit that a column turned out to be in."""
        self.report.columns[role]["unit"] = unit
        return self._roles[role].units[unit][1]

    def read(self, roles: Iterable[str]) -> Values:
        """Read those of the roles that have a column. The report tells of the latest reading."""
        at = {role: self.at[role] for role in roles if role in self.at}
        self.report.columns, self.report.dropped, self.report.rows = {}, {}, 0
        self._marks, self._cell_units = {}, {}
        for role, column in at.items():
            self.report.columns[role] = {"name": self.table.headings[column].text}
            self._find_cell_unit(role)
        wanted = {
            self._named(name): {_fold(str(one)) for one in (any_ if type(any_) is list else [any_])}
            for name, any_ in self._options.where.items()
        }
        names: dict[str, dict[str, int]] = {role: {} for role in at if self._roles[role].is_text}
        parts: dict[str, list[Floats]] = {}
        lines = []
        for whole in self.table.batches([*wanted, *at.values()]):
            batch = self._filter(whole, wanted) if wanted else whole
            if len(batch.lines):
                lines.append(batch.lines)
                cells = {role: batch.cells[column] for role, column in at.items()}
                for role, numbers in self._convert(cells, batch.lines, names).items():
                    parts.setdefault(role, []).append(numbers)
        if not lines:
            raise self.report.fault("; ".join(["no row is left", *self.report.drops()]))
        joined = {role: np.concatenate(parts.pop(role)) for role in list(parts)}
        return Values(np.concatenate(lines), joined, {role: list(names[role]) for role in names})

    def _find_cell_unit(self, role: str) -> None:
        """A column may say `30 m` in every cell. An angle's `30d` is read with its minutes."""
        units, cells = self._roles[role].units, self.table.sample(self.at[role])
        unit = unit_after(_first(cells)) or ("m" if "m" in map(unit_after, cells) else "")
        if unit in units and role not in DEGREES:
            if (named := self.unit(role)) not in (None, units[unit][0]):
                cause = f"its cells are in {unit}, but its unit is given as {named}; correct one"
                raise self.report.fault(cause, self.table.line, role)
            self._cell_units[role] = unit

    def _convert(
        self, cells: dict[str, tuple[str, ...]], lines: Ints, names: dict[str, dict[str, int]]
    ) -> dict[str, Floats]:
        # A workbook gives a day as its midnight.
        days = [day.removesuffix(" 00:00:00") for day in cells.pop("date", ())]
        if "position" in cells:
            cells["latitude"], cells["longitude"] = self._split(cells.pop("position"), lines)
        south = ends_in_hemisphere(_first(cells.get("longitude", ())))
        if self.dates is None and looks_like_date(_first(cells.get("time", ()))):
            order = self._options.units.get("time")
            self.dates = Dates(order if order in DATE_ORDERS else None)
        numbers = {}
        for role, own in cells.items():
            try:
                if unit := self._cell_units.get(role):
                    own = cells[role] = without_unit(own, unit)
                elif "°" in self._roles[role].units and role not in DEGREES:
                    own = cells[role] = tuple(cell.rstrip("°º ") for cell in own)
                if role in names:
                    numbers[role] = _codes(own, names[role])
                elif role == "time" and self.dates:
                    if days and _first(own).find(":") in (1, 2):
                        own = tuple(t and f"{d} {t}" for d, t in zip(days, own, strict=True))
                    numbers[role], numbers["time_mdy"] = self.dates.seconds(own)
                else:
                    angle = role if role in DEGREES else ""
                    numbers[role] = to_numbers(own, self._mark(role, cells), angle, south)
            except CellError as error:
                raise self.report.fault(str(error), lines[error.row], role) from error
        return numbers

    def _split(self, cells: Sequence[str], lines: Ints) -> Iterable[tuple[str, ...]]:
        """The latitudes and the longitudes of positions that each fill one cell."""
        for role in DEGREES:
            self.report.columns[role] = {"name": self.report.columns["position"]["name"]}
        pairs = []
        for line, cell in zip(lines, cells, strict=True):
            parts = ("", "", None) if cell.strip().lower() in MISSING else split_position(cell)
            if parts is None:
                cause = f"{cell[:50]!r} is not a position; write it like 52.1, 5.2"
                raise self.report.fault(cause, line, "position")
            pairs.append(
                parts[1::-1] if (parts[2] or self.position_order) == "lon_lat" else parts[:2]
            )
        return zip(*pairs, strict=True)

    def _mark(self, role: str, cells: dict[str, tuple[str, ...]]) -> str | None:
        """A column's decimal mark: as its own cells show, else the others', else the usual one."""
        if mark := self._options.decimal or self.table.decimal or self._marks.get(role):
            return mark
        # A spreadsheet takes a position in one cell for text, and leaves its marks as they were.
        apart = DEGREES if "position" in self.report.columns else ()
        others = (r for r in cells if not self._roles[r].is_text and r not in apart)
        numeric = (cell for r in others for cell in cells[r])
        shown = marks_shown(cells[role]) or marks_shown(numeric)
        text = "".join(cells[role])
        usual = self.table.usual_decimal
        if not shown and usual in text and ".,".replace(usual, "") not in text:
            shown = {usual}
        if len(shown) == 1:
            self._marks[role] = shown.pop()
        return self._marks.get(role)

    def _filter(self, batch: Batch, wanted: dict[int, set[str]]) -> Batch:
        keep = np.ones(len(batch.lines), bool)
        for column, values in wanted.items():
            fits = {cell: _fold(cell) in values for cell in set(batch.cells[column])}
            keep &= [fits[cell] for cell in batch.cells[column]]
        self.report.drop(UNCHOSEN, batch.lines[~keep])
        rows = np.flatnonzero(keep).tolist()
        cells = {column: tuple(own[row] for row in rows) for column, own in batch.cells.items()}
        return Batch(batch.lines[keep], cells)

    def _named(self, name: str | int) -> int:
        """The column with a heading, or with a number counted from 1."""
        headings = self.table.headings
        if isinstance(name, int) and 1 <= name <= len(headings):
            return name - 1
        name = str(name)
        found = [n for n, each in enumerate(headings) if _fold(each.text) == _fold(name)]
        found = found or [
            n for n, each in enumerate(headings) if each.name == parse_heading(name).name
        ]
        if len(found) == 1:
            return found[0]
        cause = f"no column is named {name!r}; {suggest(name, [h.text for h in headings[:50]])}"
        if found:
            cause = f"{len(found)} columns are named {name!r}; give the number of one, from 1"
        raise self.report.fault(cause, self.table.line)

    def _is_zero(self, column: int) -> bool:
        return not "".join(self.table.sample(column)).strip("0.,")

    def is_filled(self, column: int, role: str) -> bool:
        """AirData fills a column that needs a subscription with a sentence that says so."""
        cells = set(self.table.sample(column))
        if role == "position":
            return split_position(_first(self.table.sample(column))) is not None
        if self._roles[role].units and len(cells) == 1 and " " in (cell := min(cells)):
            return not cell[0].isalpha()
        return any(cell.lower() not in MISSING for cell in cells)


def _first(cells: Sequence[str]) -> str:
    return next((cell.strip() for cell in cells if cell.strip().lower() not in MISSING), "")


def _fold(text: str) -> str:
    return _whole(unicodedata.normalize("NFKC", visible(text)).casefold())


def _whole(name: str) -> str:
    """A column of numbers with a blank in it comes out of pandas as 12.0."""
    return name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name


def _codes(cells: Sequence[str], names: dict[str, int]) -> Floats:
    codes: dict[str, float] = {}
    for cell in dict.fromkeys(cells):
        name = _whole(visible(cell))
        codes[cell] = names.setdefault(name, len(names)) if name else np.nan
    return np.array([codes[cell] for cell in cells], np.float64)
