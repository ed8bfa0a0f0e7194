"""Power gains, (2) and (7): path loss times fading."""

import numpy as np

from skyband.radio.channel import Stations
from skyband.radio.lots import Lots
from skyband.radio.pathloss import air_to_air_db, ground_to_air_db
from skyband.scenario.channel import ChannelSettings
from skyband.units import Floats


def draw_gains(
    settings: ChannelSettings,
    stations: Stations,
    drones_m: Floats,
    *key: int | str,
    lots: Lots | None = None,
) -> tuple[Floats, Floats]:
    """The licensed and the unlicensed gains, each [M, N], with the fading that `key` fixes."""
    lots = lots or Lots.numbered(len(drones_m))
    uav, stations_m = stations.is_uav, stations.position_m
    loss_db = np.empty((len(stations), len(drones_m)))
    loss_db[~uav] = ground_to_air_db(stations_m[~uav], drones_m, settings.licensed_ghz)
    loss_db[uav] = air_to_air_db(stations_m[uav], drones_m, settings.licensed_ghz)
    licensed = np.exp(loss_db * (-np.log(10) / 10))
    # The carrier enters (1) only as 20 log fc, and a macro station may not use this band.
    unlicensed = licensed * (uav * (settings.licensed_ghz / settings.unlicensed_ghz) ** 2)[:, None]
    licensed *= _fading(settings, lots, len(stations), *key, "licensed")
    unlicensed *= _fading(settings, lots, len(stations), *key, "unlicensed")
    return licensed, unlicensed


def _fading(
    settings: ChannelSettings, lots: Lots, stations: int, *key: int | str
) -> Floats | float:
    """|h|², which for h ~ CN(0, ρ²) is exponential with mean ρ²."""
    if settings.fading == "none":
        return settings.fading_mean
    return -settings.fading_mean * np.log(lots.draw(stations, *key)).T
