"""The settings of propagation, antennas and noise."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from skyband.readers.sources import PatternFile
from skyband.section import Section

_ANY_CASE = BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name)

PAPER_LOWEST_M = 22.5
"""The paper's losses take a lower drone to be at this height."""
STANDARD_HIGHEST_M = 300.0
"""TR 36.777 ends here."""
STATION_M = {"paper": 25.0, "uma-av": 25.0, "umi-av": 10.0, "rma-av": 35.0}
"""The antenna height that each model assumes."""
NEAREST_PHONE_M = {"paper": 35.0, "uma-av": 35.0, "umi-av": 10.0, "rma-av": 35.0}
"""How near to a mast TR 38.901 lets a phone be."""
RANGE_M = {"paper": 4_000.0, "uma-av": 4_000.0, "umi-av": 4_000.0, "rma-av": 10_000.0}
"""The largest ground distance that each covers."""


class ReportSettings(Section):
    """How the gains that an operator is told differ from the true ones."""

    fading: bool = Field(
        True,
        description="Whether the reported gains include the small-scale fading. If not, they hold "
        "only its mean.",
    )
    delay_s: float = Field(
        0.0,
        ge=0,
        le=1e9,
        description="The least age of the gains that an operator is told, in seconds.",
    )
    error_db: float = Field(
        0.0,
        ge=0,
        le=50,
        description="The standard deviation of a normal error in each reported gain, in dB.",
    )


class ChannelSettings(Section):
    """The model that turns positions into gains, and the noise."""

    model: Annotated[Literal["paper", "uma-av", "umi-av", "rma-av"], _ANY_CASE] = Field(
        "paper",
        description="The path loss from macro stations: the paper's, or the urban macro, urban "
        "micro or rural macro model of 3GPP TR 36.777.",
    )
    shadowing: bool = Field(
        True, description="Whether a 3GPP model adds its log-normal shadowing. `paper` has none."
    )
    fading: Annotated[Literal["rayleigh", "rician", "none"], _ANY_CASE] = Field(
        "rayleigh",
        description="The small-scale fading, which is drawn anew in each slot. `none` uses its "
        "mean.",
    )
    fading_mean: float | None = Field(
        None,
        ge=1e-6,
        le=1e6,
        description="The mean power gain of the fading (the paper's ρ²), as a linear factor. "
        "`null` is 0.5 under `paper`, and 1 under a 3GPP model or with a gains file.",
    )
    rician_k_db: float = Field(
        15.0, ge=-100, le=100, description="The Rician K-factor of a link in line of sight, in dB."
    )
    antenna: Annotated[Literal["omni", "three-sector", "sectors"], _ANY_CASE] = Field(
        "omni",
        description="A macro site's antennas. Under `three-sector` a site is one station with "
        "three panels, and under `sectors` each panel is a station.",
    )
    pattern: PatternFile | None = Field(
        None, description="A vendor's antenna pattern, in place of the built-in panel."
    )
    tilt_deg: float = Field(
        10.0,
        ge=-90,
        le=90,
        description="A panel's electrical down-tilt, in degrees. With a `pattern`, the default is "
        "the file's.",
    )
    mechanical_tilt_deg: float = Field(
        0.0, ge=-90, le=90, description="How far the whole panel leans down, in degrees."
    )
    azimuth_deg: float = Field(
        0.0,
        ge=-360,
        le=360,
        description="The first sector's bearing, in degrees clockwise from north.",
    )
    elements: int = Field(
        8, ge=1, le=256, description="The number of antenna elements in a panel's column."
    )
    spacing_wavelengths: float = Field(
        0.5, gt=0, le=10, description="The distance between two elements, in wavelengths."
    )
    licensed_ghz: float = Field(
        2.0, ge=0.01, le=300, description="The licensed band's carrier frequency, in GHz."
    )
    unlicensed_ghz: float = Field(
        5.0, ge=0.01, le=300, description="The unlicensed band's carrier frequency, in GHz."
    )
    noise_dbm_per_hz: float = Field(
        -170.0,
        ge=-250,
        le=-50,
        description="The power spectral density of the noise, in dBm/Hz. It is per hertz, while "
        "those of stations are per megahertz.",
    )
    interference: Literal["full", "load"] = Field(
        "full",
        description="Whether a station interferes in full, or in proportion to the share of its "
        "band that it uses.",
    )
    reports: ReportSettings = Field(
        ReportSettings(),
        description="How the gains that operators are told differ from the true ones.",
    )
