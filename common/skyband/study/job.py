"""One point of a study, known by everything that can change its numbers."""

import json
import sys
from dataclasses import dataclass, field
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from skyband.plugins.catalog import MECHANISMS, STRATEGIES, file_of
from skyband.plugins.loader import load_code
from skyband.scenario.code import code_references
from skyband.scenario.schema import Scenario, with_warm_up
from skyband.scenario.strategy import CODE_KEYS
from skyband.study.reuse import MARKET_KEYS

METRICS_MEASURE = "skyband.study.measure:measure"
_INERT = ("name", "recorded_by", "realtime", "deadline_s")  # in one process


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker needs to play one point at any seed."""

    scenario: Scenario
    measure: str  # `module:function`, from a scenario to a drop's rows
    files: dict[str, bytes]  # the user's own code, by path
    key: str  # equal for jobs that give equal drops
    family: str  # equal for jobs that differ only on the unlicensed band
    warm_up_slots: int = 0  # how many of the scenario's slots are left out
    options: dict[str, Any] = field(default_factory=dict)  # the measure's other arguments


def make_job(scenario: Scenario, measure: str = METRICS_MEASURE, warm_up_slots: int = 0) -> Job:
    """The warm-up comes before the scenario's own slots."""
    scenario = with_warm_up(scenario, warm_up_slots)
    places = {file_of(reference) for _, reference in code_references(scenario)}
    files = {place: Path(place).read_bytes() for place in places if place}
    world = scenario.model_dump(mode="json", exclude={"seed", "defaults", "operators", *_INERT})
    operators = {n: scenario.operator(n).model_dump(mode="json") for n in scenario.operators}
    code = {place: sha256(text).hexdigest() for place, text in sorted(files.items())}
    code |= _installed_code(scenario)
    key = _digest([library_digest(), measure, int(warm_up_slots), world, operators, code])
    licensed = [
        {k: v for k, v in own.items() if k not in MARKET_KEYS} for own in operators.values()
    ]
    family = _digest([world | {"auction": None}, licensed])
    return Job(scenario, measure, files, key, family, int(warm_up_slots))


@cache
def library_digest() -> str:
    """Skyband's own source. The version is not enough, since researchers edit their checkout."""
    root = Path(__file__).parents[1]
    paths = sorted(root.rglob("*.py"))
    return _digest({path.relative_to(root).as_posix(): path.read_text("utf-8") for path in paths})


def _installed_code(scenario: Scenario) -> dict[str, str]:
    """A digest of each module that holds an algorithm which is neither ours nor a plain file."""
    named = {(MECHANISMS, scenario.auction.mechanism)}
    for own in scenario.resolved_operators().values():
        named |= {(catalog, getattr(own, key)) for key, catalog in CODE_KEYS.items()}
        if own.observation:  # always a reference, which any catalog passes on
            named.add((STRATEGIES, own.observation))
    digests = {}
    for catalog, name in named:
        if name not in catalog.builtin and not file_of(name):
            function = load_code(catalog.reference(name)).function
            path = getattr(sys.modules.get(function.__module__), "__file__", None)
            if path and Path(path).is_file():
                digests[name] = sha256(Path(path).read_bytes()).hexdigest()
    return dict(sorted(digests.items()))


def _digest(data: Any) -> str:
    """Order counts: the operators' decides who gets an odd hertz, and the groups' the rows."""
    return sha256(json.dumps(data).encode()).hexdigest()[:32]
