"""`skyband coverage`."""

from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.options import ScenarioArgument, SeedOption, SetOption, load
from skyband_services.cli.output import writing_to

_MOST_HEIGHTS = 8


def coverage(
    scenario: ScenarioArgument,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="The file to write: a picture (.png, .pdf or .svg) or a table (.csv).",
        ),
    ] = Path("coverage.png"),
    heights_m: Annotated[
        list[float] | None,
        typer.Option(
            "--height-m",
            metavar="METRES",
            help="The height above the ground. Up to 2 m the user is a phone, and not a "
            "drone. May be repeated.",
            show_default="100",
        ),
    ] = None,
    operator: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Whose stations to map.", show_default="the first operator"
        ),
    ] = None,
    points: Annotated[
        int, typer.Option(metavar="N", help="How many points the map has along its longer side.")
    ] = 200,
    seed: SeedOption = None,
    assignments: SetOption = None,
) -> None:
    """Map an operator's coverage at a given height.

    At each point it shows the strongest station on the licensed band, and that station's ratio of
    signal to interference and noise (SINR) in dB, with all stations at full power. It needs the
    `study` extra.
    """
    heights_m = heights_m or [100.0]
    if out.suffix.lower() not in (".png", ".pdf", ".svg", ".csv"):
        raise InputError(f"{out}: the name should end in .png, .pdf, .svg or .csv")
    if len(heights_m) > _MOST_HEIGHTS:
        raise InputError(f"give at most {_MOST_HEIGHTS} heights")
    from skyband.study.extra import require_extra

    require_extra()
    import numpy as np

    from skyband.study.charts import save_as
    from skyband.study.maps import draw_maps, maps_as_csv
    from skyband.world.coverage import coverage

    loaded = load(scenario, assignments, seed=seed)
    maps = [coverage(loaded, height_m, operator, points) for height_m in heights_m]
    with writing_to(out):
        if out.suffix.lower() == ".csv":
            with out.open("wb") as file:
                file.writelines(maps_as_csv(maps))
        else:
            save_as(draw_maps(maps), out)
    for each in maps:
        low, middle, high = np.nanpercentile(each.sinr_db, [5, 50, 95])
        print(
            f"At {each.height_m:g} m the median SINR is {middle:z.1f} dB, "
            f"and 90% of the area has {low:z.1f} to {high:z.1f} dB."
        )
    print(f"The map of {maps[0].operator} is {out}")
