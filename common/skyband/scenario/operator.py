"""The settings of one operator: its network, its drones, and how it decides."""

from pydantic import Field

from skyband import limits
from skyband.scenario.section import Position, Psd, Rate, Value
from skyband.scenario.strategy import StrategySettings


class OperatorSettings(StrategySettings):
    drones: int = Field(100, ge=0, le=limits.DRONES, description="How many drones it serves.")
    required_mbps: Rate = Field(1.0, description="The rate that each drone asks for.")
    value: Value = Field(1.0, description="A drone's worth, in credits per Mbit/s.")
    max_speed_mps: float = Field(20.0, ge=0, le=1e4, description="The drones' top speed, v_max.")
    macro_stations: list[Position] = Field(
        [[0.0, 0.0, 25.0]],
        max_length=limits.STATIONS,
        description="The x, y and z of each macro station, in metres.",
    )
    uav_stations: int = Field(5, ge=0, le=limits.STATIONS, description="How many UAV stations.")
    licensed_mhz: float = Field(20.0, ge=1e-6, le=limits.BAND_MHZ, description="Its own band.")
    macro_dbm_per_mhz: Psd = Field(24.0, description="A macro station's highest PSD.")
    uav_dbm_per_mhz: Psd = Field(22.0, description="A UAV station's highest licensed PSD.")
    unlicensed_dbm_per_mhz: Psd = Field(22.0, description="A UAV station's unlicensed PSD.")

    @property
    def drone_count(self) -> int:
        return self.drones

    @property
    def station_count(self) -> int:
        return len(self.macro_stations) + self.uav_stations

    def drone_ids(self) -> list[str]:
        return [f"drone-{n}" for n in range(self.drones)]

    def strategy_settings(self) -> StrategySettings:
        """The part that the operator itself is told."""
        keys = StrategySettings.model_fields
        return StrategySettings.model_construct(**{key: getattr(self, key) for key in keys})
