"""Columns of coordinates as degrees or metres, and degrees as local metres."""

import numpy as np
from numpy.typing import NDArray

from skyband.readers.extra import library
from skyband.readers.packed import Origin
from skyband.readers.report import Report
from skyband.readers.sources import Source
from skyband.readers.tables import roles
from skyband.readers.tables.angles import order_by_size, split_position
from skyband.readers.tables.columns import Columns, Values
from skyband.readers.tables.roles import ANGLE_PARTS, DEGREES, HEMISPHERES, METRES
from skyband.units import Floats

FARTHEST_M = 500_000
"""From the origin. The flat map shortens distances by 0.3% there."""
GRID_M = 20_000
"""Metres that all lie farther than this from x = y = 0 are most likely a national grid's."""
NAME_THE_GRID = "name its coordinate system, as in `crs: EPSG:28992`"
_EARTH = (-180, -90, 180, 90)


def drop(values: Values, report: Report, reason: str, bad: NDArray[np.bool_]) -> None:
    """Leave out the rows that are `bad`, and count them under the reason."""
    if bad.any():
        report.drop(reason, values.lines[bad])
        values.take(np.flatnonzero(~bad))


def require_rows(values: Values, report: Report, cure: str = "") -> None:
    if not len(values.lines):
        raise report.fault("; ".join(filter(None, ["no row is left", *report.drops(), cure])))


def drop_unplaced(values: Values, report: Report) -> None:
    first, second = DEGREES if DEGREES[0] in values.of else METRES
    drop(values, report, "no position", np.isnan(values.of[first] + values.of[second]))
    if first == DEGREES[0]:
        unfixed = (values.of[first] == 0) & (values.of[second] == 0)
        drop(values, report, "at latitude 0, longitude 0", unfixed)
    require_rows(values, report)


def check_range(values: Values, report: Report, role: str, most: float, cure: str) -> None:
    """Refuse a file with a value beyond ±`most` in a role. `cure` says what to do."""
    if (beyond := np.abs(values.of[role]) > most).any():
        row = beyond.argmax()
        cause = f"a {role} of {values.of[role][row]:.10g} is outside ±{most:,.0f}; {cure}"
        raise report.fault(cause, values.lines[row], role)


def place_roles(columns: Columns, options: Source) -> list[str]:
    """The roles that say where a row is."""
    choices: list[tuple[str, ...]] = [METRES, DEGREES] if options.crs else [DEGREES, METRES]
    if "position" in columns.at and (
        "position" in columns.mapped or columns.is_filled(columns.at["position"], "position")
    ):
        choices.append(("position",))
    if not any(columns.at.keys() & set(roles) for roles in choices):
        raise columns.missing(
            "latitude", ", or name `x` and `y` for metres, or `position` for both in one cell"
        )
    place = columns.choose(*choices)
    if place == ("position",):
        columns.position_order = _position_order(columns, options)
    if place != DEGREES:
        return list(place)
    # Beside whole degrees `lat_min` is minutes. Beside decimal ones it is the edge of an area.
    cells = columns.table.sample(columns.at["latitude"])
    whole = all(cell.lstrip("+-").removesuffix(".0").isdigit() for cell in cells if cell)
    _note_hemisphere_letters(columns)
    for part in ("minutes", "seconds") if whole else ():
        pair = [f"{axis}_{part}" for axis in DEGREES]
        absent = [role for role in pair if role not in columns.at and role not in options.columns]
        if len(absent) == 1 and not columns.at.keys().isdisjoint(pair):
            raise columns.missing(absent[0])
    return [*place, *HEMISPHERES, *(ANGLE_PARTS if whole else ())]


def _note_hemisphere_letters(columns: Columns) -> None:
    """A column of nothing but N and S, just after the latitude, is most likely its hemisphere."""
    table = columns.table
    for role, axis, letters in zip(HEMISPHERES, DEGREES, ("NS", "EW"), strict=True):
        if role in columns.at or any("-" in cell for cell in table.sample(columns.at[axis])):
            continue
        for n in range(columns.at[axis] + 1, min(columns.at[axis] + 7, len(table.headings))):
            cells = {cell.upper() for cell in table.sample(n) if cell}
            if letters[1] in cells and cells <= set(letters):
                name = table.headings[n].text
                columns.report.note(
                    f"{name!r} was not used; if it is the {axis}'s hemisphere, set "
                    f"`columns: {{{role}: {name}}}`"
                )


