"""The Wi-Fi access points that share the unlicensed band."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from skyband import limits
from skyband.readers.sources import SiteFile
from skyband.scenario.operator import form_of
from skyband.section import Position, Section

ACCESS_POINT_M = 1.5
"""The height of one that has none of its own."""


def _form(given: object) -> str:
    return "[list]" if isinstance(given, list) and form_of(given) == "[plain]" else form_of(given)


AccessPoints = Annotated[
    Annotated[int, Field(ge=0, le=limits.ACCESS_POINTS), Tag("[plain]")]
    | Annotated[list[Position], Field(max_length=limits.ACCESS_POINTS), Tag("[list]")]
    | Annotated[SiteFile, Tag("[file]")],
    Discriminator(_form),
]


class WifiSettings(Section):
    access_points: AccessPoints = Field(
        0,
        description="The Wi-Fi access points: their number, the x, y and z of each in metres, or "
        "a site list. 0 turns Wi-Fi off.",
    )
    limit_dbm_per_mhz: float = Field(
        -85.0,
        ge=-200,
        le=100,
        description="The most that an access point should receive from a UAV station, in dBm/MHz.",
    )
    building_loss_db: float = Field(
        0.0,
        ge=0,
        le=200,
        description="A loss that is added to that of free space on the path to each access point, "
        "in dB.",
    )
    protect: bool = Field(
        True,
        description="Whether each UAV station's unlicensed power is lowered until it meets the "
        "limit.",
    )
