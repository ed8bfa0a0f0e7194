"""Checking a scenario's data, with one plain message for each thing that is wrong."""

import reprlib
from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from skyband.errors import Problem, ScenarioError, suggest
from skyband.scenario.schema import Scenario

S = TypeVar("S", bound=BaseModel)

_MOST_PROBLEMS = 20
_MOST_EXPLAINED = 20_000  # Pydantic describes all of them or none
_TAGS = ("[key]", "[plain]", "[file]", "[groups]")
_MEANT = {"priority": "value", "path": "file", "tracks": "file"}


def validate(data: Any, source: str) -> Scenario:
    """Check data against the schema. Opens no file and imports no code."""
    return validate_section(Scenario, data, source)


def validate_section(section: type[S], data: Any, source: str) -> S:
    try:
        return section.model_validate(data)
    except ValidationError as error:
        if error.error_count() > _MOST_EXPLAINED:
            cause = f"{error.error_count():,} keys or values do not belong in a scenario"
            raise ScenarioError(source, [Problem("", cause)]) from None
        found = error.errors(include_url=False)[:_MOST_PROBLEMS]
        problems = [_problem(section, details) for details in found]
        raise ScenarioError(source, problems) from None


def _problem(section: type[BaseModel], details: ErrorDetails) -> Problem:
    path = [part for part in details["loc"] if part not in _TAGS]
    if details["type"] == "extra_forbidden":
        key = str(path[-1])[:100].lower()
        message = f"unknown key; {suggest(_MEANT.get(key, key), _keys_at(section, path[:-1]))}"
    elif details["type"] == "value_error":
        message = str(details["ctx"]["error"])
    else:
        wanted = details["msg"].removeprefix("Input ")
        if details["type"] == "model_type":
            wanted = "should be a mapping of keys to values"
        message = f"{wanted[0].lower()}{wanted[1:]}, but got {reprlib.repr(details['input'])}"
    return Problem(".".join(str(part)[:100] for part in path), message)


def _keys_at(section: type[BaseModel], path: list[int | str]) -> list[str]:
    """The keys of the section at a path, passing over operators' names and list indices."""
    for part in path:
        field = section.model_fields.get(str(part))
        if field is not None:
            section = next(_sections_in(field.annotation), section)
    return list(section.model_fields)


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)
