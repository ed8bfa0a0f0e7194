"""`skyband sweep`."""

import sys
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from skyband.errors import InputError, suggest
from skyband_services.cli.options import SCENARIO_HELP, SetOption, WarmUpOption
from skyband_services.cli.studies import (
    FirstSeedOption,
    SchedulerOption,
    WorkersOption,
    report_failures,
    resumable,
)

if TYPE_CHECKING:
    from skyband.study.grid import Grid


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
    from skyband.study.sweep import require_extra

    require_extra()
    from skyband.scenario.overrides import parse_assignments
    from skyband.study.arguments import parse_axes, parse_baseline
    from skyband.study.grid import find_baseline, make_grid
    from skyband.study.journal import claim_folder
    from skyband.study.metrics import check_metrics
    from skyband.study.schedule import Workers
    from skyband.study.sweep import play_grid

    check_metrics(metric or ())
    where = Workers(workers, scheduler)
    given = {key: value for key, value in (("seed", seed), ("slots", slots)) if value is not None}
    overrides = parse_assignments(assignments or []) | given
    # A user's own strategy may print as it is imported.
    with redirect_stdout(sys.stderr):
        grid = make_grid(
            scenarios, parse_axes(vary or []), drops, overrides, warm_up_slots=warm_up_slots
        )
    metrics = _metrics(grid, metric, operator, group)
    key, label = find_baseline(grid.axes, *parse_baseline(baseline))
    # Only now, so that a mistake is refused without the wait for pandas and Matplotlib.
    from skyband.study import output
    from skyband.study.results import describe_failures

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


def _metrics(
    grid: "Grid", named: list[str] | None, operator: str | None, group: str | None
) -> list[str]:
    """Those to print, once it is sure that every point has whom they are about."""
    from skyband.results.totals import PARTS
    from skyband.study import metrics

    if operator is not None and group is not None:
        raise InputError("a group is reported over all operators; give --operator or --group")
    everywhere = mixed = True
    for scenario in (job.scenario for job in grid.jobs.values()):
        if operator is not None and operator not in scenario.operators:
            raise InputError(f"no operator {operator!r}; {suggest(operator, scenario.operators)}")
        groups = metrics.traffic_groups(scenario)
        if group is not None and group not in groups:
            known = suggest(group, groups) if groups else "no group has any"
            raise InputError(f"no group {group!r} with traffic; {known}")
        owners = [
            scenario.operator(name) for name in scenario.operators if operator in (name, None)
        ]
        kinds = {own.ground is None for each in owners for own in each.groups().values()}
        mixed &= len(kinds) == len(PARTS)
        everywhere &= scenario.operator(operator).has_traffic if operator else bool(groups)
    held = grid.metrics(by_group=group is not None)
    usual = metrics.USUAL_PACKET_METRICS if everywhere else metrics.USUAL_METRICS
    for name in metrics.OF_REQUESTS if grid.has_traffic else ():
        if name in (named or ()):
            cause = "rises as queues fall behind; judge traffic by on_time and delivered_mbps"
            print(f"warning: {name} {cause}", file=sys.stderr)
    apart = [f"{part}_{name}" for name in (usual[0], usual[-1]) for part in PARTS]
    return metrics.check_metrics(named or (apart if mixed and group is None else usual), held)
