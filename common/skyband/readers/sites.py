"""A list of sites or cells as macro stations."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from skyband import limits
from skyband.errors import InputError
from skyband.readers.cells import find_cells
from skyband.readers.formats.detect import as_table, open_file
from skyband.readers.packed import CellData, Origin, SiteData
from skyband.readers.places import (
    FARTHEST_M,
    GRID_M,
    NAME_THE_GRID,
    check_range,
    drop_unplaced,
    origin_at,
    place_roles,
    project,
    scale_places,
)
from skyband.readers.report import Report, as_id
from skyband.readers.sources import SiteFile
from skyband.readers.tables.columns import Columns, Values
from skyband.readers.tables.roles import CELL, DEGREES, METRES, SITE, STRUCTURE_HEIGHTS, Role
from skyband.readers.tables.table import Table
from skyband.units import Floats, Ints

_OF_CELLS = ("radio", "country", "network", "cell")
_SAME_MAST_M = 2_000
_HEIGHT = re.compile(r"height|hgt|ht$|hoogte|hauteur|altura|h[öo]e?he")
_NOT_THE_SENDERS = re.compile(r"^rx|sea|msl|asl|haat|terrain")


@dataclass(frozen=True, eq=False)
class Sites:
    """Every site of a file, in the order of their first rows."""

    columns: Columns
    values: Values
    site: Ints  # each row's
    first_rows: Ints
    position_m: Floats  # [S, 3], with NaN for a missing height
    distance_m: Floats  # from the origin
    origin: Origin | None
    report: Report
    cell_fault: str  # why the columns of its sectors could not be read

    def within(self, radius_m: float | None) -> Ints:
        return np.flatnonzero(self.distance_m <= (radius_m or np.inf))

    def cells(self, chosen: Ints) -> CellData:
        """A fault in them is kept for later, since only `antenna: sectors` needs them."""
        rows, own = np.flatnonzero(np.isin(self.site, chosen)), Report(self.report.source)
        values = replace(self.values)
        values.take(rows)
        fault, listed = self.cell_fault, []
        if not fault and 0 < len(chosen) <= limits.STATIONS:
            try:
                site = chosen.searchsorted(self.site[rows])
                listed = find_cells(self.columns, values, site, self.position_m[chosen], own)
            except InputError as error:
                fault = str(error)
        fault = fault.removeprefix(f"{self.report.source}: ")[: limits.TEXT_CHARACTERS]
        return CellData(listed=listed, notes=[] if fault else own.notes, fault=fault)


def find_sites(table: Table, options: SiteFile, origin: Origin | None) -> Sites:
    """With no `origin`, degrees are projected around the site in the middle."""
    report, cell_fault = table.report, ""
    try:
        columns, values = _read(table, SITE | CELL, options)
    except InputError as error:
        if CELL.keys() & {*options.columns, *options.units}:
            raise
        cell_fault = str(error)
        columns, values = _read(table, SITE, options)
    drop_unplaced(values, report)
    scale_places(columns, values, options)
    place = DEGREES if DEGREES[0] in values.of else METRES
    if place == DEGREES and values.of.keys() >= set(_OF_CELLS):
        _gather_cells(values, report)
    one, other = (values.of[role] for role in place)
    # About a centimetre: finer differences are only how a number was printed.
    grid = np.round(one + 1j * other, 7 if place == DEGREES else 2)
    _, firsts, site = np.unique(grid, return_index=True, return_inverse=True)
    heights = np.full(len(firsts), np.nan)
    np.fmax.at(heights, site, _antenna_heights(columns, values))
    order = np.argsort(firsts)
    firsts, heights = firsts[order], heights[order]
    x, y = one[firsts], other[firsts]
    if place == DEGREES:
        middle = np.hypot(x - np.median(x), y - np.median(y)).argmin()
        origin = origin or origin_at(x[middle], y[middle])
        x, y, distance = project(x, y, origin)
    else:
        origin, distance = None, np.hypot(x, y)
    position_m, site = np.column_stack([x, y, heights]).round(3), order.argsort()[site]
    return Sites(columns, values, site, firsts, position_m, distance, origin, report, cell_fault)


def _read(table: Table, roles: dict[str, Role], options: SiteFile) -> tuple[Columns, Values]:
    columns = Columns(table, roles, options)
    wanted = ["id", *place_roles(columns, options), "height", *_OF_CELLS, *CELL]
    return columns, columns.read(wanted)


def _antenna_heights(columns: Columns, values: Values) -> Floats:
    """Each row's, or NaN. Registers have many heights, and only one is the antenna's."""
    report, name = columns.report, columns.name("height")
    others = [h for h in columns.table.headings if _HEIGHT.search(h.name) and h.name != name]
    if "height" not in values.of:
        if columns.has("elevation", "altitude", "alt", "ele", "geometryaltitude"):
            report.note("an elevation is not an antenna's height; if it is, set `columns.height`")
        elif others:
            report.note(
                f"{others[0].text!r} was not used; if it is above the ground, set `columns.height`"
            )
        return np.full(len(values.lines), np.nan)
    heights = values.of["height"] * columns.scale("height", columns.unit("height") or "m")
    values.of["height"] = heights = np.where(heights > 0, heights, np.nan)
    check_range(values, report, "height", 1000, "an antenna's height is above the ground")
    if "height" in columns.mapped:
        return heights
    text, unsure = report.columns["height"]["name"], name in ("height", "z")
    if unsure or name in STRUCTURE_HEIGHTS:
        for other in others:
            if re.search("ant|aerial|tx", other.name) and not _NOT_THE_SENDERS.search(other.name):
                raise report.fault(
                    f"the antenna's height may be {other.text!r} or {text!r}; choose one with "
                    "`columns: {height: NAME}`",
                    columns.table.line,
                )
    if name in STRUCTURE_HEIGHTS:
        report.note(f"{text!r} is the structure's height, and the antennas were put at its top")
    elif unsure and (heights > 150).sum() > (heights <= 150).sum():
        report.note(
            f"most of {text!r} is over 150 m; if that is above the sea, set `columns: {{height: "
            "null}` and `height_m`"
        )
    return heights


def _gather_cells(values: Values, report: Report) -> None:
    """Move each LTE cell to its mast.

    OpenCelliD puts a cell at the mean of where phones heard it, so the sectors of one mast lie
    apart. All but the last byte of an LTE cell's identity is its eNodeB's.
    """
    is_lte = np.array([name.upper() == "LTE" for name in values.names["radio"]] + [False])
    keys = np.column_stack([values.of["country"], values.of["network"], values.of["cell"] // 256])
    lte = is_lte[np.nan_to_num(values.of["radio"], nan=-1).astype(int)]
    if not lte.all():
        report.note(
            "only LTE cells show which mast they share, so each other cell counts as a site; "
            "`where: {radio: LTE}` leaves them out"
        )
    rows = np.flatnonzero(lte & ~np.isnan(keys).any(axis=1))
    if not len(rows):
        return
    _, mast, counts = np.unique(keys[rows], axis=0, return_inverse=True, return_counts=True)
    latitude, longitude = (values.of[role][rows] for role in DEGREES)
    north, east = (own - _medians(own, mast, counts)[mast] for own in (latitude, longitude))
    near = 111_200 * np.hypot(north, east * np.cos(np.radians(latitude))) <= _SAME_MAST_M
    rows, mast = rows[near], mast[near]
    cells = np.bincount(mast)[mast]
    for role in DEGREES:
        values.of[role][rows] = np.bincount(mast, values.of[role][rows])[mast] / cells
    if (shared := cells > 1).any():
        masts = len(np.unique(mast[shared]))
        report.note(
            f"{shared.sum():,} LTE cells share {masts:,} masts, each put at the mean of its cells"
        )


def _medians(numbers: Floats, group: Ints, counts: Ints) -> Floats:
    ordered, starts = numbers[np.lexsort((numbers, group))], np.cumsum(counts) - counts
    return (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2


def read_sites(
    path: Path, options: SiteFile, origin: Origin | None
) -> tuple[SiteData, list[Report]]:
    """A file's sites, in metres east and north of the origin, with how it was read."""
    table = as_table(open_file(path, options, Report(str(path)), "sites"))
    sites = find_sites(table, options, origin)
    report, chosen = sites.report, sites.within(options.radius_m)
    if not len(chosen):
        in_grid = sites.origin is None and sites.distance_m.min() > GRID_M
        raise report.fault(
            f"no site is within `radius_m` of the origin: the nearest is "
            f"{sites.distance_m.min():,.0f} m from it" + f"; {NAME_THE_GRID}" * in_grid
        )
    if len(chosen) > limits.STATIONS:
        raise report.fault(
            f"{len(chosen):,} sites are over the limit of {limits.STATIONS:,}; "
            "choose some with `radius_m` or `where`"
        )
    far = chosen[sites.distance_m[chosen].argmax()]
    if sites.origin and sites.distance_m[far] > FARTHEST_M:
        raise report.fault(
            f"the site is {sites.distance_m[far] / 1000:,.0f} km from the origin, over the limit "
            f"of {FARTHEST_M // 1000} km; choose the near ones with `radius_m`",
            sites.values.lines[sites.first_rows[far]],
        )
    x, y, heights = sites.position_m[chosen].T
    data = SiteData(
        source=as_id(path.name),
        origin=sites.origin,
        ids=site_ids(sites, chosen),
        x_m=x.tolist(),
        y_m=y.tolist(),
        height_m=[None if np.isnan(height) else height for height in heights.tolist()],
        cells=sites.cells(chosen),
    )
    return data, [report]


def site_ids(sites: Sites, chosen: Ints) -> list[str]:
    """A site with no name is numbered among all of the file's, so any area calls it the same."""
    values = sites.values
    codes = values.of.get("id", np.full(len(values.lines), np.nan))[sites.first_rows[chosen]]
    return sites.report.ids(
        f"site-{n}" if np.isnan(code) else values.names["id"][int(code)]
        for n, code in zip(chosen, codes, strict=True)
    )
