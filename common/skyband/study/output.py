"""What `skyband sweep` leaves in its folder and prints."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from rich import box
from rich.table import Table

from skyband.study.charts import save_figure
from skyband.study.grid import Grid
from skyband.study.metrics import METRICS
from skyband.study.reporting import as_text, writing
from skyband.study.results import SweepResult
from skyband.study.statistics import Estimate
from skyband.study.tables import axis_names

_TABLES = ("drops", "operators", "groups", "means", "differences")
FILES = ("plot.png", "plot.pdf", *(f"{t}.{kind}" for t in _TABLES for kind in ("csv", "parquet")))


def write_sweep(
    folder: Path,
    whole: SweepResult,
    shown: SweepResult,
    differences: pd.DataFrame,
    metrics: Sequence[str],
    parquet: bool,
) -> None:
    """`shown` is what the statistics are of: the totals, one operator or one group."""
    tables = (whole.drops, whole.operators, whole.groups, shown.means(), differences)
    with writing(folder):
        # An earlier sweep's tables in the other format would pass for this one's.
        for name in FILES:
            (folder / name).unlink(missing_ok=True)
        for name, table in zip(_TABLES, tables, strict=True):
            if table is None:
                continue
            if parquet:
                table.to_parquet(folder / f"{name}.parquet", index=False)
            else:
                table.to_csv(folder / f"{name}.csv", index=False)
        save_figure(shown.plot(metrics), folder / "plot")


def heading(grid: Grid, whom: str | None) -> str:
    warm_up_slots = next(iter(grid.jobs.values())).warm_up_slots
    slots = sorted({job.scenario.slots - warm_up_slots for job in grid.jobs.values()})
    length = f"{' or '.join(map(str, slots))} slot{'s' * (slots != [1])}"
    length += f" each after {warm_up_slots} of warm-up" if warm_up_slots else " each"
    whose = "Means" if whom is None else f"Means for {whom}"
    return f"{whose} over seeds {grid.seeds[0]} to {grid.seeds[-1]}, {length}, with 95% intervals"


def summarise(
    shown: SweepResult, differences: pd.DataFrame, key: str, metrics: Sequence[str]
) -> str:
    axes = axis_names(shown.drops)
    parts: list[str | Table] = [_table(shown.means(metrics), "mean", axes, metrics)]
    if not differences.empty:
        parts.append(f"Paired differences from {key}={differences['baseline'].iloc[0]}")
        parts.append(_table(differences, "difference", axes, metrics))
    return as_text(parts)


def _table(rows: pd.DataFrame, figure: str, axes: list[str], metrics: Sequence[str]) -> Table:
    table = Table(*axes, box=box.SIMPLE_HEAD, pad_edge=False)
    paired, failed = figure == "difference", rows["failed"].any()
    for metric in map(METRICS.__getitem__, metrics):
        unit = "points" if paired and metric.unit == "%" else metric.unit
        table.add_column(f"{metric.name}\n{unit}", justify="right")
    if failed:
        table.add_column("Failed\ndrops", justify="right")
    for point, own in rows.set_index("metric").groupby(axes, sort=False):
        cells = [
            Estimate(row[figure], row["high"] - row[figure], row["drops"])
            .scaled(METRICS[name].scale)
            .text(sign="+" * paired)
            for name, row in own.loc[list(metrics)].iterrows()
        ]
        table.add_row(*map(str, point), *cells, *([str(own["failed"].max())] if failed else []))
    return table
