"""The points of a sweep: every combination of its keys' values, checked before any is played."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from numbers import Integral
from os import PathLike
from typing import Any

from skyband.errors import InputError, suggest
from skyband.scenario.load import ScenarioSource, load_scenario
from skyband.scenario.overrides import plain
from skyband.scenario.schema import Scenario
from skyband.study.job import METRICS_MEASURE, Job, make_job
from skyband.study.metrics import ALWAYS, held_metrics

MOST_POINTS = 10_000
MOST_DROPS = 1_000_000  # over all points; their rows are held in memory

Label = str | int | float
Vary = Mapping[str, Iterable[Any] | Mapping[str, Mapping[str, Any]]]

_COLUMNS = {
    *ALWAYS,
    *("scenario", "operator", "error", "metric", "mean", "low", "high", "drops", "failed"),
    *("baseline", "difference", "relative", "relative_low", "relative_high"),
}


@dataclass(frozen=True, eq=False)
class Grid:
    """A sweep's axes, the job at each of its points, and the seeds that all share."""

    axes: dict[str, list[Label]]
    jobs: dict[tuple[Label, ...], Job]  # by each point's labels, the last axis changing fastest
    seeds: range

    def metrics(self, by_group: bool = False) -> list[str]:
        return held_metrics((job.scenario for job in self.jobs.values()), by_group)

    @property
    def has_traffic(self) -> bool:
        return bool(self.metrics(by_group=True))


def make_grid(
    scenarios: ScenarioSource | Sequence[ScenarioSource],
    vary: Vary,
    drops: int,
    overrides: Mapping[str, Any],
    measure: str = METRICS_MEASURE,
    warm_up_slots: int = 0,
) -> Grid:
    """Load and check each point's scenario. The arguments are those of `skyband.sweep`."""
    several = isinstance(scenarios, Sequence) and not isinstance(scenarios, str)
    sources = name_sources(scenarios if several else [scenarios])  # type: ignore[arg-type,list-item]
    choices = {name: _choices(name, values) for name, values in vary.items()}
    check_size(len(sources) * math.prod(map(len, choices.values())), drops)
    _check_keys(choices, overrides)
    jobs = {}
    for (label, source), *picks in product(sources.items(), *(c.items() for c in choices.values())):
        changes = {"slots": 1, **overrides}
        for _, own in picks:
            changes = {key: value for key, value in changes.items() if key not in own} | own
        jobs[label, *(name for name, _ in picks)] = make_job(
            load_scenario(source, changes), measure, warm_up_slots
        )
    axes: dict[str, list[Label]] = {"scenario": list(sources)}
    axes |= {name: list(own) for name, own in choices.items()}
    _check_effect(axes, jobs)
    if len(sources) == 1 and choices:
        del axes["scenario"]
        jobs = {point[1:]: job for point, job in jobs.items()}
    grid = Grid(axes, jobs, shared_seeds(jobs.values(), drops))
    if taken := axes.keys() & {*["group"] * grid.has_traffic, *grid.metrics()}:
        raise InputError(f"{min(taken)}: the results have a column of that name; choose another")
    return grid


def find_baseline(
    axes: Mapping[str, list[Label]], key: str | None, baseline: Any
) -> tuple[str, Label]:
    """The axis and the label to compare with: by default, the last axis's first."""
    key = list(axes)[-1] if key is None else key
    if key not in axes:
        raise InputError(f"the baseline's key {key!r} is not varied; {suggest(key, axes)}")
    for label in axes[key]:
        if baseline is None or label in (baseline, str(baseline), _as_text(baseline)):
            return key, label
    known = suggest(str(baseline), map(str, axes[key]))
    raise InputError(f"{key} never takes the baseline's value {baseline!r}; {known}")


def is_scenario_key(name: str) -> bool:
    return "." in name or name in Scenario.model_fields


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(plain(value), default=str)


