"""A standard channel's draws: which links are in sight, and how each is shadowed."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from skyband.propagation.fields import Fields
from skyband.propagation.pathloss import Paths
from skyband.propagation.phones import Footing
from skyband.propagation.tr36777 import ENVIRONMENTS
from skyband.propagation.tr38901 import Geometry
from skyband.propagation.wrap import Wrap
from skyband.scenario.channel import ChannelSettings
from skyband.units import Floats

SIGHT_M = 50.0
"""The correlation distance of the line-of-sight state."""


class StandardLoss:
    r"""The losses from one operator's macro sites, as a function of where a user is.

    A link at the place $x$ is in line of sight if $u(x) < P_\text{LoS}$. In that state $s$, or the
    other, its loss in dB is

    $$PL = PL_s + \sigma_s F_s(x) + L_\text{building}.$$

    The chance, the losses and the deviations $\sigma_s$ are those of TR 36.777, or of TR 38.901
    near the ground. Each site has its own uniform field $u$ and normal fields $F_s$, from `Fields`.
    Indoors, a third field and its deviation take the place of both states'. The paper's model has
    no loss for phones, and lends them UMa's.
    """

    def __init__(
        self,
        settings: ChannelSettings,
        sites: Sequence[str],
        *key: int | str,
        wrap: Wrap | None = None,
    ) -> None:
        self._settings, self._wrap = settings, wrap
        self._environment = ENVIRONMENTS.get(settings.model, ENVIRONMENTS["uma-av"])
        fields = partial(Fields, sites, wrap=wrap)
        # A rough field would cross its threshold back and forth within a few metres.
        self._sight = fields(SIGHT_M, *key, "sight", smooth=True)
        self._surroundings = fields(SIGHT_M, *key, "surroundings", smooth=True)
        self._shadows = [
            fields(length_m, *key, "shadow", state)
            for state, length_m in enumerate(self._environment.shadow_m)
        ]

    def loss_db(
        self, sites_m: Floats, users_m: Floats, footing: Footing | None = None
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """The shadowed loss from each of S sites to each of N users.

        Args:
            sites_m: [S, 3], in metres.
            users_m: [N, 3], in metres.
            footing: Which users are phones, or None if none is.

        Returns:
            The loss in dB, and whether the link fades as one in sight, both [S, N].
        """
        paths, footing = Paths(sites_m, users_m, self._wrap), footing or Footing.aloft(len(users_m))
        ground, height, indoor = paths.ground_m, paths.height_m, footing.indoor
        lot = np.zeros_like(ground)
        low = height <= self._environment.aerial_above_m
        if low.any():
            lot[:, low] = self._surroundings.uniform(users_m[low])
        outdoors = np.maximum(ground - footing.inside_m, 0)
        carrier_ghz = self._settings.licensed_ghz
        law = self._environment.propagation(
            Geometry(ground, paths.distance_m, height, sites_m[:, 2:], carrier_ghz, lot, outdoors)
        )
        in_sight = np.ones(ground.shape, bool)
        unsure = (law.los_probability < 1).any(axis=0)
        in_sight[:, unsure] = self._sight.uniform(users_m[unsure]) < law.los_probability[:, unsure]
        loss = np.where(in_sight, law.los_db, law.nlos_db)
        if self._settings.shadowing:
            score = self._shadows[0].normal(users_m)
            hidden = self._shadows[1].normal(users_m[unsure])
            score[:, unsure] = np.where(in_sight[:, unsure], score[:, unsure], hidden)
            score *= np.where(in_sight, law.los_sigma_db, law.nlos_sigma_db)
            if indoor.any():
                inside = self._shadows[2].normal(users_m[indoor])
                score[:, indoor] = inside * self._environment.indoor_sigma_db
            loss += score
        return loss + footing.building_db, in_sight & ~indoor
