"""The settings of the link curve, which turns a SINR into a spectral efficiency."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from skyband import limits
from skyband.section import Section

_MOST_BPS_PER_HZ = 1_000

Step = Annotated[list[float], Field(min_length=2, max_length=2)]

KEYS_OF_MODEL = {
    "attenuated": ("attenuation", "min_sinr_db", "max_bps_per_hz"),
    "table": ("steps",),
}


class LinkSettings(Section):
    """Which link curve both bands use, and its parameters."""

    model: Literal["shannon", "attenuated", "table"] = Field(
        "shannon",
        description="How a link's signal-to-interference-plus-noise ratio (SINR) becomes its "
        "spectral efficiency, on both bands.",
    )
    attenuation: float = Field(
        0.6,
        gt=0,
        le=10,
        description="Under `attenuated`, the share of Shannon's efficiency that a link reaches.",
    )
    min_sinr_db: float = Field(
        -10.0,
        ge=-200,
        le=200,
        description="Under `attenuated`, the SINR below which a link carries nothing, in dB.",
    )
    max_bps_per_hz: float = Field(
        4.4,
        gt=0,
        le=_MOST_BPS_PER_HZ,
        description="Under `attenuated`, the highest spectral efficiency, in bit/s/Hz.",
    )
    steps: list[Step] = Field(
        [],
        max_length=limits.LINK_STEPS,
        description="Under `table`, pairs of a SINR in dB and the efficiency from there on in "
        "bit/s/Hz, as in `[[-5, 0.3], [10, 2.4]]`.",
    )

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        if self.model == "table" and not self.steps:
            raise ValueError("`table` needs `steps`, as in steps: [[-5, 0.3], [10, 2.4]]")
        for sinr_db, efficiency in self.steps:
            if abs(sinr_db) > 200 or not 0 <= efficiency <= _MOST_BPS_PER_HZ:
                raise ValueError(
                    f"a step is a SINR from -200 to 200 dB, then 0 to {_MOST_BPS_PER_HZ:,} "
                    f"bit/s/Hz, but got [{sinr_db:g}, {efficiency:g}]"
                )
        for low, high in pairwise(sorted(self.steps)):
            if low[0] == high[0] or low[1] > high[1]:
                raise ValueError(
                    f"`steps` should have one efficiency for each SINR, which does not fall as "
                    f"the SINR rises, but got {low} and {high}"
                )
        return self
