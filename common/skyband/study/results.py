"""What `skyband.sweep` returns: its drops, and their means, differences and plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skyband.errors import InputError, suggest
from skyband.study.grid import Label, find_baseline
from skyband.study.metrics import METRICS, USUAL_METRICS, check_metrics
from skyband.study.statistics import gain, mean
from skyband.study.tables import axis_names, failures_in
from skyband.units import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_EVERY = tuple(METRICS)


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult:
    """The drops of a sweep as pandas tables, with their statistics.

    A point is one combination of the varied keys' values, and a drop is one point at one seed.
    Every table begins with a column for each varied key. A metric's name ends in its unit, as in
    `throughput_mbps`. Shares, such as `satisfaction`, run from 0 to 1, and money is in credits.

    Attributes:
        drops: A row for each point and seed, with `seed`, a column for each metric, and `error`.
            That is empty unless the drop failed, and then its metrics are NaN.
        operators: The same for each operator, whose name is in the column `operator`.
        groups: The metrics of packets for each group of drones with traffic, over all operators.
            Its name is in the column `group`. None if no point has traffic.
    """

    drops: pd.DataFrame
    operators: pd.DataFrame
    groups: pd.DataFrame | None = None

    def __post_init__(self) -> None:
        _ = self._axes  # their order is the grid's, even if the user then sorts the table

    def means(self, metrics: str | Sequence[str] = _EVERY) -> pd.DataFrame:
        r"""Each point's mean of each metric, with its 95% confidence interval.

        Over $n$ drops with the mean $\bar{x}$ and the standard deviation $s$, the interval is
        Student's, $\bar{x} \pm t_{0.975,\,n-1} \, s / \sqrt{n}$. With one drop it is NaN.

        Args:
            metrics: A metric's name, or several. The default is all that the sweep has.

        Returns:
            A row for each point and `metric`. `mean`, `low` and `high` are in the metric's unit.
            `drops` counts those in the mean, and `failed` those that failed and are left out.

        Raises:
            ValueError: for a metric that the sweep does not have.
        """
        rows = []
        for point, metric in product(self._points, self._chosen(metrics)):
            found = mean(self._samples(metric, point))
            figures = (found.value, found.low, found.high, found.drops, self._failed(point))
            rows.append((*point, metric, *figures))
        columns = [*self._axes, "metric", "mean", "low", "high", "drops", "failed"]
        return pd.DataFrame(rows, columns=columns)

    def differences(
        self,
        key: str | None = None,
        baseline: Any = None,
        metrics: str | Sequence[str] = _EVERY,
    ) -> pd.DataFrame:
        r"""How each point differs from a baseline, with 95% confidence intervals.

        A point's baseline is the point that has the value `baseline` for `key`, and is otherwise
        the same. Their figures $x_i$ and $b_i$ are paired by the seed $i$, which cancels the luck
        of the drop. The difference is the mean of $x_i - b_i$, with Student's interval. The
        relative difference is $(\bar{x} - \bar{b}) / \lvert\bar{b}\rvert$, with the delta method's
        interval. No interval is corrected for multiple comparisons.

        Args:
            key: One of the varied keys. The default is the last.
            baseline: One of that key's values. The default is its first.
            metrics: A metric's name, or several. The default is all that the sweep has.

        Returns:
            A row for each `metric` of each point other than a `baseline`. `difference`, `low` and
            `high` are in the metric's unit. In `relative`, `relative_low` and `relative_high`,
            0.1 is 10% more. `drops` counts the pairs, and `failed` the seeds that failed at
            either point.

        Raises:
            ValueError: for a key, value or metric that the sweep does not have.
        """
        key, baseline = find_baseline(self._axes, key, baseline)
        index = list(self._axes).index(key)
        rows = []
        for point, metric in product(self._points, self._chosen(metrics)):
            if point[index] != baseline:
                rival = (*point[:index], baseline, *point[index + 1 :])
                ours, theirs = self._samples(metric, point), self._samples(metric, rival)
                change, share = mean(ours - theirs), gain(ours, theirs)
                figures = (
                    change.value,
                    change.low,
                    change.high,
                    share.value,
                    share.low,
                    share.high,
                )
                counts = (change.drops, self._failed(point, rival))
                rows.append((*point, baseline, metric, *figures, *counts))
        columns = [*self._axes, "baseline", "metric", "difference", "low", "high"]
        columns += ["relative", "relative_low", "relative_high", "drops", "failed"]
        return pd.DataFrame(rows, columns=columns)

    def plot(self, metrics: str | Sequence[str] = USUAL_METRICS) -> "Figure":
        """Draw the means with their 95% intervals.

        The last varied key makes the series, the one before it the x axis, and any others the rows
        of panels. A single key makes the x axis. Shares are drawn in per cent.

        Args:
            metrics: A metric's name, or several. Each gets a column of panels. The default is
                `throughput_mbps`, `satisfaction` and `starved`.

        Returns:
            A Matplotlib figure, to show or to save with `savefig`.

        Raises:
            ValueError: for a metric that the sweep does not have.
        """
        from skyband.study.plot import plot_means

        return plot_means(self.means(metrics), self._axes)

    def operator(self, name: str) -> "SweepResult":
        """Narrow the sweep to one operator.

        Args:
            name: The operator's name in the scenario.

        Returns:
            The same sweep, with that operator's figures in place of the totals.

        Raises:
            ValueError: if no point has that operator.
        """
        return SweepResult(*self._narrowed(self.operators, "operator", name))

    def group(self, name: str) -> "SweepResult":
        """Narrow the sweep to the packets of one group of drones, over all operators.

        Args:
            name: The name of a group with `traffic` in the scenario.

        Returns:
            The same sweep, with only that group's metrics of packets, such as `on_time`.

        Raises:
            ValueError: if no point has such a group, or the sweep is narrowed to an operator.
        """
        if self.groups is None:
            raise InputError("groups are reported for a sweep's totals, where there is traffic")
        drops, own = self._narrowed(self.groups, "group", name)
        return SweepResult(drops, self.operators, own)

    @property
    def failures(self) -> pd.DataFrame:
        """A row for each drop that failed, with its point, `seed` and `error`."""
        return failures_in(self.drops)

    def __repr__(self) -> str:
        seeds = len(self.drops) // len(self._points)
        return f"<Sweep of {', '.join(self._axes)}: {len(self._points)} points, {seeds} drops each>"

    def _narrowed(
        self, table: pd.DataFrame, kind: str, name: str
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        own = table[table[kind] == name]
        if own.empty:
            raise InputError(f"no {kind} {name!r}; {suggest(name, set(table[kind]))}")
        index = [*self._axes, "seed"]
        drops = self.drops[index].merge(own.drop(columns=kind), "left", index)
        return drops.fillna({"error": f"it has no {kind} {name}"}), own

    def _chosen(self, metrics: str | Sequence[str]) -> list[str]:
        held = [name for name in METRICS if name in self.drops.columns and name not in self._axes]
        return held if metrics is _EVERY else check_metrics(metrics, held)

    @cached_property
    def _axes(self) -> dict[str, list[Label]]:
        return {name: self.drops[name].unique().tolist() for name in axis_names(self.drops)}

    @cached_property
    def _points(self) -> dict[tuple[Label, ...], int]:
        return {point: index for index, point in enumerate(product(*self._axes.values()))}

    @cached_property
    def _paired(self) -> pd.DataFrame:
        """The drops by point and then by seed, however the user has sorted `drops`."""
        order = pd.MultiIndex.from_product([*self._axes.values(), np.unique(self.drops["seed"])])
        return self.drops.set_index([*self._axes, "seed"]).reindex(order)

    @cached_property
    def _has_error(self) -> NDArray[np.bool_]:
        errors: NDArray[np.bool_] = (self._paired["error"] != "").to_numpy(bool)
        return errors.reshape(len(self._points), -1)

    def _failed(self, *points: tuple[Label, ...]) -> int:
        """The seeds that failed at any of the points. A drop with no drones lacks figures too."""
        return int(self._has_error[[self._points[point] for point in points]].any(axis=0).sum())

    def _samples(self, metric: str, point: tuple[Label, ...]) -> Floats:
        by_point = self._paired[metric].to_numpy(np.float64).reshape(len(self._points), -1)
        samples: Floats = by_point[self._points[point]]
        return samples
