"""What Wi-Fi's access points allow a UAV station to send on the shared band."""

from dataclasses import dataclass

import numpy as np

from skyband.readonly import ReadOnlyArrays
from skyband.units import Floats


@dataclass(frozen=True, eq=False)
class WifiProtection(ReadOnlyArrays):
    r"""The highest power at which a UAV station may use the shared band, near Wi-Fi.

    No access point may receive more than the power spectral density (PSD) $I$. The loss to one is
    free space's, at the wavelength $\lambda$, times a building's loss $L_b$. A station at the
    distances $d_k$, each at least 1 m, therefore sends at

    $$p^u = \min\left(p_\text{max}^u,\ \min_k p_1 d_k^2\right), \qquad
    p_1 = I L_b \left(\frac{4 \pi}{\lambda}\right)^2.$$

    Only one station sends on any hertz, so each is held to the limit on its own. There is no fading
    on these paths and no listening before talking, and Wi-Fi does not disturb the drones. The paper
    takes it that UAV stations do Wi-Fi no harm.

    Attributes:
        access_points_m: [K, 3], where they are. On a grid that wraps, their images are there too.
        psd_at_1m_mw_per_mhz: $p_1$: the PSD that just reaches the limit from 1 m.
        highest_psd_mw_per_mhz: $p_\text{max}^u$: a UAV station's PSD where no access point is near.
    """

    access_points_m: Floats
    psd_at_1m_mw_per_mhz: float
    highest_psd_mw_per_mhz: float

    def allowed_psd(self, places_m: Floats) -> Floats:
        """What each access point allows a station to send from some places.

        Args:
            places_m: [P, 3], east, north and up, in metres.

        Returns:
            [P, K], in mW/MHz.
        """
        squared = sum((places_m[:, k, None] - self.access_points_m[:, k]) ** 2 for k in range(3))
        return self.psd_at_1m_mw_per_mhz * np.maximum(squared, 1)

    def psd_at(self, places_m: Floats) -> Floats:
        """The unlicensed PSD that a station would have at some places.

        Args:
            places_m: [P, 3], east, north and up, in metres.

        Returns:
            [P], in mW/MHz.
        """
        psd: Floats = self.allowed_psd(places_m).min(axis=1, initial=self.highest_psd_mw_per_mhz)
        return psd
