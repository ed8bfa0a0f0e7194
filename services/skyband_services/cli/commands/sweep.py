"""`skyband sweep`."""

import sys
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from skyband_services.cli.options import SCENARIO_HELP, SetOption, WarmUpOption, parse_overrides
from skyband_services.cli.studies import (
    FirstSeedOption,
    SchedulerOption,
    WorkersOption,
    report_failures,
    resumable,
)


class Format(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"


def sweep(
    scenarios: Annotated[
        list[str], typer.Argument(metavar="SCENARIO", help=f"{SCENARIO_HELP} May be several.")
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A scenario key and its values, as a list (auction.band_mhz=10,20,40) or as "
            "FIRST:LAST:STEP. May be repeated.",
        ),
    ] = None,
    drops: Annotated[
        int, typer.Option(metavar="N", help="How many seeds each point is played at.")
    ] = 100,
    seed: FirstSeedOption = None,
    slots: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="How many slots a drop lasts, after any warm-up.", show_default="1"
        ),
    ] = None,
    warm_up_slots: WarmUpOption = 0,
    assignments: SetOption = None,
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The folder for the tables and the plot. An interrupted sweep resumes from it.",
        ),
    ] = Path("sweep"),
    table_format: Annotated[
        Format, typer.Option("--format", help="The format of the tables.")
    ] = Format.CSV,
    metric: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A metric to print and plot. May be repeated. The tables hold every metric.",
            show_default="throughput_mbps, satisfaction and starved; with traffic, on_time, "
            "bits_on_time and delivered_mbps",
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(
            metavar="KEY=VALUE",
            help="The value that the others are compared with, seed by seed.",
            show_default="the last key's first value",
        ),
    ] = None,
    operator: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Report this operator's figures, and not the totals."),
    ] = None,
    group: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Report the packets of this group of drones, and not the totals."
        ),
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Vary a scenario's keys, and compare the results.

    Each combination of the values is a point, and one point at one seed is a drop. All points are
    played at the same seeds. It prints each point's means and its differences from a baseline, with
    95% confidence intervals. It needs the `study` extra.
    """
    from skyband.study.extra import require_extra

    require_extra()
    from skyband.study.arguments import choose_metrics, parse_axes, parse_baseline
    from skyband.study.grid import find_baseline, make_grid
    from skyband.study.journal import claim_folder
    from skyband.study.metrics import check_metrics
    from skyband.study.schedule import Workers
    from skyband.study.sweep import play_grid

    check_metrics(metric or ())
    where = Workers(workers, scheduler)
    overrides = parse_overrides(assignments, seed=seed, slots=slots)
    # A user's own strategy may print as it is imported.
    with redirect_stdout(sys.stderr):
        grid = make_grid(
            scenarios, parse_axes(vary or []), drops, overrides, warm_up_slots=warm_up_slots
        )
    metrics = choose_metrics(grid, metric, operator, group)
    key, label = find_baseline(grid.axes, *parse_baseline(baseline))
    # Only now, so that a mistake is refused without the wait for pandas and Matplotlib.
    from skyband.study import output
    from skyband.study.tables import describe_failures

    claim_folder(out, output.FILES)
    with resumable(out):
        whole = play_grid(grid, out, where, progress=True)
        shown = whole if operator is None else whole.operator(operator)
        shown = shown if group is None else whole.group(group)
        differences = shown.differences(key, label)
        output.write_sweep(out, whole, shown, differences, metrics, table_format == Format.PARQUET)
    print(output.heading(grid, operator or group))
    print(output.summarise(shown, differences, key, metrics), end="")
    print(f"The tables and the plot are in {out}")
    report_failures(describe_failures(whole.failures), out / f"drops.{table_format}")
