"""The plot of any sweep."""

from collections.abc import Mapping
from itertools import product

import pandas as pd
from matplotlib.figure import Figure

from skyband.study.charts import Series, draw_bars, draw_lines, panels
from skyband.study.grid import Label
from skyband.study.metrics import METRICS

MOST_PANELS = 24  # for each metric


def plot_means(means: pd.DataFrame, axes: Mapping[str, list[Label]]) -> Figure:
    """The last key makes the series, the one before it the x axis, and the rest make rows."""
    names = [name for name, labels in axes.items() if len(labels) > 1] or list(axes)[-1:]
    compared = names.pop() if len(names) > 1 else None
    along = names.pop()
    every = list(product(*(axes[name] for name in names)))
    rows, metrics = every[:MOST_PANELS], means["metric"].unique()
    draw = draw_bars if isinstance(axes[along][0], str) else draw_lines
    with panels(len(rows), len(metrics)) as (figure, grid):
        for (row, labels), (column, metric) in product(enumerate(rows), enumerate(metrics)):
            place = dict(zip(names, labels, strict=True))
            own = select(means, place | {"metric": metric})
            parts = own.groupby(compared, sort=False) if compared else [(None, own)]
            series = [
                Series(f"{compared} = {label}" if compared else "", look, axes[along], part)
                for look, (label, part) in enumerate(parts)
            ]
            draw(grid[row, column], series, METRICS[metric].scale)
            title = "\n".join(f"{name} = {label}" for name, label in place.items())
            grid[row, column].set(xlabel=along, ylabel=METRICS[metric].label, title=title)
        figure.suptitle(_caption(means, len(every)), fontsize="medium")
    return figure


def select(table: pd.DataFrame, labels: Mapping[str, Label]) -> pd.DataFrame:
    for name, label in labels.items():
        table = table[table[name] == label]
    return table


def _caption(means: pd.DataFrame, rows: int) -> str:
    caption = f"Means of {(means['drops'] + means['failed']).max()} drops, with 95% intervals"
    if failed := means.groupby("metric")["failed"].sum().max():
        caption += f"\n{failed} failed drops are left out"
    if rows > MOST_PANELS:
        caption += f"\nOnly the first {MOST_PANELS} of {rows} rows are drawn"
    return caption
