"""The Wi-Fi access points that share the unlicensed band."""

from pydantic import Field

from skyband.scenario.forms import AccessPoints
from skyband.section import Section

ACCESS_POINT_M = 1.5
"""The height of one that has none of its own."""


class WifiSettings(Section):
    """Where the access points are, and how they are protected from UAV stations."""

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
