"""The errors that users see. Each message names the place and the cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class SkybandError(Exception):
    """The base of Skyband's own errors. Its message names the place and the cause."""


class InputError(SkybandError, ValueError):
    """An argument or a file that cannot be used."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with a scenario, at a dotted key."""

    key: str
    message: str

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


class ScenarioError(InputError):
    """A scenario that cannot be played. It is a `ValueError` too.

    Attributes:
        source: The scenario's file or name.
        problems: Each thing that is wrong with it, with its dotted `key` and a `message`.
    """

    def __init__(self, source: str, problems: Iterable[Problem]) -> None:
        self.source = source
        self.problems = tuple(problems)
        super().__init__(source, self.problems)

    def __str__(self) -> str:
        separator = " " if len(self.problems) == 1 else "\n  "
        return separator.join([f"{self.source}:", *map(str, self.problems)])


class SolverError(SkybandError):
    """A numerical solver gave no trustworthy answer. No result stands in for it."""


class ConstraintError(SkybandError):
    """A plan breaks one of the rules of `skyband.radio.constraints.check_plan`.

    Attributes:
        constraint: The rule's name, such as `C7`.
        detail: The station or drone that breaks it, and the value.
    """

    def __init__(self, constraint: str, detail: str) -> None:
        self.constraint = constraint
        self.detail = detail
        super().__init__(constraint, detail)

    def __str__(self) -> str:
        return f"{self.constraint}: {self.detail}"


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: its nearest match, or every choice."""
    choices = list(known)
    close = get_close_matches(name, choices, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"
