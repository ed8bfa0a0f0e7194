"""People's phones, after TR 38.901: their floors and walls, and the loss from a UAV station."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skyband.propagation.draws import Keys, keyed_normal, keyed_uniform
from skyband.propagation.pathloss import Paths
from skyband.propagation.tr36777 import umi_av
from skyband.propagation.tr38901 import Geometry
from skyband.scenario.channel import PAPER_LOWEST_M, STANDARD_HIGHEST_M, ChannelSettings
from skyband.scenario.group import Ground
from skyband.units import Floats

HAND_M = 1.5
_FLOOR_M = 3.0
_INSIDE_DB_PER_M = 0.5


class Footing(NamedTuple):
    """Which of N users are phones, and what lies between each and the open air."""

    ground: NDArray[np.bool_]
    indoor: NDArray[np.bool_]
    inside_m: Floats  # d2D-in
    building_db: Floats  # of the outer wall and the way inside

    @classmethod
    def aloft(cls, users: int) -> "Footing":
        return cls(np.zeros(users, bool), np.zeros(users, bool), np.zeros(users), np.zeros(users))

    def among(self, chosen: NDArray[np.bool_]) -> "Footing":
        return Footing._make(column[chosen] for column in self)


def draw_phones(
    group: Ground, channel: ChannelSettings, keys: Keys, *key: int | str
) -> tuple[Footing, Floats]:
    """A footing and a height for each key, by section 7.4.3.1 and table 7.2-1.

    In the country a building has one floor, thin walls and less depth.
    """

    def draw(what: str) -> Floats:
        return keyed_uniform(keys, *key, what)

    rural = channel.model == "rma-av"
    indoor = draw("indoor") < group.indoor
    floors = 1 if rural else 4 + np.floor(5 * draw("floors"))
    height_m = HAND_M + indoor * _FLOOR_M * np.floor(floors * draw("floor"))
    inside_m = indoor * (10 if rural else 25) * np.minimum(draw("depth"), draw("other depth"))
    high = draw("walls") < ((0 if rural else 0.5) if group.high_loss is None else group.high_loss)
    low_db, high_db = wall_db(channel.licensed_ghz)
    building_db = np.where(high, high_db, low_db) + _INSIDE_DB_PER_M * inside_m
    if channel.shadowing:
        building_db += np.where(high, 6.5, 4.4) * keyed_normal(keys, *key, "wall")
    return Footing(np.ones(len(keys), bool), indoor, inside_m, indoor * building_db), height_m


def wall_db(carrier_ghz: float) -> tuple[float, float]:
    """Table 7.4.3-2: a low-loss wall has plain glass, and a high-loss wall much coated glass."""
    concrete = 10 ** (-(5 + 4 * carrier_ghz) / 10)
    plain, coated = 10 ** (-(2 + 0.2 * carrier_ghz) / 10), 10 ** (-(23 + 0.3 * carrier_ghz) / 10)
    low, high = 0.3 * plain + 0.7 * concrete, 0.7 * coated + 0.3 * concrete
    return 5 - 10 * np.log10(low), 5 - 10 * np.log10(high)


def air_to_ground_db(
    paths: Paths, phones: Footing, carrier_ghz: float
) -> tuple[Floats, NDArray[np.bool_]]:
    """The loss from each UAV station, and whether the link fades as one in sight.

    It is TR 36.777's UMi-AV with its ends swapped: the phone is the one among the buildings.
    The two states are averaged in dB, as in the paper's (3), so nothing is drawn.
    """
    aloft_m = np.clip(paths.station_height_m, PAPER_LOWEST_M, STANDARD_HIGHEST_M)
    ground_m, no_lot = paths.ground_m, np.zeros(1)
    law = umi_av(
        Geometry(ground_m, paths.distance_m, aloft_m, paths.height_m, carrier_ghz, no_lot, ground_m)
    )
    chance = law.los_probability
    loss_db = chance * law.los_db + (1 - chance) * law.nlos_db + phones.building_db
    return loss_db, (chance >= 0.5) & ~phones.indoor
