"""The settings of propagation and noise."""

from typing import Literal

from pydantic import Field

from skyband.scenario.section import Section


class ChannelSettings(Section):
    model: Literal["paper"] = Field("paper", description="The path-loss model.")
    fading: Literal["rayleigh", "none"] = Field("rayleigh", description="Small-scale fading.")
    fading_mean: float = Field(0.5, ge=1e-6, le=1e6, description="ρ², the mean of |h|².")
    licensed_ghz: float = Field(2.0, ge=0.01, le=300, description="The licensed carrier.")
    unlicensed_ghz: float = Field(5.0, ge=0.01, le=300, description="The unlicensed carrier.")
    noise_dbm_per_hz: float = Field(-170.0, ge=-250, le=-50, description="The noise PSD.")
