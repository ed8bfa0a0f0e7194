"""Power gains, (2) and (7): path loss times antenna gain times fading."""

import numpy as np

from skyband.radio.antenna import three_sector_dbi
from skyband.radio.channel import Stations
from skyband.radio.fading import fade
from skyband.radio.lots import Lots
from skyband.radio.pathloss import air_to_air_db, ground_to_air_db
from skyband.radio.standard import StandardLoss
from skyband.scenario.channel import ChannelSettings
from skyband.units import Floats

PAPER_FADING_MEAN = 0.5
_BLOCK_LINKS = 8_192  # so that the path loss's temporary arrays stay in the processor's cache


def draw_gains(
    settings: ChannelSettings,
    stations: Stations,
    drones_m: Floats,
    *key: int | str,
    lots: Lots | None = None,
    standard: StandardLoss | None = None,
) -> tuple[Floats, Floats]:
    """The licensed and the unlicensed gains, each [M, N], with the fading that `key` fixes.

    `standard` takes the place of the paper's (3) for macro stations.
    """
    uav, stations_m = stations.is_uav, stations.position_m
    macros = len(uav) - np.count_nonzero(uav)
    loss_db = np.empty((len(uav), len(drones_m)))
    in_sight = np.ones(loss_db.shape, bool)
    step = max(_BLOCK_LINKS // max(len(drones_m), 1), 1)
    by_axis_m = np.asfortranarray(drones_m)
    for m in range(macros, len(uav), step):
        block = slice(m, m + step)
        loss_db[block] = air_to_air_db(stations_m[block], by_axis_m, settings.licensed_ghz)
    if standard:
        loss_db[:macros], in_sight[:macros] = standard.loss_db(stations_m[:macros], drones_m)
    else:
        loss_db[:macros] = ground_to_air_db(stations_m[:macros], by_axis_m, settings.licensed_ghz)
    if settings.antenna == "three-sector":
        loss_db[:macros] -= three_sector_dbi(settings, stations_m[:macros], by_axis_m)
    loss_db *= -np.log(10) / 10
    licensed = np.exp(loss_db, out=loss_db)
    unlicensed = on_unlicensed(settings, stations, licensed)
    mean = settings.fading_mean or (1.0 if standard else PAPER_FADING_MEAN)
    lots = lots or Lots.numbered(len(drones_m))
    fade(licensed, settings, mean, lots, (*key, "licensed"), in_sight)
    fade(unlicensed, settings, mean, lots, (*key, "unlicensed"))
    return licensed, unlicensed


def on_unlicensed(settings: ChannelSettings, stations: Stations, licensed: Floats) -> Floats:
    """The carrier enters (1) only as 20 log fc, and a macro station may not use this band."""
    ratio = (settings.licensed_ghz / settings.unlicensed_ghz) ** 2
    return licensed * (stations.is_uav * ratio)[:, None]
