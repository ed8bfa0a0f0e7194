r"""TR 36.777, tables B-1 to B-3: the losses from a macro station to a drone.

Here $d$ is the distance and $h$ the drone's height, both in metres. The carrier $f_c$ is in GHz,
logarithms are base 10, and $F = 20 \log (40 \pi f_c / 3)$. A link is in line of sight (LoS) or not
(NLoS), and $\sigma$ is the deviation of its shadowing in dB. The lengths $d_1$ and $p_1$ give the
chance of LoS, by `tr38901.los_probability`. The standard's model of fast fading is left out.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy import log10

from skyband.propagation import tr38901
from skyband.propagation.tr38901 import Geometry, Propagation, los_probability
from skyband.scenario.channel import STANDARD_HIGHEST_M
from skyband.units import Floats

LOWEST_M = 1.5


def uma_av(link: Geometry) -> Propagation:
    r"""UMa-AV: urban macro cells, whose masts stand above the roofs, for drones over 22.5 m.

    $$\begin{aligned}
    PL_\text{LoS} &= 28 + 22 \log d + 20 \log f_c \\
    PL_\text{NLoS} &= -17.5 + (46 - 7 \log h) \log d + F \\
    \sigma_\text{LoS} &= 4.64\, e^{-0.0066 h}, \quad \sigma_\text{NLoS} = 6 \\
    d_1 &= \max(460 \log h - 700,\ 18), \quad p_1 = 4300 \log h - 3800
    \end{aligned}$$

    Above 100 m every link is in sight.
    """
    h, d = log10(link.height_m), log10(link.distance_m)
    chance = los_probability(link.ground_m, np.maximum(460 * h - 700, 18), 4300 * h - 3800)
    return Propagation(
        np.where(link.height_m > 100, 1.0, chance),
        28 + 22 * d + 20 * log10(link.carrier_ghz),
        -17.5 + (46 - 7 * h) * d + _first_metre_db(link),
        4.64 * np.exp(-0.0066 * link.height_m),
        6,
    )


def umi_av(link: Geometry) -> Propagation:
    r"""UMi-AV: urban micro cells, whose masts stand below the roofs, for drones over 22.5 m.

    $$\begin{aligned}
    PL_\text{LoS} &= \max(20 \log d + F,\ 30.9 + (22.25 - 0.5 \log h) \log d + 20 \log f_c) \\
    PL_\text{NLoS} &= \max(PL_\text{LoS},\ 32.4 + (43.2 - 7.6 \log h) \log d + 20 \log f_c) \\
    \sigma_\text{LoS} &= \max(5\, e^{-0.01 h},\ 2), \quad \sigma_\text{NLoS} = 8 \\
    d_1 &= \max(294.05 \log h - 432.94,\ 18), \quad p_1 = 233.98 \log h - 0.95
    \end{aligned}$$
    """
    h, d, carrier_db = log10(link.height_m), log10(link.distance_m), 20 * log10(link.carrier_ghz)
    los = np.maximum(20 * d + _first_metre_db(link), 30.9 + (22.25 - 0.5 * h) * d + carrier_db)
    return Propagation(
        los_probability(link.ground_m, np.maximum(294.05 * h - 432.94, 18), 233.98 * h - 0.95),
        los,
        np.maximum(los, 32.4 + (43.2 - 7.6 * h) * d + carrier_db),
        np.maximum(5 * np.exp(-0.01 * link.height_m), 2),
        8,
    )


def rma_av(link: Geometry) -> Propagation:
    r"""RMa-AV: rural macro cells, for drones over 10 m.

    $$\begin{aligned}
    PL_\text{LoS} &= \max(23.9 - 1.8 \log h,\ 20) \log d + F \\
    PL_\text{NLoS} &= \max(PL_\text{LoS},\ -12 + (35 - 5.3 \log h) \log d + F) \\
    \sigma_\text{LoS} &= 4.2\, e^{-0.0046 h}, \quad \sigma_\text{NLoS} = 6 \\
    d_1 &= \max(1350.8 \log h - 1602,\ 18), \quad p_1 = \max(15021 \log h - 16053,\ 1000)
    \end{aligned}$$

    Above 40 m every link is in sight.
    """
    h, d = log10(link.height_m), log10(link.distance_m)
    d1, p1 = np.maximum(1350.8 * h - 1602, 18), np.maximum(15021 * h - 16053, 1000)
    los = np.maximum(23.9 - 1.8 * h, 20) * d + _first_metre_db(link)
    return Propagation(
        np.where(link.height_m > 40, 1.0, los_probability(link.ground_m, d1, p1)),
        los,
        np.maximum(los, -12 + (35 - 5.3 * h) * d + _first_metre_db(link)),
        4.2 * np.exp(-0.0046 * link.height_m),
        6,
    )


def _first_metre_db(link: Geometry) -> float:
    """The free-space loss over 1 m."""
    return float(20 * log10(40 * np.pi * link.carrier_ghz / 3))


@dataclass(frozen=True)
class Environment:
    """One kind of surroundings, at every height.

    Attributes:
        aerial: TR 36.777's model.
        terrestrial: TR 38.901's.
        aerial_above_m: The height above which the first applies.
        shadow_m: The shadowing's correlation distances in sight, out of it, and indoors, from table
            7.5-6 of TR 38.901.
        indoor_sigma_db: Its deviation indoors, from the same table.
    """

    aerial: Callable[[Geometry], Propagation]
    terrestrial: Callable[[Geometry], Propagation]
    aerial_above_m: float
    shadow_m: tuple[float, float, float]
    indoor_sigma_db: float

    def propagation(self, link: Geometry) -> Propagation:
        """Heights outside the standards' own are taken at the nearest that they define."""
        height: Floats = np.clip(link.height_m, LOWEST_M, STANDARD_HIGHEST_M)
        link, is_low = replace(link, height_m=height), height <= self.aerial_above_m
        if not is_low.any():
            return self.aerial(link)
        low = self.terrestrial(replace(link.of(is_low), station_m=np.maximum(link.station_m, 2)))
        high, joined = self.aerial(link.of(~is_low)), np.empty((5, *link.ground_m.shape))
        for both, field in zip(joined, fields(Propagation), strict=True):
            both[:, is_low], both[:, ~is_low] = getattr(low, field.name), getattr(high, field.name)
        return Propagation(*joined)


ENVIRONMENTS = {
    "uma-av": Environment(uma_av, tr38901.uma, 22.5, (37.0, 50.0, 7.0), 7.0),
    "umi-av": Environment(umi_av, tr38901.umi, 22.5, (10.0, 13.0, 7.0), 7.0),
    "rma-av": Environment(rma_av, tr38901.rma, 10.0, (37.0, 120.0, 120.0), 8.0),
}
