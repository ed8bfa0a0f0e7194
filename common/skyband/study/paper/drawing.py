"""What the report's figures have in common."""

from dataclasses import dataclass

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyband.study.charts import Series, draw_bars, draw_lines
from skyband.study.metrics import METRICS, Metric
from skyband.study.paper import experiments as ex
from skyband.study.tables import axis_names

_METHODS = (
    ex.DEFAULT,
    ex.PRINTED,
    ex.MAX_SINR,
    ex.RANDOM,
    ex.TERRESTRIAL,
    ex.GLOBAL,
    ex.DEMAND_FIRST,
)
_SCHEMES = (ex.DAO, ex.PROPORTIONAL, ex.FIXED, ex.BARGAINING, ex.FIXED_IDLE, ex.UNSHARED)
_LOOKS = {name: look for names in (_METHODS, _SCHEMES) for look, name in enumerate(names)}
_LOOKS |= {"dao": 0, "proportional": 1, "vickrey": 2}
_METRICS = METRICS | {
    "objective_mbps": Metric("Objective", "Mbit/s"),
    "settled": Metric("Drops that have ended", "%"),
    "price_gap_per_mhz": Metric("Price error", "credits/MHz"),
    "bid_gap_mhz": Metric("Bid error", "MHz"),
    "utility_gain": Metric("Change in its utility", "%"),
    "throughput_gain": Metric("Change in its throughput", "%"),
}
_AXES = {
    "drones": "Drones per operator",
    "uav_stations": "UAV stations",
    "fairness": "Fairness α",
    "band_mhz": "Unlicensed band (MHz)",
    "scenario": "Scenario",
}


@dataclass(frozen=True, eq=False)
class Drawing:
    figure: Figure
    data: pd.DataFrame  # every number that it shows
    title: str
    caption: str


def draw(
    axes: Axes,
    means: pd.DataFrame,
    metric: str,
    by: str,
    along: str,
    x_label: str | None = None,
    nested: bool = False,
) -> None:
    """One panel: a series for each label of `by`."""
    own = means[means["metric"] == metric]
    series = [
        Series(label, _LOOKS.get(label, index), part[along].tolist(), part)
        for index, (label, part) in enumerate(own.groupby(by, sort=False))
    ]
    if along == "scenario":
        draw_bars(axes, series, _METRICS[metric].scale)
    else:
        draw_lines(axes, series, _METRICS[metric].scale, nested)
    axes.set(xlabel=x_label or _AXES[along], ylabel=_METRICS[metric].label)
    if metric in {"starved", "satisfaction", "settled"}:
        # One scale for all shares, so that a tenth of a per cent does not look like a lot.
        axes.set_ylim(0 if along == "scenario" else -6, 106)


def hold_last_step(table: pd.DataFrame, last: int) -> pd.DataFrame:
    """Every drop at every step up to `last`. One that has ended keeps its final values."""
    keys = [*axis_names(table), "seed"]
    table = table.dropna(subset="step").astype({"step": int})
    table = table.assign(end=table.groupby(keys)["step"].transform("max"))
    steps = pd.DataFrame({"step": range(table["step"].min(), last + 1)})
    held = table[keys].drop_duplicates().merge(steps, "cross").merge(table, "left").ffill()
    return held.assign(settled=held["step"] >= held["end"])
