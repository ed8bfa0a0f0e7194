"""The names by which a scenario picks its algorithms. Each is imported on first use."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pkgutil import resolve_name
from typing import Any

from skyband.errors import InputError, suggest


@dataclass(frozen=True, eq=False)
class Catalog:
    """A table from names to `module:attribute` references."""

    kind: str
    builtin: dict[str, str]
    entry_point_group: str | None = None
    """Where installed packages add names. Only such a catalog takes a user's own code."""

    def references(self) -> dict[str, str]:
        """Every name with its reference. An installed package cannot replace a built-in name."""
        return _installed(self.entry_point_group) | self.builtin

    def check(self, name: str) -> str:
        """Return `name` if it is known or is a reference to code. Imports nothing."""
        if is_policy(name):
            raise InputError(f"a trained agent is no {self.kind}; name it under the key `policy`")
        if name in self.builtin or (self.entry_point_group and is_code(name)):
            return name
        if self.entry_point_group and name.endswith(".py"):
            raise InputError(f"name a function in that file, as in {name}:NAME")
        if name not in self.references():
            raise InputError(f"unknown {self.kind} {name!r}; {suggest(name, self.references())}")
        return name

    def reference(self, name: str) -> str:
        """The `module:attribute` or `file.py:attribute` that a name stands for."""
        return self.references().get(self.check(name), name)

    def __getitem__(self, name: str) -> Callable[..., Any]:
        """A built-in algorithm. A user's own comes from a `Loader`."""
        return import_builtin(self.builtin[self.check(name)])


STRATEGIES = Catalog(
    "strategy",
    {
        "a3": "skyband.licensed.a3:a3",
        "algorithm1": "skyband.licensed.algorithm1:algorithm1",
        "demand-first": "skyband.licensed.demand_first.strategy:demand_first",
        "max-sinr": "skyband.licensed.matching:max_sinr",
        "queue-aware": "skyband.licensed.queue_aware.strategy:queue_aware",
        "random": "skyband.licensed.matching:random_station",
    },
    "skyband.strategies",
)
POWER_SOLVERS = Catalog(
    "power solver",
    {
        "fast": "skyband.licensed.power.fast:solve",
        "cvxpy": "skyband.licensed.power.convex:solve",
        "wmmse": "skyband.licensed.power.wmmse:solve",
        "global": "skyband.licensed.power.multistart:solve",
    },
)
BIDDERS = Catalog(
    "bidding rule",
    {
        "truthful": "skyband.market.bidders:truthful",
        "inflate": "skyband.market.bidders:inflate",
        "shade": "skyband.market.bidders:shade",
        "paced": "skyband.market.bidders:paced",
    },
    "skyband.bidders",
)
PLACEMENTS = Catalog(
    "placement",
    {"hover": "skyband.licensed.placement:hover", "follow": "skyband.licensed.placement:follow"},
    "skyband.placements",
)
MECHANISMS = Catalog(
    "mechanism",
    {
        "dao": "skyband.market.dao:dao",
        "ladder": "skyband.market.ladder:ladder",
        "vickrey": "skyband.market.vickrey:vickrey",
        "none": "skyband.market.baselines:unshared",
        "fixed": "skyband.market.baselines:fixed",
        "proportional": "skyband.market.baselines:proportional",
    },
    "skyband.mechanisms",
)


def is_code(name: str) -> bool:
    """Whether a name is `file.py:attribute`, `module:attribute` or a trained agent's file."""
    return ":" in name or is_policy(name)


def is_policy(name: str) -> bool:
    return name.lower().endswith(".onnx")


def file_of(reference: str) -> str:
    """The file that a reference starts with. Empty for a module, or for a plain name."""
    if is_policy(reference):
        return reference
    place = reference.rpartition(":")[0]
    return place if place.endswith(".py") else ""


def in_file(reference: str, file: object) -> str:
    """The same reference, to its file at another place."""
    return f"{file}{reference.removeprefix(file_of(reference))}"


def short_name(name: str) -> str:
    """Without its file's folder, so that it is the same on any machine."""
    return name.rpartition("/")[2]


@cache
def import_builtin(reference: str) -> Callable[..., Any]:
    function: Callable[..., Any] = resolve_name(reference)
    return function


@cache
def _installed(group: str | None) -> dict[str, str]:
    entries = metadata.entry_points(group=group) if group else ()
    return {entry.name: entry.value for entry in entries}
