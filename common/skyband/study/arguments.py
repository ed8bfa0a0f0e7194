"""What a sweep's command line asks for: its `KEY=VALUES`, its baseline and its metrics."""

import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from skyband.errors import InputError, suggest
from skyband.results.totals import PARTS
from skyband.scenario.document import parse_document
from skyband.scenario.overrides import parse_assignments
from skyband.study import metrics
from skyband.study.grid import MOST_POINTS, Grid, is_scenario_key

_NUMBER = r"\s*(-?\d{1,15}(?:\.\d{1,12})?)\s*"
_RANGE = re.compile(f"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?")


def parse_axes(words: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=A,B,C`, `KEY=FIRST:LAST:STEP` and `NAME={LABEL: {KEY: VALUE}, ...}`."""
    axes: dict[str, Any] = {}
    for word in words:
        key, equals, text = (part.strip() for part in word.partition("="))
        if not equals or not key:
            raise InputError(f"{word!r} should be KEY=VALUES, as in auction.band_mhz=10,20,40")
        if key in axes:
            raise InputError(f"{key}: is varied twice")
        axes[key] = _values(key, text)
    return axes


def parse_baseline(word: str | None) -> tuple[str | None, Any]:
    if word is None:
        return None, None
    ((key, value),) = parse_assignments([word]).items()
    return key, "null" if value is None else value


def choose_metrics(
    grid: Grid, named: list[str] | None, operator: str | None, group: str | None
) -> list[str]:
    """The metrics to print, once it is sure that every point has whom they are about."""
    if operator is not None and group is not None:
        raise InputError("a group is reported over all operators; give --operator or --group")
    everywhere = mixed = True
    for scenario in (job.scenario for job in grid.jobs.values()):
        if operator is not None and operator not in scenario.operators:
            raise InputError(f"no operator {operator!r}; {suggest(operator, scenario.operators)}")
        groups = metrics.traffic_groups(scenario)
        if group is not None and group not in groups:
            known = suggest(group, groups) if groups else "no group has any"
            raise InputError(f"no group {group!r} with traffic; {known}")
        owners = [
            scenario.operator(name) for name in scenario.operators if operator in (name, None)
        ]
        kinds = {own.ground is None for each in owners for own in each.groups().values()}
        mixed &= len(kinds) == len(PARTS)
        everywhere &= scenario.operator(operator).has_traffic if operator else bool(groups)
    held = grid.metrics(by_group=group is not None)
    usual = metrics.USUAL_PACKET_METRICS if everywhere else metrics.USUAL_METRICS
    for name in metrics.OF_REQUESTS if grid.has_traffic else ():
        if name in (named or ()):
            cause = "rises as queues fall behind; judge traffic by on_time and delivered_mbps"
            print(f"warning: {name} {cause}", file=sys.stderr)
    apart = [f"{part}_{name}" for name in (usual[0], usual[-1]) for part in PARTS]
    return metrics.check_metrics(named or (apart if mixed and group is None else usual), held)


def _values(key: str, text: str) -> Any:
    if match := _RANGE.fullmatch(text):
        first, last, step = map(Decimal, match.groups("1"))
        if not step or not 0 <= (last - first) / step < MOST_POINTS:
            raise InputError(
                f"{key}: {text} should be FIRST:LAST:STEP, of 1 to {MOST_POINTS:,} values"
            )
        kind = float if "." in text else int
        return [kind(first + n * step) for n in range(int((last - first) / step) + 1)]
    values = parse_document(f"[{text}]", f"the values of {key}")
    if len(values) == 1 and isinstance(values[0], list if is_scenario_key(key) else list | dict):
        return values[0]
    return values
