"""Changing a scenario's data at dotted keys."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from os import PathLike, fspath
from typing import Any
from unicodedata import normalize

import numpy as np

from skyband.errors import InputError, Problem, ScenarioError, suggest
from skyband.scenario.document import parse_document
from skyband.scenario.schema import DEFAULT_OPERATORS

_FILE_KEYS = {"drones", "uav_stations", "macro_stations", "gains", "pattern", "access_points"}
_DEEPEST = 16  # sections; no key lies deeper


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` words, with each value in YAML."""
    overrides: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{assignment!r} should be KEY=VALUE, as in auction.band_mhz=40")
        overrides.pop(key.strip(), None)  # a repeated key takes its later place
        overrides[key.strip()] = parse_document(value, f"the value of {key}")
    return overrides


def apply_overrides(
    data: Mapping[str, Any], overrides: Mapping[str, Any], source: str
) -> dict[str, Any]:
    """A copy of `data` with each dotted key replaced."""
    _refuse_lost(list(overrides), source)
    changed = dict(data)
    for key, value in overrides.items():
        *sections, last = _as_spelt(key.split("."), changed)
        if sections[:1] == ["operators"]:
            known = changed.setdefault("operators", dict.fromkeys(DEFAULT_OPERATORS))
            # A misspelt name would otherwise add an operator, and change every figure.
            if len(sections) > 1 and isinstance(known, dict) and sections[1] not in known:
                hint = f"{suggest(sections[1], map(str, known))} To add one, set "
                hint += f"operators.{sections[1]}={{drones: 100}}"
                raise ScenarioError(source, [Problem(key, f"no such operator; {hint}")])
        node = changed
        for section in sections:
            inner = node.get(section)
            if isinstance(inner, str) and not _FILE_KEYS.isdisjoint(sections):
                inner = {"file": inner}
            if not isinstance(inner, dict | None):
                raise ScenarioError(source, [Problem(key, f"{section} has no keys inside it")])
            # Copied on the way down, since a YAML alias lets two operators share one mapping.
            node[section] = dict(inner or {})
            node = node[section]
        node[last] = plain(value)
    return changed


def _as_spelt(parts: list[str], node: Any) -> list[str]:
    """Unicode can write one letter in two ways, and a keyboard's way may not be the file's."""
    spelt = []
    for part in parts:
        keys = node if isinstance(node, dict) else {}
        if part not in keys and not part.isascii():
            same = (key for key in keys if normalize("NFC", str(key)) == normalize("NFC", part))
            part = next(same, part)
        spelt.append(part)
        node = keys.get(part)
    return spelt


def _refuse_lost(keys: list[str], source: str) -> None:
    """A whole section that is set later would wipe out a key that was set inside it."""
    order = {key: index for index, key in enumerate(keys)}
    for key, index in order.items():
        for section in accumulate(key.split(".", _DEEPEST)[:-1], "{}.{}".format):
            if order.get(section, -1) > index:
                cause = f"would be lost, as all of {section} is set after it; set only one of them"
                raise ScenarioError(source, [Problem(key, cause)])


def plain(value: Any) -> Any:
    """A value from Python, as a YAML file would hold it."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, PathLike):
        return fspath(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value
