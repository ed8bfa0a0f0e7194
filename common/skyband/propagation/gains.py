"""Power gains, (2) and (7): path loss times antenna gain times fading."""

import math

import numpy as np

from skyband.propagation.draws import DroneDraws
from skyband.propagation.fading import fade
from skyband.propagation.macro import MacroLoss
from skyband.propagation.pathloss import Paths, air_to_air_db
from skyband.propagation.phones import Footing, air_to_ground_db
from skyband.scenario.channel import ChannelSettings
from skyband.units import Floats

PAPER_FADING_MEAN = 0.5
_NEPERS_PER_DB = -math.log(10) / 10
_BLOCK_LINKS = 8_192  # so that the path loss's temporary arrays stay in the processor's cache


def draw_gains(
    settings: ChannelSettings,
    macro: MacroLoss,
    stations_m: Floats,
    users_m: Floats,
    footing: Footing | None,
    draws: DroneDraws,
    *key: int | str,
) -> tuple[Floats, Floats]:
    """The licensed and the unlicensed gains, each [M, N], with the fading that `key` fixes.

    The UAV stations come after the macro stations. `footing` is None where there are no phones.
    """
    macros, carrier_ghz = len(macro), settings.licensed_ghz
    loss_db = np.empty((len(stations_m), len(users_m)))
    in_sight = np.empty(loss_db.shape, bool)
    in_sight.fill(True)
    step = max(_BLOCK_LINKS // max(len(users_m), 1), 1)
    for m in range(macros, len(stations_m), step):
        paths = Paths(stations_m[m : m + step], users_m, macro.wrap)
        loss_db[m : m + step] = air_to_air_db(paths, carrier_ghz)
    if footing and macros < len(stations_m):
        phones = footing.ground
        paths = Paths(stations_m[macros:], users_m[phones], macro.wrap)
        loss_db[macros:, phones], in_sight[macros:, phones] = air_to_ground_db(
            paths, footing.among(phones), carrier_ghz
        )
    loss_db[:macros], in_sight[:macros] = macro.losses(users_m, footing)
    loss_db *= _NEPERS_PER_DB
    licensed = np.exp(loss_db, out=loss_db)
    unlicensed = on_unlicensed(settings, macros, licensed)
    mean = settings.fading_mean or (PAPER_FADING_MEAN if settings.model == "paper" else 1.0)
    fade(licensed, settings, mean, draws, (*key, "licensed"), in_sight)
    fade(unlicensed[macros:], settings, mean, draws, (*key, "unlicensed"), first=macros)
    return licensed, unlicensed


def on_unlicensed(settings: ChannelSettings, macros: int, licensed: Floats) -> Floats:
    """The carrier enters (1) only as 20 log fc, and a macro station may not use this band."""
    unlicensed: Floats = licensed * (settings.licensed_ghz / settings.unlicensed_ghz) ** 2
    unlicensed[:macros] = 0.0
    return unlicensed
