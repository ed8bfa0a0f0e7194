"""`skyband inspect`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from skyband.phrases import counted

_SHOWN = 10


def inspect(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A flight log or mission, a list of sites, a file of channel gains, or an "
            "antenna pattern.",
        ),
    ],
    kind: Annotated[
        Literal["tracks", "sites", "gains"] | None,
        typer.Option(help="What to read it as, if its columns do not tell."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the findings as one JSON object.")
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="OUT.png",
            help="Draw what was read, such as a map and the heights, in this file.",
        ),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Say how to read it, with a key that a scenario would put beside `file`, as "
            "in columns.time=Zeit. May be repeated.",
        ),
    ] = None,
) -> None:
    """Show how Skyband reads a data file of yours.

    It prints the format, the columns and units that it found, and any rows that it dropped. Use it
    before you name the file in a scenario.
    """
    from skyband.readers.inspection import inspect_file
    from skyband.scenario.overrides import apply_overrides, parse_assignments

    settings = apply_overrides({}, parse_assignments(assignments or []), "--set")
    found = inspect_file(file, kind, settings, plot)
    if as_json:
        print(json.dumps(found))
    else:
        typer.echo("\n".join(_lines(found)).encode(errors="replace"))


def _lines(found: dict[str, Any]) -> Iterator[str]:
    from skyband.readers.report import LAYOUT

    yield _headline(found)
    if origin := found.get("origin"):
        yield f"Origin: latitude {origin['latitude_deg']}, longitude {origin['longitude_deg']}"
    if found.get("x_m"):
        spans = (f"{found[axis][0]:z,.0f} to {found[axis][1]:z,.0f} m" for axis in ("x_m", "y_m"))
        yield "Extent: {} east, {} north".format(*spans)
    layout = [f"{key.replace('_', ' ')} {found[key]}" for key in LAYOUT if found.get(key)]
    rows = [f"{found['rows']:,} rows"] if found["rows"] else []
    yield f"File: {', '.join(layout + rows)}"
    columns = found["columns"].items()
    yield from _table([{"role": r, "column": c["name"], "unit": c.get("unit")} for r, c in columns])
    yield from _table(found["listed"][:_SHOWN])
    if (more := found.get(found["kind"], 0) - _SHOWN) > 0:
        yield f"  and {more:,} more"
    if found["dropped"] or found["notes"]:
        yield ""
    for each in found["dropped"]:
        place = f"{found['counted_in']} {each['first_line']}"
        yield f"Dropped {each['rows']:,}: {each['reason']} (first at {place})"
    for note in found["notes"]:
        yield f"Note: {note}"


def _headline(found: dict[str, Any]) -> str:
    def count(noun: str) -> str:
        return counted(found[noun], noun.removesuffix("s"))

    if found["kind"] == "tracks":
        return (
            f"{count('tracks')}, {count('points')} over {found['duration_s']:,.1f} s, "
            f"from {found['min_height_m']:.1f} to {found['max_height_m']:.1f} m above the ground"
        )
    if found["kind"] == "gains":
        return f"Gains of {count('stations')} and {count('drones')} in {count('slots')}"
    if found["kind"] == "pattern":
        band = f", for {' to '.join(f'{mhz:g}' for mhz in found['mhz'])} MHz" * bool(found["mhz"])
        return f"An antenna of {found['gain_dbi']:g} dBi, tilted {found['tilt_deg']:g}° down{band}"
    text = count("sites") + f" with {len(found['cells']):,} cells" * bool(found["cells"])
    if found["outside_radius"]:
        text += f", and {found['outside_radius']:,} more outside the radius"
    if found["without_height"]:
        text += f"; {found['without_height']:,} with no antenna height, which `height_m` gives"
    return text


def _table(rows: list[dict[str, Any]]) -> Iterator[str]:
    if not rows:
        return
    cells = [list(rows[0]), *(["" if v is None else str(v) for v in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    yield ""
    for row in cells:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
