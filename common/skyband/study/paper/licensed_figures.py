"""Figures 2 to 5: one operator on its licensed band."""

from skyband.study.charts import panels
from skyband.study.paper.drawing import Drawing, draw, hold_last_step
from skyband.study.paper.evidence import Evidence, means_of
from skyband.study.paper.experiments import DRONES


def rate_per_drone(evidence: Evidence) -> Drawing:
    caption = (
        "The paper has Algorithm 1 ahead of every baseline, by 8.94% over Max-SINR at 60 drones. "
        "A mean hides who gets the rate, so the starved share stands beside it."
    )
    return _beside_starved(evidence, "drones", "mean_mbps", "Mean rate per drone", caption)


def sum_rate(evidence: Evidence) -> Drawing:
    caption = (
        "The paper has Algorithm 1 about 9% above Max-SINR and 22% above the terrestrial network."
    )
    return _beside_starved(evidence, "drones", "licensed_mbps", "Sum rate per operator", caption)


def sum_rate_by_stations(evidence: Evidence) -> Drawing:
    caption = (
        f"With {DRONES} drones. In the paper the sum rate rises with the stations until "
        "interference takes over, and falls under random association."
    )
    title = "Sum rate against the number of UAV stations"
    return _beside_starved(evidence, "stations", "licensed_mbps", title, caption, "uav_stations")


def convergence(evidence: Evidence) -> Drawing:
    table = evidence.tables["iterations"]
    ends = table.groupby(["method", "seed"], sort=False)["step"].max().groupby("method", sort=False)
    metrics = ["licensed_mbps", "starved", "objective_mbps", "settled"]
    means = means_of(hold_last_step(table, int(table["step"].max())), metrics, "step")
    with panels(2, 2) as (figure, grid):
        for axes, metric in zip(grid.flat, metrics, strict=True):
            draw(axes, means, metric, "method", "step", "Iteration (0 is the matching)")
    caption = (
        f"With {DRONES} drones. An iteration is one coalition game and one power step. The "
        "objective is shown as the one rate that, given to every drone, has the same utility. "
    )
    caption += " ".join(
        f"{name} ends after a median of {own.median():g} iterations, and {own.max():g} at most."
        for name, own in ends
    )
    return Drawing(figure, means, "Convergence of Algorithm 1", caption)


def _beside_starved(
    evidence: Evidence,
    experiment: str,
    metric: str,
    title: str,
    caption: str,
    along: str = "drones",
) -> Drawing:
    means = means_of(evidence.tables[experiment], [metric, "starved"])
    with panels(1, 2, height=3) as (figure, grid):
        draw(grid[0, 0], means, metric, "method", along)
        draw(grid[0, 1], means, "starved", "method", along)
        grid[0, 0].set_ylim(bottom=0)
        if metric == "mean_mbps":
            grid[0, 0].set_yscale("log")
            grid[0, 0].autoscale(axis="y")
            grid[0, 0].set_yticks([1, 2, 5, 10, 20], ["1", "2", "5", "10", "20"])
    return Drawing(figure, means, title, caption)
