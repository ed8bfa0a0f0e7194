"""A scenario's channels: a pure function of the scenario, the operator and the slot."""

import numpy as np

from skyband.radio.channel import Channel, Drones, Stations
from skyband.radio.draws import derive_seed, uniform
from skyband.radio.fleet import Fleet
from skyband.radio.gains import draw_gains
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.schema import Scenario
from skyband.units import HZ_PER_MHZ, Floats, from_db, to_hz


class World:
    """One operator's stations and drones. No decision of anyone's changes them."""

    def __init__(self, scenario: Scenario, operator: str) -> None:
        self._scenario = scenario
        self._settings = settings = scenario.operator(operator)
        self._key = key = (scenario.seed, operator)
        volume = scenario.volume
        bounds_m = np.array([volume.x_m, volume.y_m, volume.z_m])
        self._stations = _place_stations(settings, bounds_m, key)
        self._fleet = Fleet(scenario, operator, bounds_m)

    def bodies(self, slot: int) -> tuple[Stations, Drones]:
        """Who is where in a slot, and what they ask for: a channel without its gains."""
        return self._stations, self._fleet.at(slot)[0]

    def channel(self, slot: int) -> Channel:
        scenario, settings = self._scenario, self._settings
        drones, lots = self._fleet.at(slot)
        licensed, unlicensed = draw_gains(
            scenario.channel,
            self._stations,
            drones.position_m,
            *self._key,
            "fading",
            slot,
            lots=lots,
        )
        return Channel(
            stations=self._stations,
            drones=drones,
            licensed_gains=licensed,
            unlicensed_gains=unlicensed,
            noise_mw_per_mhz=from_db(scenario.channel.noise_dbm_per_hz) * HZ_PER_MHZ,
            licensed_hz=to_hz(settings.licensed_mhz),
            unlicensed_hz=to_hz(scenario.auction.band_mhz),
            floor_mbps=scenario.floor_mbps,
            seed=derive_seed(*self._key, "strategy", slot),
        )


def _place_stations(settings: OperatorSettings, bounds_m: Floats, key: tuple[int, str]) -> Stations:
    macros, uavs = len(settings.macro_stations), settings.uav_stations
    low, high = bounds_m.T
    hovering_m = low + (high - low) * uniform((uavs, 3), *key, "stations")
    is_uav = np.arange(macros + uavs) >= macros
    return Stations(
        ids=(*(f"macro-{m}" for m in range(macros)), *(f"uav-{m}" for m in range(uavs))),
        is_uav=is_uav,
        position_m=np.vstack([np.reshape(settings.macro_stations, (-1, 3)), hovering_m]),
        max_psd_mw_per_mhz=np.where(
            is_uav, from_db(settings.uav_dbm_per_mhz), from_db(settings.macro_dbm_per_mhz)
        ),
        unlicensed_psd_mw_per_mhz=np.where(is_uav, from_db(settings.unlicensed_dbm_per_mhz), 0.0),
    )
