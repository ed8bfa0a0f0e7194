"""The experiments' drops: all that the figures and the claims are computed from."""

import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from skyband.errors import InputError
from skyband.study.grid import Label
from skyband.study.job import METRICS_MEASURE
from skyband.study.paper.experiments import experiments
from skyband.study.plot import select
from skyband.study.schedule import Workers, play_drops
from skyband.study.statistics import mean
from skyband.study.tables import axis_names, describe_failures, failures_in, tabulate
from skyband.units import Floats
from skyband.version import __version__

_OPERATORS_OWN = ("inflate", "shade")  # the experiments that follow one operator


@dataclass(frozen=True, eq=False)
class Evidence:
    tables: dict[str, pd.DataFrame]  # by experiment
    run: dict[str, Any]  # how they were made

    def samples(self, experiment: str, metric: str, **labels: Label) -> Floats:
        """A metric at each seed. It is averaged over any axis that `labels` leaves open."""
        rows = select(self.tables[experiment], labels)
        assert not rows.empty, f"{experiment} has no point {labels}"
        samples: Floats = rows[metric].to_numpy(float).reshape(-1, rows["seed"].nunique()).mean(0)
        return samples

    def labels(self, experiment: str, axis: str) -> list[Any]:
        return list(self.tables[experiment][axis].unique().tolist())

    def failures(self) -> list[str]:
        return [
            f"{name}: {line}"
            for name, table in self.tables.items()
            for line in describe_failures(failures_in(table).drop_duplicates())
        ]

    def save(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        for name, table in self.tables.items():
            table.to_parquet(folder / f"{name}.parquet", index=False)
        (folder / "run.json").write_text(json.dumps(self.run, indent=2))

    @classmethod
    def load(cls, folder: Path) -> "Evidence":
        try:
            run = json.loads((folder / "run.json").read_text())
            paths = {name: folder / f"{name}.parquet" for name in experiments()}
            if not paths["limits"].exists():  # Skyband 0.1.0 did not play it
                del paths["limits"]
            tables = {name: pd.read_parquet(path) for name, path in paths.items()}
        except (OSError, ValueError) as error:
            raise InputError(f"{folder}: holds no finished reproduction: {error}") from error
        return cls(tables, run)


def gather(drops: int, folder: Path, workers: Workers) -> Evidence:
    """Play all experiments as one study, so that they share drops and licensed plans."""
    planned = experiments()
    grids = {name: experiment.grid(drops) for name, experiment in planned.items()}
    wanted = ((job, grid.seeds) for grid in grids.values() for job in grid.jobs.values())
    played = play_drops(wanted, folder, workers, progress=True)
    tables = {}
    for name, grid in grids.items():
        table = "operators" if name in _OPERATORS_OWN else "drops"
        tables[name] = tabulate(
            grid, played, table if planned[name].measure == METRICS_MEASURE else "steps"
        )
    run = {
        "version": __version__,
        "date": time.strftime("%Y-%m-%d"),
        "drops": drops,
        "points": len(played),
        "played": sum(map(len, played.values())),
        "cpu_s": sum(drop.cpu_s for own in played.values() for drop in own.values()),
    }
    return Evidence(tables, run)


def means_of(table: pd.DataFrame, metrics: list[str], *more_axes: str) -> pd.DataFrame:
    """A tidy table of each point's means and intervals."""
    axes = [*axis_names(table), *more_axes]
    rows = []
    for point, own in table.groupby(axes, sort=False):
        for metric in metrics:
            found = mean(own[metric].to_numpy(float))
            rows.append((*point, metric, found.value, found.low, found.high, found.drops))
    return pd.DataFrame(rows, columns=[*axes, "metric", "mean", "low", "high", "drops"])
