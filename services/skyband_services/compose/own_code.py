"""A scenario's own Python files and trained agents, as containers see them."""

from collections.abc import Iterable
from pathlib import Path

from skyband.errors import InputError
from skyband.plugins.catalog import file_of, in_file
from skyband.scenario.code import code_references
from skyband.scenario.overrides import apply_overrides
from skyband.scenario.schema import Scenario


class OwnCode:
    """Each file is mounted in the oracle, which checks the scenario, and in those who play it."""

    def __init__(self, scenario: Scenario) -> None:
        self._places: dict[str, str] = {}
        moved = {}
        for key, reference in code_references(scenario):
            if not (file := file_of(reference)):
                module = reference.rpartition(":")[0]
                raise InputError(
                    f"{key}: the image has no module {module}; name it as FILE.py:NAME"
                )
            self._places.setdefault(file, f"/code/{len(self._places) + 1}/{Path(file).name}")
            moved[key] = self._moved(reference)
        self.scenario = apply_overrides(scenario.to_dict(), moved, "scenario")

    def allowing(self, names: Iterable[str]) -> list[str]:
        """The flags that let a service play those of the names that are code."""
        return [f"--allow-code={self._moved(n)}" for n in names if file_of(n) in self._places]

    def mounts(self, names: Iterable[str] | None = None) -> list[str]:
        """The files of some names, or else all."""
        files = self._places if names is None else dict.fromkeys(map(file_of, names))
        return [f"{file}:{self._places[file]}:ro" for file in files if file in self._places]

    def _moved(self, reference: str) -> str:
        return in_file(reference, self._places[file_of(reference)])
