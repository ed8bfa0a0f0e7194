"""The errors that users see. Each message names the place and the cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class SkybandError(Exception):
    """A failure whose message is all that the user needs."""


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
    """A scenario that cannot be played."""

    def __init__(self, source: str, problems: Iterable[Problem]) -> None:
        self.source = source
        self.problems = tuple(problems)
        super().__init__(source, self.problems)

    def __str__(self) -> str:
        separator = " " if len(self.problems) == 1 else "\n  "
        return separator.join([f"{self.source}:", *map(str, self.problems)])


class SolverError(SkybandError):
    """A numerical solver gave no trustworthy answer."""


class ConstraintError(SkybandError):
    """A plan breaks one of the constraints of (13)."""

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
