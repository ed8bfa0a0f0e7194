"""Random fields over space, one for each station.

A link's line of sight and shadowing are read from such fields at the drone's position. So they
hold while it hovers, drift as it flies, and cost the same in any slot.
"""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from skyband.arithmetic import cos_and_sin, dot
from skyband.compiled import compiled
from skyband.propagation.draws import uniform
from skyband.propagation.wrap import Wrap
from skyband.units import Floats

WAVES = 64

_SCORES = np.linspace(-6, 6, 4801)
_SHARES = np.array([NormalDist().cdf(score) for score in _SCORES])


class Fields:
    r"""A random field for each station: close to normal, with mean 0 and variance 1.

    Each is a sum of $W = 64$ plane waves, whose phases $\varphi_{mi}$ are the station's own:

    $$F_m(x) = \sqrt{2 / W} \sum_{i=1}^{W} \cos(k_i \cdot x - \varphi_{mi})$$

    Values $d$ apart correlate as $e^{-d / L}$, or if `smooth` as $e^{-(d / L)^2}$. By Bochner's
    theorem that takes wave vectors $k_i$ that are Cauchy, or normal. The fields of two stations are
    uncorrelated.

    Args:
        stations: The ids of M stations.
        length_m: The correlation distance $L$.
        *key: What fixes the draws.
        smooth: Picks the second correlation.
        wrap: A grid with which the fields must repeat.
    """

    def __init__(
        self,
        stations: Sequence[str],
        length_m: float,
        *key: int | str,
        smooth: bool = False,
        wrap: Wrap | None = None,
    ) -> None:
        normal = np.vectorize(NormalDist().inv_cdf)(uniform((WAVES, 4), *key, "waves"))
        spread = np.sqrt(2) if smooth else 1 / np.abs(normal[:, 3])
        waves_per_m = normal[:, :3].T * spread / length_m
        if wrap:
            waves_per_m[:2] = wrap.periodic(waves_per_m[:2])
        self._turns_per_m = np.ascontiguousarray(waves_per_m / (2 * np.pi))
        draws = [uniform((WAVES,), *key, "phases", station) for station in stations]
        phases = 2 * np.pi * np.reshape(draws, (-1, WAVES))
        self._weights = np.hstack([np.cos(phases), np.sin(phases)]) * np.sqrt(2 / WAVES)

    def normal(self, points_m: Floats) -> Floats:
        """[M, N], each station's field at each of [N, 3] points."""
        values = np.empty((len(self._weights), len(points_m)))
        _sum_waves(values, np.array(points_m, order="C"), self._turns_per_m, self._weights)
        return values

    def uniform(self, points_m: Floats) -> Floats:
        """The same, mapped to the interval (0, 1)."""
        shares: Floats = np.interp(self.normal(points_m), _SCORES, _SHARES)
        return shares


@compiled
def _sum_waves(values: Floats, points_m: Floats, turns_per_m: Floats, weights: Floats) -> None:
    """Fill [M, N] with K plane waves. `weights` is [M, 2K]: the cosines', then the sines'.

    Unlike a matrix product's, its rounding at one point does not depend on the other points.
    """
    count = turns_per_m.shape[1]
    waves = np.empty(2 * count)
    east, north, up = turns_per_m[0], turns_per_m[1], turns_per_m[2]
    for n in range(len(points_m)):
        x, y, z = points_m[n, 0], points_m[n, 1], points_m[n, 2]
        for k in range(count):
            waves[k], waves[count + k] = cos_and_sin(x * east[k] + y * north[k] + z * up[k])
        for m in range(len(weights)):
            values[m, n] = dot(weights[m], waves)
