"""What every section of a scenario has in common."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from skyband import limits
from skyband.units import TICKS_PER_CREDIT


class Section(BaseModel):
    """Refuses unknown keys, NaN, infinity, and values of the wrong type (`true` is not 1)."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


Metres = Annotated[float, Field(ge=-1e7, le=1e7)]
Position = Annotated[list[Metres], Field(min_length=3, max_length=3)]
Psd = Annotated[float, Field(ge=-100, le=100)]
Price = Annotated[float, Field(ge=0, le=limits.PRICE_TICKS // TICKS_PER_CREDIT)]
Rate = Annotated[float, Field(ge=0, le=1e6)]
