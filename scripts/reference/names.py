"""Which Python names the reference holds. Griffe reads them without importing the model."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import griffe

import skyband

LIBRARY = Path(skyband.__file__).parent

_RETURNED = (
    "results.totals.Totals",
    "results.operator.OperatorResult",
    "study.results.SweepResult",
)
"""Public functions return these, though nobody needs to import them."""
_PLUMBING = (
    *("asking_count", "auction_dict", "detached", "has_ground", "key_of", "known_channel"),
    *("licensed_alone_mbps", "matches", "named_code", "sources", "station_dicts"),
)
"""Methods of public classes that only Skyband itself calls."""


@cache
def _library() -> griffe.Module:
    return griffe.load("skyband", search_paths=[LIBRARY.parent], allow_inspection=False)


def _follow(path: str) -> griffe.Object:
    found = _library()[path]
    return found.final_target if found.is_alias else found


def public() -> dict[str, griffe.Object]:
    """Each public class and function, by the name that a user writes."""
    paths = [*skyband.__all__]
    for package in ("envs", "study"):
        paths += [f"{package}.{name}" for name in _library()[package].exports or ()]
    found = {f"skyband.{path}": _follow(path) for path in paths}
    found |= {path.rpartition(".")[2]: _follow(path) for path in _RETURNED}
    first = {each.path: name for name, each in reversed(found.items())}
    return {name: each for name, each in found.items() if first[each.path] == name}


def is_section(owner: griffe.Object) -> bool:
    """A part of a scenario, whose attributes are its keys."""
    return owner.is_class and any(base.name == "Section" for base in owner.mro())


def members(owner: griffe.Object) -> list[griffe.Object]:
    """A class's public methods and properties."""
    inside = (each for name, each in owner.all_members.items() if _is_public(name))
    found = (each.final_target if each.is_alias else each for each in inside)
    return [each for each in found if each.is_function or "property" in each.labels]


def _is_public(name: str) -> bool:
    return not name.startswith("_") and name not in _PLUMBING


def fields(owner: griffe.Object) -> list[griffe.Object]:
    """A dataclass's public fields."""
    inside = owner.members.items() if "dataclass" in owner.labels else ()
    found = (each for name, each in inside if not name.startswith("_"))
    return [each for each in found if each.is_attribute and "property" not in each.labels]


def parameters(function: griffe.Object) -> list[griffe.Parameter]:
    return [each for each in function.parameters if each.name not in ("self", "cls")]


def aliases(objects: list[griffe.Object]) -> dict[str, griffe.Attribute]:
    """The type aliases that the signatures of these objects name, at any depth."""
    called = [own for own in objects if own.is_function or (own.is_class and not is_section(own))]
    waiting = [each.annotation for own in called for each in parameters(own)]
    waiting += [own.returns for own in called if own.is_function]
    found = {}
    while waiting:
        written = waiting.pop()
        for word in written.iterate(flat=True) if isinstance(written, griffe.Expr) else ():
            package, _, path = getattr(word, "canonical_path", "").partition(".")
            if package == "skyband" and (named := _follow(path)).is_attribute:
                found[named.name] = named
                waiting.append(named.value)
    return found


def with_equations(owner: griffe.Object | None = None) -> Iterator[griffe.Object]:
    """Each class and function whose docstring has an equation, and each module that has symbols."""
    owner = owner or _library()
    sign = r"\$" if owner.is_module else r"\$\$|\$[^$]*[=<>][^$]*\$"
    if owner.docstring and re.search(sign, owner.docstring.value):
        yield owner
    inside = [each for each in owner.members.values() if not each.is_alias]
    for each in sorted(inside, key=lambda each: each.name if each.is_module else ""):
        yield from with_equations(each)
