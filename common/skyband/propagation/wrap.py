"""Wrap-around: a hexagonal grid that repeats in every direction, so that no cell is at an edge."""

import numpy as np

from skyband.scenario.grid import NEIGHBOURS, SiteGrid
from skyband.units import Floats


class Wrap:
    """A grid of sites and its copies. Places and offsets are in metres.

    Attributes:
        bounds_m: [2, 2], the lowest and highest x and y of the grid's own cells.
    """

    def __init__(self, grid: SiteGrid) -> None:
        rings, self._centre_m = grid.rings, np.array(grid.centre_m)
        self._sites_m = NEIGHBOURS * grid.distance_m
        # To the centres of two neighbouring copies of the grid, which are 60° apart too.
        self._copies_m = np.array([[rings + 1, rings], [-rings, 2 * rings + 1]]) @ self._sites_m
        reach_m = np.array([rings * 3**0.5 / 2 + 3**-0.5, rings + 0.5]) * grid.distance_m
        self.bounds_m = self._centre_m[:, None] + np.outer(reach_m, [-1, 1])

    def shortest(self, east_m: Floats, north_m: Floats) -> tuple[Floats, Floats]:
        """Offsets from a station, as from its nearest image."""
        east_copy, north_copy = _nearest(self._copies_m, east_m, north_m)
        return east_m - east_copy, north_m - north_copy

    def fold(self, places_m: Floats) -> Floats:
        """Any [N, 2] places, as their images in the grid's own cells."""
        site_m = _nearest(self._sites_m, *(places_m - self._centre_m).T)
        folded: Floats = places_m - np.column_stack(_nearest(self._copies_m, *site_m))
        return folded

    def images(self, places_m: Floats) -> Floats:
        """[7K, 3]: [K, 3] places in the grid's cells, and then in each of the six copies around."""
        one, other = self._copies_m
        shifts_m = np.array([0 * one, one, other, other - one, -one, -other, one - other])
        across_m = (self.fold(places_m[:, :2]) + shifts_m[:, None]).reshape(-1, 2)
        return np.column_stack([across_m, np.tile(places_m[:, 2], len(shifts_m))])

    def uniform(self, draws: Floats) -> Floats:
        """Places that are uniform over the cells, from [N, 2] draws in (0, 1)."""
        return self.fold(draws[:, :1] * self._copies_m[0] + draws[:, 1:2] * self._copies_m[1])

    def periodic(self, waves_per_m: Floats) -> Floats:
        """The nearest wave vectors, [2, K], whose waves repeat with the grid."""
        turns = np.rint(self._copies_m @ waves_per_m / (2 * np.pi))
        snapped: Floats = np.linalg.solve(self._copies_m, 2 * np.pi * turns).astype(np.float64)
        return snapped


def _nearest(basis_m: Floats, east_m: Floats, north_m: Floats) -> tuple[Floats, Floats]:
    """The nearest points of a hexagonal lattice, whose two basis vectors are the rows.

    Of three coordinates that add up to zero, the one that rounding moves most follows the others.
    """
    inverse = np.linalg.inv(basis_m)
    q, r = (east_m * inverse[0, k] + north_m * inverse[1, k] for k in range(2))
    whole_q, whole_r, whole_sum = np.rint(q), np.rint(r), np.rint(q + r)
    off_q, off_r, off_sum = np.abs(q - whole_q), np.abs(r - whole_r), np.abs(q + r - whole_sum)
    whole_q = np.where((off_q > off_r) & (off_q > off_sum), whole_sum - whole_r, whole_q)
    whole_r = np.where(off_r >= off_sum, whole_sum - whole_q, whole_r)
    east, north = (whole_q * basis_m[0, k] + whole_r * basis_m[1, k] for k in range(2))
    return east, north
