"""Drones that fly straight and bounce off the walls of the volume."""

from dataclasses import dataclass

import numpy as np

from skyband.units import Floats


@dataclass(frozen=True, eq=False)
class Flights:
    """Closed-form flights: any time costs the same, and drones stay uniform in the volume."""

    corner_m: Floats  # [3], the volume's lowest x, y and z
    size_m: Floats  # [3]
    start_m: Floats  # [N, 3], from the corner
    velocity_mps: Floats  # [N, 3]

    def position_m(self, time_s: float) -> Floats:
        period = np.where(self.size_m > 0, 2 * self.size_m, 1.0)
        phase = (self.start_m + self.velocity_mps * time_s) % period
        return self.corner_m + np.minimum(np.minimum(phase, period - phase), self.size_m)


def random_flights(bounds_m: Floats, max_speed_mps: Floats | float, draws: Floats) -> Flights:
    """Uniform starts, headings and speeds. `bounds_m` is [3, 2]; `draws` is [N, 6], in (0, 1)."""
    corner, size = bounds_m[:, 0], bounds_m[:, 1] - bounds_m[:, 0]
    climb = 2 * draws[:, 3] - 1
    azimuth = 2 * np.pi * draws[:, 4]
    level = np.sqrt(1 - climb**2)
    heading = np.stack([level * np.cos(azimuth), level * np.sin(azimuth), climb], axis=1)
    return Flights(corner, size, draws[:, :3] * size, heading * max_speed_mps * draws[:, 5:])
