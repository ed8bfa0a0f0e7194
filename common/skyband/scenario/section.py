"""What every section of a scenario has in common."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from skyband import limits
from skyband.units import TICKS_PER_CREDIT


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


def _check_id(id_: str) -> str:
    """An id is one part of a URL's path."""
    if not id_.isprintable() or "/" in id_ or id_ != id_.strip() or id_ in (".", ".."):
        raise ValueError(
            f"{id_!r} cannot be an id: use printable characters, "
            "with no '/' and no space at either end"
        )
    return id_


def _check_name(name: str) -> str:
    """A group's name appears in dotted keys and in its drones' ids."""
    if not re.fullmatch(r"\w([\w -]{0,38}\w)?", name):
        raise ValueError(f"{name!r} cannot name a group: use 1 to 40 letters, digits, '_' and '-'")
    return name


Name = Annotated[str, AfterValidator(_check_name)]
Id = Annotated[str, Field(min_length=1, max_length=limits.ID_CHARACTERS), AfterValidator(_check_id)]
Metres = Annotated[float, Field(ge=-1e7, le=1e7)]
Position = Annotated[list[Metres], Field(min_length=3, max_length=3)]
Psd = Annotated[float, Field(ge=-100, le=100)]
Price = Annotated[float, Field(ge=0, le=limits.PRICE_TICKS // TICKS_PER_CREDIT)]
Rate = Annotated[float, Field(ge=0, le=1e6)]
Value = Annotated[float, Field(ge=0, le=1e4)]
