"""A study's drops as tidy tables, and the failures and idle keys that those show."""

import pandas as pd

from skyband.scenario.schema import Scenario
from skyband.study.grid import Grid
from skyband.study.measure import Row
from skyband.study.metrics import METRICS, traffic_groups
from skyband.study.schedule import Played


def tabulate(grid: Grid, played: Played, table: str = "drops") -> pd.DataFrame:
    """One of the drops' tables. Its order is the grid's, whichever drop finished first."""
    rows = []
    for point, job in grid.jobs.items():
        labels = dict(zip(grid.axes, point, strict=True))
        blank = _blank_rows(job.scenario, table)
        for seed in grid.seeds:
            drop = played[job.key][seed]
            for row in drop.rows.get(table, blank):
                rows.append(labels | {"seed": seed} | row | {"error": drop.error})
    frame = pd.DataFrame(rows)
    figures = [name for name in frame.columns if name != "error"]
    if table in {"drops", "operators", "groups"}:
        metrics = grid.metrics(by_group=table == "groups")
        keys = [
            *grid.axes,
            "seed",
            *{"operators": ["operator"], "groups": ["group"]}.get(table, []),
        ]
        figures = list(dict.fromkeys([*keys, *figures, *metrics]))
    return frame.reindex(columns=[*figures, "error"])


def _blank_rows(scenario: Scenario, table: str) -> list[Row]:
    """What stands in a table for a drop that failed."""
    if table == "operators":
        return [{"operator": name} for name in scenario.operators]
    if table == "groups":
        return [{"group": name} for name in traffic_groups(scenario)]
    return [{}]


def axis_names(table: pd.DataFrame) -> list[str]:
    """The varied keys, whose columns come before `seed`."""
    return list(table.columns[: table.columns.get_loc("seed")])


def idle_axes(*tables: pd.DataFrame) -> list[str]:
    """Those whose values all give the very same figures, as a tilt does on an omni antenna."""
    return [name for name in axis_names(tables[0]) if all(_is_idle(name, t) for t in tables)]


def _is_idle(axis: str, table: pd.DataFrame) -> bool:
    played = table[table["error"] == ""]
    metrics = [name for name in table.columns[table.columns.get_loc("seed") :] if name in METRICS]
    others = [name for name in table.columns if name != axis and name not in metrics]
    distinct = len(played.drop_duplicates(others))
    return len(played) > distinct == len(played.drop_duplicates([*others, *metrics]))


def failures_in(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[table["error"] != "", [*axis_names(table), "seed", "error"]]


def describe_failures(failures: pd.DataFrame, most_seeds: int = 10) -> list[str]:
    """A line for each point that lost drops, with their seeds and the first error."""
    axes = axis_names(failures)
    lines = []
    for point, lost in failures.groupby(axes, sort=False):
        seeds = [str(seed) for seed in lost["seed"]]
        named = ", ".join(seeds[:most_seeds])
        if len(seeds) > most_seeds:
            named += f" and {len(seeds) - most_seeds} more"
        place = ", ".join(f"{name}={label}" for name, label in zip(axes, point, strict=True))
        first = f"Seed {seeds[0]}: " if lost["error"].nunique() > 1 else ""
        plural = "s" * (len(seeds) > 1)
        lines.append(f"{place}: seed{plural} {named} failed. {first}{lost['error'].iloc[0]}")
    return lines
