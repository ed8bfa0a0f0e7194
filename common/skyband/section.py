"""What every section of a scenario has in common, and checking one with plain messages."""

import reprlib
import unicodedata
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from skyband import limits
from skyband.errors import Problem, ScenarioError, suggest
from skyband.units import TICKS_PER_CREDIT

S = TypeVar("S", bound=BaseModel)

_MOST_PROBLEMS = 20
_MOST_EXPLAINED = 20_000  # Pydantic describes all of them or none
_TAGS = ("[key]", "[plain]", "[file]", "[groups]", "[grid]", "[list]")
_MEANT = {"table": "steps", "priority": "value", "path": "file", "tracks": "file"}

_JOINERS = "\u200c\u200d"  # part of the spelling in Persian and in Indic scripts
# With them, the signs that Catalan, Japanese, Tibetan and Hebrew write inside a word.
_BETWEEN_LETTERS = f" -{_JOINERS}\u00b7\u30fb\u0f0b\u05be\u05f3\u05f4"


class Section(BaseModel):
    """Refuses unknown keys, NaN, infinity, and values of the wrong type (`true` is not 1)."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _take_whole_numbers(cls, given: Any) -> Any:
        """A script writes a count as 20.0, and a person writes `slots: 1e4`."""
        if not isinstance(given, dict):
            return given
        return {key: int(value) if _is_whole(value) else value for key, value in given.items()}


def _is_whole(value: Any) -> bool:
    return isinstance(value, float) and value.is_integer() and abs(value) < 2**53


def check_name(name: str, what: str) -> str:
    """Names appear in dotted keys, ids, file names and credentials, so they hold no punctuation."""
    fits = all(_is_letter(each) or each in _BETWEEN_LETTERS for each in name)
    if not (0 < len(name) <= 40 and fits and name[0] not in " -" and name[-1] not in " -"):
        raise ValueError(
            f"{name!r} cannot name {what}: use 1 to 40 letters, digits and '_', "
            "with '-' or spaces between them"
        )
    return name


def _is_letter(character: str) -> bool:
    """Many scripts write vowels and tones as marks, which a regular expression's \\w leaves out."""
    return character == "_" or unicodedata.category(character)[0] in "LMN"


def _check_id(id_: str) -> str:
    """An id is one part of a URL's path."""
    if (
        not id_.translate(dict.fromkeys(map(ord, _JOINERS))).isprintable()
        or "/" in id_
        or id_ != id_.strip()
        or id_ in (".", "..")
    ):
        raise ValueError(
            f"{id_!r} cannot be an id: use printable characters, "
            "with no '/' and no space at either end"
        )
    return id_


Name = Annotated[str, AfterValidator(partial(check_name, what="a group"))]
Id = Annotated[str, Field(min_length=1, max_length=limits.ID_CHARACTERS), AfterValidator(_check_id)]
Metres = Annotated[float, Field(ge=-1e7, le=1e7)]
Position = Annotated[list[Metres], Field(min_length=3, max_length=3)]
Psd = Annotated[float, Field(ge=-100, le=100)]
Price = Annotated[float, Field(ge=0, le=limits.PRICE_TICKS // TICKS_PER_CREDIT)]
Rate = Annotated[float, Field(ge=0, le=1e6)]
Value = Annotated[float, Field(ge=0, le=1e4)]


def validate_section(section: type[S], data: Any, source: str) -> S:
    """Check plain data against a section. A `ScenarioError` names `source` and each bad key."""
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
