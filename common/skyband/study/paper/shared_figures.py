"""Figures 6 to 10: three operators and the unlicensed band."""

from itertools import product

import pandas as pd

from skyband.study.charts import line_look, panels
from skyband.study.paper.drawing import Drawing, draw, hold_last_step
from skyband.study.paper.evidence import Evidence, means_of
from skyband.study.paper.experiments import DAO, DEFAULT, FIXED_IDLE, PRINTED, SCENARIOS, UNSHARED
from skyband.study.plot import select
from skyband.study.statistics import gain

_METHODS = (DEFAULT, PRINTED)


def throughput(evidence: Evidence) -> Drawing:
    means = means_of(evidence.tables["schemes"], ["throughput_mbps", "starved"])
    with panels(2, 2) as (figure, grid):
        for row, method in zip(grid, _METHODS, strict=True):
            for axes, metric in zip(row, ("throughput_mbps", "starved"), strict=True):
                draw(axes, select(means, {"method": method}), metric, "scheme", "scenario")
                axes.set_title(method)
    caption = (
        "The paper has Algorithm 2 about 87% above the licensed band alone. Here, at α = 0.5, it "
        f"is {', '.join(_unlicensed_gain(evidence, name) for name in SCENARIOS)}. "
        "The paper also has fixed parts well behind in scenario 1. There a lightly loaded operator "
        "gets more than its drones ask for: by default it spreads that surplus over them, and with "
        "“surplus idle” it leaves it unused."
    )
    return Drawing(figure, means, "System throughput in the three scenarios", caption)


def satisfaction(evidence: Evidence) -> Drawing:
    means = _satisfaction(evidence, "schemes")
    with panels(1, 2, height=3) as (figure, grid):
        for axes, method in zip(grid.flat, _METHODS, strict=True):
            draw(axes, select(means, {"method": method}), "satisfaction", "scheme", "scenario")
            axes.set_title(method)
    caption = (
        "The paper has Algorithm 2 ahead in every scenario. Unless it says “bargaining”, each "
        "scheme here serves an operator's best drones first, as Algorithm 2 does. So the gap to "
        "“Proportional” is the auction's own gain, and the further gap to the bargaining split is "
        "the split's."
    )
    return Drawing(figure, means, "Rate satisfaction in the three scenarios", caption)


def throughput_by_band(evidence: Evidence) -> Drawing:
    means = means_of(evidence.tables["bands"], ["throughput_mbps", "starved"])
    caption = (
        "Under each throughput stands its starved share. In the paper Algorithm 2 leads fixed "
        "parts in scenario 1, and both other schemes in scenarios 2 and 3."
    )
    return _by_band(means, "System throughput against the unlicensed band", caption)


def satisfaction_by_band(evidence: Evidence) -> Drawing:
    caption = "The paper has Algorithm 2 ahead throughout, by about 8% in scenario 2."
    title = "Rate satisfaction against the unlicensed band"
    return _by_band(_satisfaction(evidence, "bands"), title, caption)


def auction_convergence(evidence: Evidence) -> Drawing:
    table = evidence.tables["rounds"].dropna(subset="step")
    table = table.assign(initial_price=table["initial_price"].map("From price {:g}".format))
    first = table[table["seed"] == table["seed"].min()]
    ends = table.groupby(["initial_price", "seed"])["step"].max()
    gaps = ["price_gap_per_mhz", "bid_gap_mhz"]
    means = means_of(hold_last_step(table, int(ends.quantile(0.95))), gaps, "step")
    traces = (
        ("price_per_mhz", "clearing_per_mhz", "Price (credits/MHz)"),
        ("bid_mhz", "band_mhz", "Total bid (MHz)"),
    )
    with panels(2, 2) as (figure, grid):
        for (top, bottom), (metric, target, label), gap in zip(grid.T, traces, gaps, strict=True):
            for look, (name, own) in enumerate(first.groupby("initial_price", sort=False)):
                top.plot(own["step"], own[metric], label=name, **line_look(look))
            top.axhline(first[target].iloc[0], c="black", lw=1, ls=(0, (6, 3)), label="Optimum")
            top.set(xlabel="Round", ylabel=label, title=f"Seed {first['seed'].iloc[0]}")
            top.locator_params(axis="x", integer=True)
            draw(bottom, means, gap, "initial_price", "step", "Round")
            bottom.set_title("Mean of all drops")
    caption = (
        "In paper-2. The optimum is the welfare LP's price for the band, and the band itself; an "
        "error is the distance from it. "
        f"The auction closes after a median of {ends.median():g} rounds, and {ends.max():g} at "
        "most. One that has closed keeps its last round in the mean."
    )
    shown = first.melt(
        ["initial_price", "seed", "step"], [*traces[0][:2], *traces[1][:2]], "metric"
    )
    return Drawing(figure, pd.concat([means, shown]), "Convergence of Algorithm 2", caption)


def _unlicensed_gain(evidence: Evidence, scenario: str) -> str:
    shared, alone = (
        evidence.samples("schemes", "throughput_mbps", scenario=scenario, method=DEFAULT, scheme=s)
        for s in (DAO, UNSHARED)
    )
    return f"{gain(shared, alone).value:+.0%} in {scenario}"


def _satisfaction(evidence: Evidence, experiment: str) -> pd.DataFrame:
    """A surplus goes to drones that are satisfied already, so leaving it idle changes nothing."""
    table = evidence.tables[experiment]
    return means_of(table[table["scheme"] != FIXED_IDLE], ["satisfaction"])


def _by_band(means: pd.DataFrame, title: str, caption: str) -> Drawing:
    rows = list(product(_METHODS, means["metric"].unique()))
    with panels(len(rows), len(SCENARIOS), width=3.1, height=2.4) as (figure, grid):
        for row, (method, metric) in zip(grid, rows, strict=True):
            for axes, scenario in zip(row, SCENARIOS, strict=True):
                own = select(means, {"method": method, "scenario": scenario})
                draw(axes, own, metric, "scheme", "band_mhz", nested=True)
                if metric != "starved":  # it stands under its throughput's title
                    axes.set_title(f"{scenario}\n{method}")
    caption += " Where markers lie inside each other, the schemes coincide."
    return Drawing(figure, means, title, caption)
