"""The link curve: what a modem makes of a signal-to-interference-plus-noise ratio (SINR)."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from skyband.arithmetic import log_of_sum
from skyband.compiled import inner, pure
from skyband.units import Floats, from_db

_LOG_2 = math.log(2)
_HIGHEST_SINR = 1e300


@dataclass(frozen=True)
class LinkCurve:
    r"""A link's spectral efficiency $r$ in bit/s/Hz, at each linear SINR $\gamma$, on both bands.

    The SINR is the ratio of signal to interference plus noise. Under `shannon`, as in the paper,
    $r = \log_2(1 + \gamma)$. Under `attenuated`, as in TR 36.942,

    $$r = \begin{cases} 0 & \gamma < \gamma_\text{min} \\
    \min(\beta \log_2(1 + \gamma),\ r_\text{max}) & \text{otherwise.} \end{cases}$$

    Under `table`, $r$ is that of the highest step that $\gamma$ reaches, or 0 below the first. A
    link always runs at the efficiency of its true SINR, with no errors and no retransmissions.

    Attributes:
        model: `shannon`, `attenuated` or `table`.
        attenuation: Under `attenuated`, $\beta$: the share of Shannon's efficiency that a link
            reaches.
        min_sinr_db: Under `attenuated`, $\gamma_\text{min}$ in dB, below which it carries nothing.
        max_bps_per_hz: Under `attenuated`, $r_\text{max}$: its highest efficiency.
        steps: Under `table`, rising pairs of a SINR in dB and the bit/s/Hz that hold from there.
    """

    model: str = "shannon"
    attenuation: float = 0.0
    min_sinr_db: float = 0.0
    max_bps_per_hz: float = 0.0
    steps: tuple[tuple[float, float], ...] = ()

    @property
    def lowest_bps_per_hz(self) -> float:
        """The efficiency of the weakest link that carries anything."""
        if self.model == "table":
            return min((efficiency for _, efficiency in self.steps if efficiency), default=0.0)
        weakest = from_db(self.min_sinr_db) if self.model == "attenuated" else 0.0
        return float(self.efficiency(np.array(weakest)))

    def efficiency(self, sinr: Floats) -> Floats:
        """The efficiency at some SINRs.

        Args:
            sinr: Linear and not in dB, in any shape.

        Returns:
            In bit/s/Hz, in the same shape.
        """
        return _efficiency(np.ravel(sinr), as_numbers(self)).reshape(np.shape(sinr))


@lru_cache(maxsize=64)
def as_numbers(curve: LinkCurve) -> Floats:
    """For kernels: none under `shannon`, three under `attenuated`, and else a table's pairs."""
    if curve.model == "table":
        sinr_db, bps_per_hz = np.transpose(curve.steps)
        return np.concatenate([10 ** (sinr_db / 10), bps_per_hz])
    limits = curve.attenuation, from_db(curve.min_sinr_db), curve.max_bps_per_hz
    return np.array(limits if curve.model == "attenuated" else (), float)


@pure
def _efficiency(sinr: Floats, curve: Floats) -> Floats:
    efficiency = np.empty(len(sinr))
    fill_on_curve(efficiency, sinr, curve)
    return efficiency


@inner()
def fill_on_curve(efficiency: Floats, sinr: Floats, curve: Floats) -> None:
    """For kernels: fill [N] efficiencies from [N] linear SINRs. `curve` is from `as_numbers`."""
    if len(curve) and not len(curve) % 2:
        steps = len(curve) // 2
        for n in range(len(sinr)):
            reached = 0
            while reached < steps and curve[reached] <= sinr[n]:
                reached += 1
            efficiency[n] = curve[steps + reached - 1] if reached else 0.0
        return
    for n in range(len(sinr)):
        efficiency[n] = log_of_sum(1.0, min(sinr[n], _HIGHEST_SINR)) / _LOG_2
    if len(curve):
        for n in range(len(sinr)):
            efficiency[n] = 0.0 if sinr[n] < curve[1] else min(curve[0] * efficiency[n], curve[2])
