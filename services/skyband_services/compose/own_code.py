"""A scenario's own Python files, as containers see them."""

from pathlib import Path

from skyband.errors import InputError
from skyband.scenario.code import code_references
from skyband.scenario.overrides import apply_overrides
from skyband.scenario.schema import Scenario
from skyband.scenario.strategy import CODE_KEYS


class OwnCode:
    """Each file is mounted in the oracle, which checks the scenario, and in those who play it."""

    def __init__(self, scenario: Scenario) -> None:
        self._given = scenario
        self._places: dict[str, str] = {}
        moved = {}
        for key, reference in code_references(scenario):
            file = _file(reference)
            if not file.endswith(".py"):
                raise InputError(f"{key}: the image has no module {file}; name it as FILE.py:NAME")
            self._places.setdefault(file, f"/code/{len(self._places) + 1}/{Path(file).name}")
            moved[key] = self._moved(reference)
        self.scenario = apply_overrides(scenario.to_dict(), moved, "scenario")

    def played_by(self, operator: str) -> list[str]:
        return [self._moved(reference) for reference in self._references(operator)]

    def mounts(self, operator: str | None = None) -> list[str]:
        """An operator's, or else all."""
        files = map(_file, self._references(operator)) if operator else self._places
        return [f"{file}:{self._places[file]}:ro" for file in dict.fromkeys(files)]

    def _references(self, operator: str) -> list[str]:
        names = [getattr(self._given.operator(operator), key) for key in CODE_KEYS]
        return [name for name in names if _file(name) in self._places]

    def _moved(self, reference: str) -> str:
        return self._places[_file(reference)] + reference.removeprefix(_file(reference))


def _file(reference: str) -> str:
    return reference.rpartition(":")[0]
