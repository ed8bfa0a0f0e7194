"""A macro station's antenna: a column of TR 38.901's elements (table 7.3-1), or a vendor's."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skyband.propagation.pathloss import Paths
from skyband.readers.packed import PatternData
from skyband.readers.sources import loaded
from skyband.scenario.channel import ChannelSettings
from skyband.units import Floats, Ints

DEEPEST_NULL_DB = -30.0
"""Of the array factor, against one element. No real panel has the ideal column's perfect nulls."""


@dataclass(frozen=True, eq=False)
class Panels:
    """P antennas, each at a site.

    Attributes:
        settings: The scenario's `channel` section.
        site: [P], each one's site, as an index.
        azimuth_deg: [P], its bearing, clockwise from north.
        tilt_deg: [P], its electrical down-tilt.
        mechanical_tilt_deg: [P], how far the whole panel leans down.
    """

    settings: ChannelSettings
    site: Ints
    azimuth_deg: Floats
    tilt_deg: Floats
    mechanical_tilt_deg: Floats

    def gain_dbi(self, paths: Paths) -> Floats:
        """Each antenna's gain toward each user.

        It is `element_dbi` plus `array_db`, or else the `VendorPattern`, at the user's angles in
        the panel's own frame. The beam is fixed: it follows nobody, and has no polarisation.

        Args:
            paths: From the sites to N users.

        Returns:
            [P, N], in dBi.
        """
        if self.mechanical_tilt_deg.any():
            elevation_deg, off_deg = self._leaning(paths)
            tilt_deg, beam = self.tilt_deg, np.arange(len(self.site))
        else:  # what depends on the elevation alone is the same for a site's equal tilts
            site, tilt_deg, beam = self._beams
            elevation_deg = np.degrees(np.arctan2(paths.ways_m[2], paths.ground_m))[site]
            bearing_deg = np.degrees(np.arctan2(paths.ways_m[0], paths.ways_m[1]))
            off_deg = bearing_deg[self.site] - self.azimuth_deg[:, None]
            off_deg -= 360 * np.rint(off_deg / 360)
        if self._vendor:
            front_db, room_db = self._vendor.vertical_db(elevation_deg, tilt_deg[:, None])
            around_db = self._vendor.horizontal_db(off_deg, room_db[beam])
            return self._vendor.gain_dbi - front_db[beam] - around_db
        column_db = array_db(self.settings, elevation_deg, tilt_deg[:, None])
        return element_dbi(elevation_deg[beam], off_deg) + column_db[beam]

    @cached_property
    def _vendor(self) -> "VendorPattern | None":
        return VendorPattern(loaded(self.settings.pattern.data)) if self.settings.pattern else None

    @cached_property
    def _beams(self) -> tuple[Ints, Floats, Ints]:
        """Each distinct pair of a site and a tilt, and which one each panel has."""
        pairs, beam = np.unique(self.site + 1j * self.tilt_deg, return_inverse=True)
        return pairs.real.astype(np.int64), pairs.imag, beam

    def _leaning(self, paths: Paths) -> tuple[Floats, Floats]:
        """The elevation and the azimuth of each user, in the frame of a panel that leans."""
        turn, lean = (np.radians(a)[:, None] for a in (self.azimuth_deg, self.mechanical_tilt_deg))
        east, north, up = paths.ways_m[:, self.site]
        level = east * np.sin(turn) + north * np.cos(turn)
        right = east * np.cos(turn) - north * np.sin(turn)
        ahead = level * np.cos(lean) - up * np.sin(lean)
        above = level * np.sin(lean) + up * np.cos(lean)
        elevation = np.arctan2(above, np.hypot(ahead, right))
        return np.degrees(elevation), np.degrees(np.arctan2(right, ahead))


def element_dbi(elevation_deg: Floats, azimuth_deg: Floats) -> Floats:
    r"""One element's gain in dBi, at the elevation $\theta$ and the azimuth $\phi$ off its axis.

    $$G_E = 8 - \min\left(12 \left(\frac{\theta}{65^\circ}\right)^2
    + 12 \left(\frac{\phi}{65^\circ}\right)^2,\ 30\right)$$

    This is table 7.3-1 of TR 38.901.
    """
    return 8 - np.minimum(12 * (elevation_deg / 65) ** 2 + 12 * (azimuth_deg / 65) ** 2, 30)


def array_db(settings: ChannelSettings, elevation_deg: Floats, tilt_deg: Floats) -> Floats:
    r"""What a column of $K$ elements adds to the gain of one, in dB.

    With a spacing of $s$ wavelengths, the elevation $\theta$ and the down-tilt $\theta_t$:

    $$G_A = 10 \log_{10} \frac{1}{K}
    \left| \sum_{k=0}^{K-1} e^{2 \pi j k s (\sin\theta + \sin\theta_t)} \right|^2$$

    It is never under −30 dB. The elements have equal weights, and no coupling.
    """
    count = settings.elements
    sines = np.sin(np.radians(elevation_deg)) + np.sin(np.radians(tilt_deg))
    lag = (settings.spacing_wavelengths * sines + 0.5) % 1 - 0.5
    factor = count * (np.sinc(count * lag) / np.sinc(lag)) ** 2
    gain: Floats = 10 * np.log10(np.maximum(factor, 10 ** (DEEPEST_NULL_DB / 10)))
    return gain


class VendorPattern:
    r"""A whole pattern, from a vendor's horizontal and vertical cuts.

    The cuts give the losses $H(\phi)$ and $V(\theta)$ in dB under the peak gain $G_0$. They add, up
    to the back's loss at that elevation, which is how TR 38.901's element is made:

    $$G = G_0 - V(\theta) - \min(H(\phi),\ F(\theta)) - [H(\phi) - F_0]^+$$

    Here $F(\theta) = [V(180^\circ - \theta) - V(\theta)]^+$ is how much weaker the back is, and
    $F_0$ is that along the beam. The last term makes a horizontal cut that is deeper than the back
    come out as it went in. Another electrical tilt shifts the vertical cut, and leaves its shape
    alone.
    """

    def __init__(self, data: PatternData) -> None:
        self.gain_dbi, self._tilt_deg = data.gain_dbi, data.tilt_deg
        self._horizontal = np.array([data.horizontal.angle_deg, data.horizontal.loss_db])
        self._vertical = np.array([data.vertical.angle_deg, data.vertical.loss_db])
        _, self._front_to_back_db = self.vertical_db(np.zeros(1), np.zeros(1))

    def vertical_db(self, elevation_deg: Floats, tilt_deg: Floats) -> tuple[Floats, Floats]:
        """The loss ahead and how much more it is behind, with the beam shifted to a tilt."""
        down_deg = np.clip(self._tilt_deg - tilt_deg - elevation_deg, -90, 90)
        front_db = _along(self._vertical, down_deg)
        return front_db, np.maximum(_along(self._vertical, 180 - down_deg) - front_db, 0)

    def horizontal_db(self, off_deg: Floats, room_db: Floats) -> Floats:
        """The loss at an azimuth off the axis. `room_db` is how much weaker the back is."""
        loss_db = _along(self._horizontal, off_deg)
        capped: Floats = np.minimum(loss_db, room_db)
        return capped + np.maximum(loss_db - self._front_to_back_db, 0)


def _along(cut: Floats, angle_deg: Floats) -> Floats:
    loss_db: Floats = np.interp(angle_deg, cut[0], cut[1], period=360)
    return loss_db
