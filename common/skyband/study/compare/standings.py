"""A comparison's drops as tables: means, ranks, paired differences and faults."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from skyband.study.compare.lineup import Lineup
from skyband.study.compare.match import FAULTS
from skyband.study.compare.ranking import count_pairs, rank_entries, whole_mean
from skyband.study.compare.scoring import (
    MISSED,
    SHARES_ON_TIME,
    Scoring,
    higher_is_better,
    without_part,
)
from skyband.study.metrics import PACKET_METRICS
from skyband.study.schedule import Played
from skyband.study.statistics import Estimate
from skyband.study.tables import tabulate
from skyband.units import Floats

FAULT_COLUMNS = [f"{status}_slots" for status in FAULTS]


class Standings:
    """How the entries did. An entry's figure in a drop is its mean over the seats."""

    def __init__(self, lineup: Lineup, played: Played, scorings: Mapping[str, Scoring]) -> None:
        self.lineup, self.scorings = lineup, scorings
        self.pairs = count_pairs(len(lineup.scenarios), len(lineup.entries))
        seats = tabulate(lineup.grid, played).drop(columns="error")
        self.seats = seats.drop(columns=[name for name in seats.columns if "sinr" in name])
        """A row for each scenario, entry, seat and seed."""
        ranked = {label: self._samples(label, own.metric) for label, own in scorings.items()}
        # Only a metric that is named can be one whose lower figures are better.
        higher = all(higher_is_better(own.metric) for own in scorings.values())
        self.rankings = rank_entries(ranked, higher)
        self._sign = 1 if higher else -1

    def mean(self, scenario: str, entry: str, metric: str) -> Estimate:
        return self._means[scenario, metric][entry]

    def order(self, scenario: str) -> list[str]:
        """The best first."""
        ranking, means = (
            self.rankings[scenario],
            self._means[scenario, self.scorings[scenario].metric],
        )

        def place(entry: str) -> tuple[int, float]:
            return ranking.rank(entry), np.nan_to_num(-self._sign * means[entry].value, nan=np.inf)

        return sorted(self.lineup.entries, key=place)

    def leaderboard(self) -> pd.DataFrame:
        rows = [
            (scenario, entry, metric, found.value, found.low, found.high)
            for scenario, scoring in self.scorings.items()
            for entry in self.order(scenario)
            for metric in scoring.held
            for found in [self.mean(scenario, entry, metric)]
        ]
        return pd.DataFrame(rows, columns=["scenario", "entry", "metric", "mean", "low", "high"])

    @cached_property
    def ranks(self) -> pd.DataFrame:
        rows = []
        for scenario, ranking in self.rankings.items():
            for entry in self.order(scenario):
                own = self._rows[scenario, entry]
                faulty = own[own[MISSED] > 0].sort_values("seed", kind="stable")
                firsts = faulty[["seed", "operator", "first_fault"]].itertuples(index=False)
                rows.append(
                    {
                        "scenario": scenario,
                        "entry": entry,
                        "metric": self.scorings[scenario].metric,
                        "rank": ranking.rank(entry),
                        "tied_with": ", ".join(ranking.tied_with(entry)),
                        "slots": len(own) * self.lineup.scenarios[scenario].slots,
                        **{name: int(own[name].sum()) for name in FAULT_COLUMNS},
                        "decision_s": own["decision_s"].mean(),
                        "longest_decision_s": own["longest_decision_s"].max(),
                        "first_fault": next(("seed {}, as {}, {}".format(*f) for f in firsts), ""),
                    }
                )
        return pd.DataFrame(rows)

    def differences(self) -> pd.DataFrame:
        """Each pair once, with the better placed entry first."""
        rows = []
        for scenario, ranking in self.rankings.items():
            order, metric = self.order(scenario), self.scorings[scenario].metric
            for place, entry in enumerate(order):
                for other in order[place + 1 :]:
                    found, tied = (
                        ranking.differences[entry, other],
                        other in ranking.tied_with(entry),
                    )
                    rows.append(
                        (scenario, entry, other, metric, found.value, found.low, found.high, tied)
                    )
        columns = ["scenario", "entry", "baseline", "metric", "difference", "low", "high", "tied"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def _means(self) -> dict[tuple[str, str], dict[str, Estimate]]:
        return {
            (scenario, metric): {
                entry: whole_mean(own) for entry, own in self._samples(scenario, metric).items()
            }
            for scenario, scoring in self.scorings.items()
            for metric in scoring.held
        }

    @cached_property
    def _rows(self) -> dict[tuple[str, str], pd.DataFrame]:
        return dict(iter(self.seats.groupby(["scenario", "entry"], sort=False)))

    def _samples(self, scenario: str, metric: str) -> dict[str, Floats]:
        """Each entry's figure in each drop: the mean over its seats.

        A seat is left out only where no entry has a figure, as for one with no drones.
        """
        figures, kind = self._figures(scenario, metric), without_part(metric)
        counted = ~np.isnan(figures).all(axis=0)
        if kind in PACKET_METRICS:  # where the cause may be a fault, the seat stays in
            rates = self._figures(scenario, metric.removesuffix(kind) + "delivered_mbps")
            counted |= ((self._figures(scenario, MISSED) > 0) & ~np.isnan(rates)).any(axis=0)
        if kind in SHARES_ON_TIME:  # its packets all still wait
            figures = np.nan_to_num(figures)
        seats = counted.sum(axis=0)
        sums = np.where(counted, figures, 0).sum(axis=1)
        return dict(zip(self.lineup.entries, sums[:, seats > 0] / seats[seats > 0], strict=True))

    def _figures(self, scenario: str, metric: str) -> Floats:
        """As [entry, seat, seed]."""
        own = [self._rows[scenario, entry][metric] for entry in self.lineup.entries]
        return np.array(own, float).reshape(len(own), len(self.lineup.seats[scenario]), -1)
