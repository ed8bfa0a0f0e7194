"""Macro sites on a hexagonal grid."""

from typing import Annotated

import numpy as np
from pydantic import Field

from skyband.section import Metres, Section
from skyband.units import Floats

NEIGHBOURS = np.array([[0, 1], [3**0.5 / 2, 0.5]])
"""East and north to a site's first two neighbours, in site distances: at bearings 0° and 60°."""
_STEPS = np.array([[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]])


class SiteGrid(Section):
    """A central site, and rings of sites around it."""

    rings: int = Field(
        ge=0,
        le=17,
        description="The number of rings around the central site: 1 gives 7 sites, and 2 gives 19.",
    )
    distance_m: float = Field(
        ge=1, le=1e5, description="The distance between neighbouring sites, in metres."
    )
    height_m: float | None = Field(
        None,
        gt=0,
        le=1e4,
        description="The antennas' height, in metres. `null` is the height that the channel model "
        "assumes.",
    )
    wrap: bool = Field(
        False,
        description="Whether the grid repeats in every direction (wrap-around), and so has no "
        "edge.",
    )
    centre_m: Annotated[list[Metres], Field(min_length=2, max_length=2)] = Field(
        [0.0, 0.0], description="The x and y of the central site, in metres."
    )

    def __len__(self) -> int:
        return 1 + 3 * self.rings * (self.rings + 1)

    def places_m(self) -> Floats:
        """[S, 2]: the centre, then each ring clockwise from north."""
        steps = [
            ring * _STEPS[side] + along * _STEPS[(side + 2) % 6]
            for ring in range(1, self.rings + 1)
            for side in range(6)
            for along in range(ring)
        ]
        places: Floats = np.array([(0, 0), *steps]) @ NEIGHBOURS * self.distance_m + self.centre_m
        return places
