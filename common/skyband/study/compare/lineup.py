"""A comparison as a sweep's grid: a job for each scenario, entry and seat."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from skyband.errors import InputError, ScenarioError, SkybandError, suggest
from skyband.scenario.load import load_scenario
from skyband.scenario.schema import Scenario
from skyband.study.compare import suite
from skyband.study.compare.contender import Match
from skyband.study.compare.entries import Entry, Program
from skyband.study.drop import Drop
from skyband.study.grid import Grid, Label, check_size, name_sources, shared_seeds
from skyband.study.job import Job, make_job
from skyband.study.journal import open_journal
from skyband.study.schedule import Played, Workers, play_drops

_METHOD_MEASURE = "skyband.study.compare.method:measure"
_SLOTS = 50


@dataclass(frozen=True, eq=False)
class Lineup:
    """Who is compared, in which scenarios and in which seats."""

    scenarios: dict[str, Scenario]
    entries: dict[str, Entry]
    seats: dict[str, list[str]]  # by scenario
    grid: Grid

    def play(self, folder: Path, workers: Workers) -> Played:
        """An entry's faults are part of a drop. Any other failure leaves nothing fair to report."""
        points = {job.key: point for point, job in self.grid.jobs.items()}

        def check(key: str, seed: int, drop: Drop) -> None:
            if drop.error:
                scenario, entry, seat = points[key]
                place = f"{entry} as {seat} in {scenario}, seed {seed}"
                raise SkybandError(f"cannot play {place}: {drop.error}")

        wanted = ((job, self.grid.seeds) for job in self.grid.jobs.values())
        return play_drops(wanted, folder, workers, progress=True, check=check)

    def forget_programs(self, folder: Path) -> None:
        """What a command such as `cargo run` plays can change unseen, so its drops do not keep."""
        with open_journal(folder) as journal:
            journal.forget(job.key for job in self.grid.jobs.values() if "program" in job.options)


def load_scenarios(sources: Sequence[str], overrides: Mapping[str, Any]) -> dict[str, Scenario]:
    """Those that are named, or else the standard suite's."""
    if not sources:
        return {
            name: load_scenario(name, {"slots": slots, "seed": suite.FIRST_SEED, **overrides})
            for name, slots in suite.SLOTS.items()
        }
    return {
        str(label): load_scenario(source, {"slots": _SLOTS, **overrides})
        for label, source in name_sources(sources).items()
    }


def make_lineup(
    scenarios: dict[str, Scenario],
    entries: dict[str, Entry],
    named_seats: Mapping[str, str],
    drops: int,
    program_measure: str,
    join_wait_s: float,
) -> Lineup:
    """`program_measure` is the `module:function` that plays a program's drop."""
    seats = {label: _seats(label, own, named_seats.get(label)) for label, own in scenarios.items()}
    check_size(len(entries) * sum(map(len, seats.values())), drops)
    comparison = secrets.token_hex(8)
    jobs: dict[tuple[Label, ...], Job] = {}
    for name, entry in entries.items():
        digests = entry.digests() if isinstance(entry, Program) else []
        for label, scenario in scenarios.items():
            for own in seats[label]:
                options: dict[str, Any] = {"match": Match(own, comparison, join_wait_s)}
                if isinstance(entry, Program):
                    job, options["program"] = make_job(scenario, program_measure), entry
                else:
                    job = make_job(_seated(scenario, own, name, entry.keys), _METHOD_MEASURE)
                known_by = (job.key, own, scenario.deadline_s, options.get("program"), digests)
                key = sha256(repr(known_by).encode()).hexdigest()[:32]
                jobs[label, name, own] = replace(job, key=key, family=key, options=options)
    axes: dict[str, list[Label]] = {"scenario": [*scenarios], "entry": [*entries]}
    axes["operator"] = [*dict.fromkeys(own for each in seats.values() for own in each)]
    return Lineup(scenarios, entries, seats, Grid(axes, jobs, shared_seeds(jobs.values(), drops)))


def _seats(label: str, scenario: Scenario, named: str | None) -> list[str]:
    if named is None:
        return list(scenario.operators)
    if named not in scenario.operators:
        raise InputError(f"{label} has no operator {named!r}; {suggest(named, scenario.operators)}")
    return [named]


def _seated(scenario: Scenario, seat: str, name: str, keys: Mapping[str, Any]) -> Scenario:
    """The scenario is already loaded, so the entry's files are found from the working directory."""
    place = f"operators.{seat}."
    try:
        return load_scenario(scenario, {place + key: value for key, value in keys.items()})
    except ScenarioError as error:
        problems = [replace(each, key=each.key.removeprefix(place)) for each in error.problems]
        raise ScenarioError(f"the entry {name}", problems) from error