def name_sources(sources: Sequence[ScenarioSource]) -> dict[Label, ScenarioSource]:
    """Each scenario under its label in the tables."""
    if not sources:
        raise InputError("a sweep needs a scenario")
    names = [
        str(each) if isinstance(each, str | PathLike) else load_scenario(each).name or f"#{n + 1}"
        for n, each in enumerate(sources)
    ]
    return dict(zip(_distinct("scenario", names), sources, strict=True))


def _choices(name: str, values: Any) -> dict[Label, dict[str, Any]]:
    """The overrides behind each label of an axis."""
    if isinstance(values, Mapping) and not is_scenario_key(name):
        if name in _COLUMNS:
            raise InputError(f"{name}: the results have a column of that name; choose another")
        if not all(isinstance(own, Mapping) for own in values.values()):
            raise InputError(f"{name}: each variant should map dotted keys to values")
        labels = _distinct(name, list(values))
        return {label: dict(own) for label, own in zip(labels, values.values(), strict=True)}
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name}: should be a list of values, but got {values!r}")
    values = [plain(value) for value in values]
    labels = _distinct(name, values)
    return {label: {name: value} for label, value in zip(labels, values, strict=True)}


def _distinct(name: str, values: list[Any]) -> list[Label]:
    """Labels of one type, as a table's column needs: all numbers, or else all text."""
    if not values:
        raise InputError(f"{name}: has no values")
    if not all(type(value) in {int, float} for value in values):
        values = list(map(_as_text, values))
    if len(set(values)) < len(values):
        raise InputError(f"{name}: {max(values, key=values.count)} is given twice")
    return values


def check_size(points: int, drops: int) -> None:
    if not isinstance(drops, Integral) or drops < 1:
        raise InputError(f"drops should be a whole number from 1, but got {drops!r}")
    if points > MOST_POINTS or points * drops > MOST_DROPS:
        raise InputError(
            f"{points:,} points of {drops:,} drops are over the limit of {MOST_POINTS:,} points "
            f"and {MOST_DROPS:,} drops in all"
        )


def _check_keys(
    choices: Mapping[str, Mapping[Label, Mapping[str, Any]]], overrides: Mapping[str, Any]
) -> None:
    """No value may be lost to another for the same key."""
    owners: dict[str, str] = {}
    for name, variants in choices.items():
        if name in overrides:
            raise InputError(f"{name}: is both set and varied")
        for key in {key for own in variants.values() for key in own}:
            if key == "seed":
                raise InputError("seed: cannot be varied; every point meets the same seeds")
            if owners.setdefault(key, name) != name:
                raise InputError(f"{key}: is varied by both {owners[key]} and {name}")


def _check_effect(axes: Mapping[str, list[Label]], jobs: Mapping[tuple[Label, ...], Job]) -> None:
    """A flat line from a key that never reached an operator would pass for a finding."""
    for index, (name, labels) in enumerate(axes.items()):
        keys: dict[tuple[Label, ...], set[str]] = {}
        for point, job in jobs.items():
            keys.setdefault(point[:index] + point[index + 1 :], set()).add(job.key)
        if len(labels) > 1 and name != "scenario" and all(len(k) == 1 for k in keys.values()):
            hint = ""
            if name.startswith("defaults."):
                own = name.replace("defaults", "operators.NAME", 1)
                hint = f", since every operator sets its own; vary {own}"
            raise InputError(f"{name}: varying it changes nothing{hint}")


def shared_seeds(jobs: Iterable[Job], drops: int) -> range:
    """The drops' seeds, counted up from the one that every scenario must have."""
    first, *others = sorted({job.scenario.seed for job in jobs})
    if others:
        raise InputError("seed: the scenarios have different seeds; set one for all")
    if first + drops > 2**63:
        raise InputError(f"seed: {drops} drops from {first} pass the highest seed, 2^63 − 1")
    return range(first, first + drops)
