"""One scenario's picture: each entry's mean, its difference from the first, and its time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyband.study.charts import line_look, panels
from skyband.study.compare.scoring import TITLES
from skyband.study.compare.standings import Standings
from skyband.study.statistics import Estimate


def plot_scenario(standings: Standings, scenario: str) -> Figure:
    order, name = standings.order(scenario), standings.scorings[scenario].metric
    metric, differences = TITLES[name], standings.rankings[scenario].differences
    looks = [list(standings.lineup.entries).index(entry) for entry in order]
    ranks = standings.ranks[standings.ranks["scenario"] == scenario]
    with panels(1, 3, height=0.8 + 0.3 * len(order)) as (figure, [[means, paired, times]]):
        found = [standings.mean(scenario, entry, name) for entry in order]
        _draw_points(means, [each.scaled(metric.scale) for each in found], looks)
        means.set(title="Mean, with its 95% interval", xlabel=metric.label)

        found = [differences.get((entry, order[0]), Estimate(0, 0, 0)) for entry in order]
        _draw_points(paired, [each.scaled(metric.scale) for each in found], looks)
        paired.axvline(0, color="0.4", linewidth=0.8)
        unit = "Percentage points" if metric.unit == "%" else metric.unit
        paired.set(title=f"Paired difference from {order[0]}", xlabel=unit)

        colours = [line_look(look)["color"] for look in looks]
        times.barh(range(len(order)), 1e3 * ranks["decision_s"], 0.5, color=colours)
        times.set(title="Mean time to decide a slot", xlabel="ms")
        for axes in (means, paired, times):
            axes.set_yticks(range(len(order)), order if axes is means else [""] * len(order))
            axes.set_ylim(len(order) - 0.5, -0.5)
    return figure


def _draw_points(axes: Axes, estimates: Sequence[Estimate], looks: Sequence[int]) -> None:
    for row, (each, look) in enumerate(zip(estimates, looks, strict=True)):
        style: dict[str, Any] = line_look(look) | {"linestyle": "none"}
        axes.errorbar(each.value, row, xerr=np.nan_to_num(each.margin), capsize=3, **style)
