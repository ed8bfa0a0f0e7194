"""Power gains: path loss, antenna gain and fading together."""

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
    r"""The power gain of every link in one slot, on both bands.

    $$g_{mn} = |h_{mn}|^2\, 10^{(G_{mn} - PL_{mn}) / 10}$$

    $PL$ is the path loss in dB, with any shadowing and walls. $G$ is a macro station's antenna gain
    in dBi, and 0 for any other. $|h|^2$ is the fading, drawn apart for each band. These are the
    paper's (2) and (7), which multiply by the complex $h$ itself. A gain is flat over its band, and
    a user's antenna is isotropic.

    Args:
        settings: The scenario's `channel` section.
        macro: The losses from the macro stations.
        stations_m: [M, 3], the stations' places in metres, macro ones first.
        users_m: [N, 3], the users' places in metres.
        footing: Which users are phones, or None if none is.
        draws: Where each user gets its random numbers.
        *key: What fixes the fading, such as the seed, the operator and the slot.

    Returns:
        The licensed and the unlicensed gains, each [M, N] and linear.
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
    r"""[M, N], the gains before fading on the shared band, from those on the licensed band.

    The carrier enters a UAV station's loss only as $20 \log_{10} f_c$, so
    $g^u = g^l (f_c^l / f_c^u)^2$. The first `macros` rows are zero, since a macro station may not
    use this band.
    """
    unlicensed: Floats = licensed * (settings.licensed_ghz / settings.unlicensed_ghz) ** 2
    unlicensed[:macros] = 0.0
    return unlicensed