def _position_order(columns: Columns, options: Source) -> str | None:
    cells, name = columns.table.sample(columns.at["position"]), columns.name("position")
    found = [parts for parts in map(split_position, cells) if parts]
    heading = columns.table.headings[columns.at["position"]]
    remark = "".join(heading.words - {name}).removeprefix(name)  # as in `Position (lat, lon)`
    if "position" not in options.units:
        for order, names in (("lat_lon", roles.LATITUDE_FIRST), ("lon_lat", roles.LONGITUDE_FIRST)):
            if not {name, remark}.isdisjoint(names.split()):
                return order
    if known := columns.unit("position") or order_by_size([parts[:2] for parts in found]):
        return known
    if all(parts[2] for parts in found):
        return None
    if name in roles.AS_A_RULE_LATITUDE_FIRST.split() and "[" not in "".join(cells):
        columns.report.note(
            f"{heading.text!r} was read as latitude, then longitude; if it is the other way, set "
            "`units: {position: lon_lat}`"
        )
        return "lat_lon"
    raise columns.report.fault(
        f"{heading.text!r} may have its latitude or its longitude first; set "
        "`units: {position: lat_lon}` or `units: {position: lon_lat}`",
        columns.table.line,
    )


def scale_places(
    columns: Columns, values: Values, options: Source, autopilot: bool = False
) -> None:
    """Bring the coordinates to degrees of WGS 84, or to local metres.

    An autopilot's whole degrees are in 1e-7.
    """
    report, crs = columns.report, options.crs or columns.table.crs
    in_grid = crs and DEGREES[0] in values.of and np.median(np.abs(values.of["latitude"])) > 360
    if crs and (in_grid or METRES[0] in values.of):
        axes = DEGREES[::-1] if in_grid else METRES
        unit = None if in_grid else columns.unit("x")
        size_m = columns.scale("x", unit) if unit else None
        _from_crs(values, report, crs, axes, size_m)
        in_feet = "foot" in report.columns[axes[0]]["unit"]
        for role in values.of.keys() & {"height", "altitude"} if in_feet else ():
            if not columns.unit(role):
                report.note(
                    f"its grid is in feet, but {report.columns[role]['name']!r} names no unit and "
                    f"was taken as metres; if it is in feet too, set `units: {{{role}: ft}}`"
                )
    elif METRES[0] in values.of:
        _refuse_degrees_as_metres(columns, values)
        for role in METRES:
            values.of[role] *= columns.scale(role, columns.unit(role) or "m")
            cure = f"set `units: {{{role}: mm}}`, perhaps, or {NAME_THE_GRID}"
            check_range(values, report, role, 1e7, cure)
        nearest_m = np.hypot(values.of["x"], values.of["y"]).min()
        if nearest_m > GRID_M and "x" not in options.units:
            report.note(
                f"all of it is {nearest_m / 1000:,.0f} km or more from x = y = 0; if it is in a "
                f"national grid or UTM, {NAME_THE_GRID}"
            )
    else:
        _scale_degrees(columns, values, autopilot)
        if crs:
            _from_crs(values, report, crs, DEGREES[::-1], None, in_degrees=True)


def _scale_degrees(columns: Columns, values: Values, autopilot: bool) -> None:
    report = columns.report
    units = [columns.unit(role) if "position" not in report.columns else "deg" for role in DEGREES]
    for role in ANGLE_PARTS.keys() & values.of.keys():
        check_range(values, report, role, 60, "correct it")
        axis, _, part = role.partition("_")
        degrees = np.nan_to_num(values.of.pop(role)) / (60 if part == "minutes" else 3600)
        values.of[axis] += np.copysign(degrees, values.of[axis])
    both = np.abs([values.of[role] for role in DEGREES])
    usual = "deg"
    if np.median(both.max(axis=0)) > 360 and (both % 1 == 0).all():
        usual = "deg_e7"
        if not (autopilot or both.max() > 180e6 or all(units)):
            raise report.fault(
                f"{values.of['latitude'][0]:.0f} is in no unit that the file names; set "
                "`units: {latitude: deg_e7, longitude: deg_e7}`, or deg_e6 or deg_e5, or "
                + NAME_THE_GRID,
                values.lines[0],
                "latitude",
            )
    if (both.max(axis=1) <= [np.pi / 2, np.pi]).all() and not any(units):
        report.note(
            "as degrees, every position is at sea near latitude 0, longitude 0; if they are "
            "radians, set `units: {latitude: rad, longitude: rad}`"
        )
    for role, unit in zip(DEGREES, units, strict=True):
        values.of[role] *= columns.scale(role, unit or usual)
    _apply_hemispheres(values, report)
    cure = "correct it, or see whether `columns` must swap the two or `units` must scale them"
    if both.min() > 360:
        cure += f", or {NAME_THE_GRID}"
    check_range(values, report, "latitude", 90, cure)
    if 180 < values.of["longitude"].max() <= 360:
        values.of["longitude"] = (values.of["longitude"] + 180) % 360 - 180
    check_range(values, report, "longitude", 180, cure)


