r"""TR 38.901, tables 7.4.1-1 and 7.4.2-1: phones, and drones below the heights of TR 36.777.

Here $d$ is the distance, $d_{2D}$ its part along the ground, $h$ the user's height and $h_B$ the
station's, all in metres. The carrier $f_c$ is in GHz, $c$ is 0.3 m/ns, and logarithms are base 10.
A link is in line of sight (LoS) or not (NLoS). The chance of LoS counts only $d_\text{out}$, the
part of $d_{2D}$ that is outdoors. The standard's clusters and rays are left out.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import log10
from numpy.typing import NDArray

from skyband.units import Floats

LIGHT_M_PER_NS = 0.3
BUILDING_M = 5.0  # RMa's default h
STREET_M = 20.0  # RMa's default W


@dataclass(frozen=True, eq=False)
class Geometry:
    """Links from macro stations, as arrays that broadcast to [M, N].

    Attributes:
        ground_m: The distance along the ground.
        distance_m: The straight distance.
        height_m: The user's height.
        station_m: The station's height.
        carrier_ghz: The carrier.
        lot: A draw in (0, 1), which picks the height of UMa's surroundings.
        outdoors_m: The part of the ground distance that is outside a building.
    """

    ground_m: Floats
    distance_m: Floats
    height_m: Floats
    station_m: Floats
    carrier_ghz: float
    lot: Floats
    outdoors_m: Floats

    def of(self, users: NDArray[np.bool_]) -> "Geometry":
        """The links of the users that a mask picks."""
        names = ("ground_m", "distance_m", "height_m", "lot", "outdoors_m")
        return replace(self, **{name: getattr(self, name)[..., users] for name in names})


@dataclass(frozen=True, eq=False)
class Propagation:
    """What a standard says of each link, as arrays that broadcast to [M, N].

    Attributes:
        los_probability: The chance of a line of sight.
        los_db: The path loss with one.
        nlos_db: The path loss without.
        los_sigma_db: The deviation of the shadowing with one.
        nlos_sigma_db: The same without.
    """

    los_probability: Floats
    los_db: Floats
    nlos_db: Floats
    los_sigma_db: Floats | float
    nlos_sigma_db: Floats | float


def los_probability(ground_m: Floats, d1_m: Floats | float, p1_m: Floats | float) -> Floats:
    r"""The chance of a line of sight, in the form that both standards share.

    It is 1 up to the ground distance $d_1$, and at a distance $x$ beyond that it is

    $$P(x; d_1, p_1) = \frac{d_1}{x} + \left(1 - \frac{d_1}{x}\right) e^{-x / p_1}.$$
    """
    near = d1_m / np.maximum(ground_m, d1_m)
    return near + np.exp(-ground_m / p1_m) * (1 - near)


def uma(link: Geometry) -> Propagation:
    r"""UMa: urban macro cells. The shadowing is 4 dB in sight, and 6 dB out of it.

    $$\begin{aligned}
    PL_\text{LoS} &= 28 + 20 \log f_c + \begin{cases} 22 \log d & d_{2D} \le d_B \\
        40 \log d - 9 \log (d_B^2 + (h_B - h)^2) & d_{2D} > d_B \end{cases} \\
    PL_\text{NLoS} &= \max(PL_\text{LoS},\ 13.54 + 39.08 \log d + 20 \log f_c - 0.6 (h - 1.5)) \\
    P_\text{LoS} &= \min(P(d_\text{out}; 18, 63)\, (1 + C(d_\text{out})),\ 1) \\
    C(x) &= 1.25 \left(\frac{[h - 13]^+}{10}\right)^{1.5} \left(\frac{x}{100}\right)^3 e^{-x / 150}
    \end{aligned}$$

    $P$ is `los_probability`, and $C$ is 0 up to 18 m. The breakpoint is
    $d_B = 4 (h_B - h_E)(h - h_E) f_c / c$. The surroundings' height $h_E$ is 1 m with the chance
    $1 / (1 + C(d_{2D}))$, and otherwise one of 12, 15, …, $h - 1.5$ m, if that is below the
    station.
    """
    outdoors, height, carrier_db = link.outdoors_m, link.height_m, 20 * log10(link.carrier_ghz)
    environment_m = _environment_m(link, _over_rooftops(link.ground_m, height))
    los = 28 + carrier_db + _two_slopes_db(link, environment_m, 22, 9)
    nlos = 13.54 + 39.08 * log10(link.distance_m) + carrier_db - 0.6 * (height - 1.5)
    chance = np.minimum(
        los_probability(outdoors, 18, 63) * (1 + _over_rooftops(outdoors, height)), 1
    )
    return Propagation(chance, los, np.maximum(los, nlos), 4, 6)


def umi(link: Geometry) -> Propagation:
    r"""UMi: urban street canyons. The shadowing is 4 dB in sight, and 7.82 dB out of it.

    $$\begin{aligned}
    PL_\text{LoS} &= 32.4 + 20 \log f_c + \begin{cases} 21 \log d & d_{2D} \le d_B \\
        40 \log d - 9.5 \log (d_B^2 + (h_B - h)^2) & d_{2D} > d_B \end{cases} \\
    PL_\text{NLoS} &= \max(PL_\text{LoS},\ 22.4 + 35.3 \log d + 21.3 \log f_c - 0.3 (h - 1.5)) \\
    P_\text{LoS} &= P(d_\text{out}; 18, 36)
    \end{aligned}$$

    $P$ is `los_probability`, and the breakpoint is $d_B = 4 (h_B - 1)(h - 1) f_c / c$.
    """
    carrier = log10(link.carrier_ghz)
    los = 32.4 + 20 * carrier + _two_slopes_db(link, 1.0, 21, 9.5)
    nlos = 22.4 + 35.3 * log10(link.distance_m) + 21.3 * carrier - 0.3 * (link.height_m - 1.5)
    return Propagation(
        los_probability(link.outdoors_m, 18, 36), los, np.maximum(los, nlos), 4, 7.82
    )


def rma(link: Geometry) -> Propagation:
    r"""RMa: rural macro cells, with buildings $b$ = 5 m high and streets $W$ = 20 m wide.

    $$\begin{aligned}
    PL_1(x) &= 20 \log (40 \pi x f_c / 3) + 0.03\, b^{1.72} \log x - 0.044\, b^{1.72}
        + 0.002\, x \log b \\
    PL_\text{LoS} &= \begin{cases} PL_1(d) & d_{2D} \le d_B \\
        PL_1(d_B) + 40 \log (d / d_B) & d_{2D} > d_B \end{cases} \\
    PL_2 &= 161.04 - 7.1 \log W + 7.5 \log b - (24.37 - 3.7 (b / h_B)^2) \log h_B \\
        &\quad + (43.42 - 3.1 \log h_B)(\log d - 3) + 20 \log f_c - 3.2 \log^2 (11.75 h) + 4.97 \\
    PL_\text{NLoS} &= \max(PL_\text{LoS},\ PL_2) \\
    P_\text{LoS} &= e^{-[d_\text{out} - 10]^+ / 1000}
    \end{aligned}$$

    The breakpoint is $d_B = 2 \pi h_B h f_c / c$. In sight, the shadowing is 4 dB up to it and 6 dB
    beyond. Out of sight it is 8 dB.
    """
    distance, station, h = link.distance_m, link.station_m, BUILDING_M
    breakpoint_m = 2 * np.pi * station * link.height_m * link.carrier_ghz / LIGHT_M_PER_NS
    near = link.ground_m <= breakpoint_m
    first = np.where(near, distance, breakpoint_m)
    los = (
        20 * log10(40 * np.pi * first * link.carrier_ghz / 3)
        + min(0.03 * h**1.72, 10) * log10(first)
        - min(0.044 * h**1.72, 14.77)
        + 0.002 * log10(h) * first
        + 40 * log10(distance / first)
    )
    nlos = (
        161.04
        - 7.1 * log10(STREET_M)
        + 7.5 * log10(h)
        - (24.37 - 3.7 * (h / station) ** 2) * log10(station)
        + (43.42 - 3.1 * log10(station)) * (log10(distance) - 3)
        + 20 * log10(link.carrier_ghz)
        - (3.2 * log10(11.75 * link.height_m) ** 2 - 4.97)
    )
    chance = np.exp(-np.maximum(link.outdoors_m - 10, 0) / 1000)
    return Propagation(chance, los, np.maximum(los, nlos), np.where(near, 4.0, 6.0), 8)


def _over_rooftops(ground_m: Floats, height_m: Floats) -> Floats:
    """UMa's C(d2D, h), which is 0 for a user up to 13 m."""
    tall = (np.maximum(height_m - 13, 0) / 10) ** 1.5
    far = 1.25 * (ground_m / 100) ** 3 * np.exp(-ground_m / 150)
    return tall * np.where(ground_m > 18, far, 0)


def _two_slopes_db(
    link: Geometry, environment_m: Floats | float, near: float, far: float
) -> Floats:
    """The part of UMa's and UMi's line-of-sight loss that depends on distance."""
    heights = (link.station_m - environment_m) * (link.height_m - environment_m)
    breakpoint_m = 4 * heights * link.carrier_ghz / LIGHT_M_PER_NS
    at_breakpoint = log10(breakpoint_m**2 + (link.station_m - link.height_m) ** 2)
    distance = log10(link.distance_m)
    beyond = 40 * distance - far * at_breakpoint
    return np.where(link.ground_m <= breakpoint_m, near * distance, beyond)


def _environment_m(link: Geometry, c: Floats) -> Floats:
    """Note 1 of table 7.4.1-1: 1 m with chance 1 / (1 + C), else one of 12, 15, …, h − 1.5."""
    choices = np.maximum((link.height_m - 13.5) // 3 + 1, 1)
    past = link.lot * (1 + c) - 1  # uniform in (0, C), where it is positive
    drawn = 12 + 3 * np.floor(past / np.maximum(c, 1e-300) * choices)
    # The standard's station is 25 m high, and so always above its surroundings.
    return np.where((past > 0) & (drawn < link.station_m), drawn, 1.0)
