"""Checking a scenario's data, with one plain message for each thing that is wrong."""

import reprlib
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from skyband.errors import Problem, ScenarioError, suggest
from skyband.scenario.schema import Scenario

_MOST_PROBLEMS = 20


def validate(data: Any, source: str) -> Scenario:
    """Check data against the schema. Opens no file and imports no code."""
    try:
        return Scenario.model_validate(data)
    except ValidationError as error:
        problems = [_problem(details) for details in error.errors()[:_MOST_PROBLEMS]]
        raise ScenarioError(source, problems) from None


def _problem(details: ErrorDetails) -> Problem:
    path = [part for part in details["loc"] if part != "[key]"]
    if details["type"] == "extra_forbidden":
        message = f"unknown key; {suggest(str(path[-1]), _keys_at(path[:-1]))}"
    elif details["type"] == "value_error":
        message = str(details["ctx"]["error"])
    else:
        wanted = details["msg"].removeprefix("Input ")
        if details["type"] == "model_type":
            wanted = "should be a mapping of keys to values"
        message = f"{wanted[0].lower()}{wanted[1:]}, but got {reprlib.repr(details['input'])}"
    return Problem(".".join(map(str, path)), message)


def _keys_at(path: list[int | str]) -> list[str]:
    """The keys of the section at a path, passing over operators' names and list indices."""
    section: type[BaseModel] = Scenario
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