def _from_crs(
    values: Values,
    report: Report,
    name: str | int,
    axes: tuple[str, ...],
    size_m: float | None,
    in_degrees: bool = False,
) -> None:
    """`axes` are the roles that point east and north, in the system's own unit or in `size_m`."""
    pyproj = library("pyproj", "`crs`", report)
    try:
        crs = pyproj.CRS.from_user_input(name).to_2d()
        to_wgs84 = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise report.fault(f"{name!r} is no known `crs`; give a code such as EPSG:28992") from error
    if not (crs.is_projected or crs.is_geographic):
        raise report.fault(f"the `crs` {crs.name} is neither a map's grid nor in degrees")
    if in_degrees and crs.is_projected:
        report.note(f"`crs` was not used, since the positions are in degrees and {crs.name} is not")
        return
    report.layout["crs"] = crs.name
    own = crs.axis_info[0]
    scale = size_m / own.unit_conversion_factor if size_m and crs.is_projected else 1
    for role in axes:
        report.columns[role]["unit"] = own.unit_name if scale == 1 else f"{size_m:g} m"
    east, north = (values.of.pop(role) * scale for role in axes)
    longitude, latitude = (np.array(each) for each in to_wgs84.transform(list(east), list(north)))
    west, south, most_east, most_north = crs.area_of_use.bounds if crs.area_of_use else _EARTH
    # UTM zones in particular are used well past their edges.
    with np.errstate(invalid="ignore"):
        inside = (longitude - west + 6) % 360 <= ((most_east - west) % 360 or 360) + 12
    inside &= (latitude >= max(south - 1, -90)) & (latitude <= min(most_north + 1, 90))
    if not np.isfinite(longitude + latitude).all() or inside.mean() < 0.5:
        row = np.isfinite(longitude + latitude).argmin() or inside.argmin()
        raise report.fault(
            f"{east[row]:.10g} east, {north[row]:.10g} north lies outside the area of {crs.name}; "
            "check `crs`, or swap the two with `columns: {x: NAME, y: NAME}`",
            values.lines[row],
        )
    values.of["latitude"], values.of["longitude"] = latitude, longitude


def _apply_hemispheres(values: Values, report: Report) -> None:
    for role, angle, letters in zip(HEMISPHERES, DEGREES, ("NS", "EW"), strict=True):
        if role in values.of:
            initials = np.array([name[0].upper() for name in values.names[role]] + [letters[0]])
            sides = initials[np.nan_to_num(values.of.pop(role), nan=-1).astype(int)]
            if (wrong := ~np.isin(sides, list(letters))).any():
                cause = f"should be {letters[0]} or {letters[1]}; correct it"
                cause += f", or set `columns: {{{role}: null}}`"
                raise report.fault(cause, values.lines[wrong.argmax()], role)
            own = values.of[angle]
            values.of[angle] = np.where(sides == letters[1], -np.abs(own), own)


def _refuse_degrees_as_metres(columns: Columns, values: Values) -> None:
    """A GIS heads longitude X and latitude Y. As metres, a whole city would fit on a table."""
    x, y = (values.of[role] for role in METRES)
    spread = max(np.ptp(x), np.ptp(y))
    small = np.abs(x).max() <= 180 and np.abs(y).max() <= 90 and spread < 10
    finer_than_mm = (np.abs(x - x.round(3)) > 1e-9).any()
    if small and finer_than_mm and np.hypot(x, y).min() > 3 * spread and not columns.unit("x"):
        names = [columns.report.columns[role]["name"] for role in METRES]
        raise columns.report.fault(
            f"{x[0]:.10g}, {y[0]:.10g} looks like degrees; set `columns: {{longitude: {names[0]}, "
            f"latitude: {names[1]}}}`, or `units: {{x: m}}` if it is in metres",
            values.lines[0],
            "x",
        )


def project(latitude: Floats, longitude: Floats, origin: Origin) -> tuple[Floats, Floats, Floats]:
    """East and north on the plane that touches WGS 84 at the origin, and the distance from it."""
    import pymap3d

    east, north, up = pymap3d.geodetic2enu(
        latitude, longitude, 0.0, origin.latitude_deg, origin.longitude_deg, 0.0
    )
    return east, north, np.sqrt(east**2 + north**2 + up**2)


def origin_at(latitude: float, longitude: float) -> Origin:
    return Origin(latitude_deg=round(latitude, 9), longitude_deg=round(longitude, 9))
