"""What the paper does not have: other strategies, solvers and mechanisms, and lying operators."""

from itertools import product

import pandas as pd

from skyband.study.charts import panels
from skyband.study.metrics import METRICS
from skyband.study.paper.drawing import Drawing, draw
from skyband.study.paper.evidence import Evidence, means_of
from skyband.study.paper.experiments import DAO, DRONES, LIAR, LIMITS, UNSHARED
from skyband.study.plot import select
from skyband.study.statistics import Estimate, gain, mean
from skyband.study.tables import axis_names

_LIES = {"inflate": "Inflating: factor on its demand", "shade": "Shading: factor on its prices"}
_SMALL = ("p5_mbps", "starved")
_GAINS = {"utility_gain": "utility", "throughput_gain": "throughput_mbps"}


def fairness(evidence: Evidence) -> Drawing:
    metrics = ["licensed_mbps", "p5_mbps", "starved"]
    means = means_of(evidence.tables["fairness"], metrics)
    with panels(1, 3, width=3.1) as (figure, grid):
        for axes, metric in zip(grid.flat, metrics, strict=True):
            draw(axes, means.assign(method="Algorithm 1"), metric, "method", "fairness")
    caption = f"One operator with {DRONES} drones. The paper's own objective is α = 0."
    return Drawing(figure, means, "What fairness costs Algorithm 1", caption)


def strategies(evidence: Evidence) -> Drawing:
    metrics = ["satisfaction", "starved", "served_mbps", "throughput_mbps"]
    means = means_of(evidence.tables["strategies"], metrics)
    with panels(2, 2) as (figure, grid):
        for axes, metric in zip(grid.flat, metrics, strict=True):
            draw(axes, means, metric, "method", "scenario")
    caption = "All with the DAO. “Served” counts only the throughput that a drone asked for."
    return Drawing(figure, means, "Strategies on the licensed band", caption)


def limits(evidence: Evidence) -> Drawing:
    rows = []
    for metric, step in product(("throughput_mbps", "served_mbps"), LIMITS):
        shared, alone = (
            evidence.samples("limits", metric, limits=step, scheme=s) for s in (DAO, UNSHARED)
        )
        found = mean(shared - alone)
        figures = found.value, found.low, found.high, found.drops
        rows.append((step, metric, *figures, alone.mean(), gain(shared, alone).value))
    columns = ["limits", "metric", "mean", "low", "high", "drops", "licensed_only", "relative"]
    means = pd.DataFrame(rows, columns=columns)
    with panels(1, 2, width=4.4, height=3.2) as (figure, grid):
        for axes, (metric, own) in zip(grid.flat, means.groupby("metric", sort=False), strict=True):
            bars = axes.barh(
                own["limits"], own["mean"], xerr=own["high"] - own["mean"], color="#0072B2"
            )
            axes.bar_label(bars, [f"{share:+.0%}" for share in own["relative"]], padding=3)
            axes.set(xlabel=f"{METRICS[metric].name}: the unlicensed band's gain (Mbit/s)")
            axes.margins(x=0.15)
            axes.invert_yaxis()
            axes.grid(visible=False, axis="y")
    caption = (
        "Algorithm 1 and the DAO on paper-1, against the licensed band alone under the same "
        "limits. Each row keeps those above it: TR 36.942's link curve; reports that are 0.1 s "
        "old, without fading and 1.22 dB off; handovers of 40 ms; 80 Mbit/s to each UAV station; "
        "100 credits a second; and 200 outdoor access points held to so many dBm/MHz. A label is "
        "the gain as a share of the licensed band's own figure, which the limits lower too. "
        "Budgets move the price and who wins, and hardly the total: unsold band is given away."
    )
    return Drawing(figure, means, "The paper under real limits", caption)


def honesty(evidence: Evidence) -> Drawing:
    rows = [
        (lie, mechanism, factor, name, found.value, found.low, found.high, found.drops)
        for lie in _LIES
        for mechanism in evidence.labels(lie, "mechanism")
        for factor, (name, metric) in product(evidence.labels(lie, "factor"), _GAINS.items())
        for found in [_gain(evidence, lie, mechanism, factor, metric)]
    ]
    columns = ["bidding", "mechanism", "factor", "metric", "mean", "low", "high", "drops"]
    means = pd.DataFrame(rows, columns=columns)
    with panels(2, 2) as (figure, grid):
        for axes, (metric, lie) in zip(grid.flat, product(_GAINS, _LIES), strict=True):
            axes.axhline(0, color="0.4", linewidth=0.8)
            own = select(means, {"bidding": lie})
            draw(axes, own, metric, "mechanism", "factor", _LIES[lie], nested=True)
    caption = (
        f"In paper-2, {LIAR} misreports while its rivals tell the truth. Changes are from its own "
        "truthful bidding on the same drops, at factor 1. Utility is what the award is truly "
        "worth to its drones, less the payment: a lie can buy throughput and still lose credits."
    )
    return Drawing(figure, means, "What lying gains", caption)


def best_lies(evidence: Evidence) -> pd.DataFrame:
    """For each mechanism and lie, the one factor with the highest mean utility."""
    rows = []
    for mechanism, lie in product(evidence.labels("inflate", "mechanism"), _LIES):
        gains = {f: _gain(evidence, lie, mechanism, f) for f in evidence.labels(lie, "factor")[1:]}
        factor = max(gains, key=lambda f: gains[f].value)
        truthful = evidence.samples(lie, "utility", operator=LIAR, mechanism=mechanism, factor=1)
        rows.append(
            {
                "Mechanism": mechanism,
                "Lie": lie,
                "Truthful utility (credits)": mean(truthful).text(1),
                "Best factor tried": f"{factor:g}",
                "Change in utility (%)": gains[factor].scaled(100).text(2, "+"),
                "Does it pay?": "yes" if gains[factor].low > 0 else "no",
            }
        )
    return pd.DataFrame(rows)


def comparison(
    evidence: Evidence, experiment: str, metrics: list[str], paired: str
) -> pd.DataFrame:
    """Each point's means, and its gain in `paired` over the first label of the last axis."""
    table = evidence.tables[experiment]
    axes = axis_names(table)
    first = table[axes[-1]].iloc[0]
    rows = []
    for point, own in table.groupby(axes, sort=False):
        labels = dict(zip(axes, point, strict=True))
        row = {name.capitalize(): label for name, label in labels.items()}
        for metric in metrics:
            found = mean(own[metric].to_numpy(float)).scaled(METRICS[metric].scale)
            row[METRICS[metric].label] = found.text(2 if metric in _SMALL else 1)
        baseline = evidence.samples(experiment, paired, **labels | {axes[-1]: first})
        change = gain(own[paired].to_numpy(float), baseline).scaled(100)
        heading = f"Change in {METRICS[paired].name.lower()} (%)"
        rows.append(row | {heading: "" if point[-1] == first else change.text(2, "+")})
    return pd.DataFrame(rows)


def _gain(
    evidence: Evidence, lie: str, mechanism: str, factor: float, metric: str = "utility"
) -> Estimate:
    lying, truthful = (
        evidence.samples(lie, metric, operator=LIAR, mechanism=mechanism, factor=each)
        for each in (factor, 1)
    )
    return gain(lying, truthful)
