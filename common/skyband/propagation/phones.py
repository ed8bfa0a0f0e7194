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
    """Which of N users are phones, and what lies between each and the open air.

    Attributes:
        ground: [N], true for a phone.
        indoor: [N], true for one inside a building.
        inside_m: [N], how far inside it is, along the ground.
        building_db: [N], the loss of the outer wall and the way inside.
    """

    ground: NDArray[np.bool_]
    indoor: NDArray[np.bool_]
    inside_m: Floats
    building_db: Floats

    @classmethod
    def aloft(cls, users: int) -> "Footing":
        """For so many drones."""
        return cls(np.zeros(users, bool), np.zeros(users, bool), np.zeros(users), np.zeros(users))

    def among(self, chosen: NDArray[np.bool_]) -> "Footing":
        """For the users that a mask picks."""
        return Footing._make(column[chosen] for column in self)


def draw_phones(
    group: Ground, channel: ChannelSettings, keys: Keys, *key: int | str
) -> tuple[Footing, Floats]:
    r"""Draw each phone's building and floor, by section 7.4.3.1 and table 7.2-1 of TR 38.901.

    An indoor phone is 1.5 m above a random floor, in a building of 4 to 8 floors of 3 m. Its depth
    $d_\text{in}$ is the lesser of two uniform draws up to 25 m, and it loses

    $$L_\text{building} = L_\text{wall} + 0.5\, d_\text{in} + \mathcal{N}(0, \sigma^2)$$

    dB. The wall is one of the two of `wall_db`, with $\sigma$ = 4.4 dB for low loss and 6.5 dB for
    high, or 0 with no `shadowing`. Under `rma-av` a building has one floor and is up to 10 m deep,
    and its walls are low-loss unless the group says otherwise. A phone keeps its draws as it walks.

    Args:
        group: The group's `ground` settings.
        channel: The scenario's `channel` section.
        keys: [N], one for each phone.
        *key: What else fixes the draws.

    Returns:
        The phones' footing, and [N], their heights in metres.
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
    r"""The loss of a low-loss and of a high-loss outer wall, in dB.

    $$L_\text{wall} = 5 - 10 \log_{10} \sum_i p_i\, 10^{-L_i / 10}$$

    A low-loss wall is 30% plain glass and 70% concrete. A high-loss wall is 70% coated glass and
    30% concrete. At $f$ GHz, plain glass loses $2 + 0.2 f$ dB, coated glass $23 + 0.3 f$, and
    concrete $5 + 4 f$. These are tables 7.4.3-1 and 7.4.3-2 of TR 38.901.
    """
    concrete = 10 ** (-(5 + 4 * carrier_ghz) / 10)
    plain, coated = 10 ** (-(2 + 0.2 * carrier_ghz) / 10), 10 ** (-(23 + 0.3 * carrier_ghz) / 10)
    low, high = 0.3 * plain + 0.7 * concrete, 0.7 * coated + 0.3 * concrete
    return 5 - 10 * np.log10(low), 5 - 10 * np.log10(high)


def air_to_ground_db(
    paths: Paths, phones: Footing, carrier_ghz: float
) -> tuple[Floats, NDArray[np.bool_]]:
    r"""The loss from each UAV station to each phone.

    $$PL = P_\text{LoS}\, PL_\text{LoS} + (1 - P_\text{LoS})\, PL_\text{NLoS} + L_\text{building}$$

    No standard covers this link. The terms are those of `umi_av` with its ends swapped, since the
    phone is the one among the buildings. So $h$ is the station's height, held within 22.5 to 300 m.
    The two states are averaged in dB, as in the paper's (3), and there is no shadowing outdoors.

    Args:
        paths: From M UAV stations to N phones.
        phones: Their footing.
        carrier_ghz: The carrier.

    Returns:
        The loss in dB, and whether the link fades as one in sight, both [M, N]. It does so
            outdoors, where $P_\text{LoS} \ge 0.5$.
    """
    aloft_m = np.clip(paths.station_height_m, PAPER_LOWEST_M, STANDARD_HIGHEST_M)
    ground_m, no_lot = paths.ground_m, np.zeros(1)
    law = umi_av(
        Geometry(ground_m, paths.distance_m, aloft_m, paths.height_m, carrier_ghz, no_lot, ground_m)
    )
    chance = law.los_probability
    loss_db = chance * law.los_db + (1 - chance) * law.nlos_db + phones.building_db
    return loss_db, (chance >= 0.5) & ~phones.indoor
