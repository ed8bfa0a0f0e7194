"""Power control alone, for users with gains of their own."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from skyband.errors import InputError
from skyband.licensed.power.problem import optimise_power
from skyband.plugins.catalog import POWER_SOLVERS
from skyband.units import Floats

_HIGHEST_SNR = 1e100  # far above any radio's, and far below where sums overflow


def control_power(
    gains: ArrayLike,
    serving: ArrayLike,
    max_psd: ArrayLike,
    noise_psd: ArrayLike,
    fairness: float = 0.0,
    solver: str = "fast",
) -> Floats:
    r"""Find the stations' powers that maximise a fair sum of rates, for fixed serving stations.

    Station $m$ sends at the power spectral density (PSD) $p_m$, and shares its band equally among
    its $K_m$ drones. Drone $n$ is served by station $m_n$, and hears the others as interference.
    Over $0 \le p_m \le p_m^\text{max}$, this maximises

    $$\sum_n \frac{R_n^{1 - \alpha}}{1 - \alpha}, \qquad
    R_n = \frac{1}{K_{m_n}} \log_2\left(1 +
    \frac{p_{m_n} g_{m_n n}}{\sum_{j \ne m_n} p_j g_{jn} + N_n}\right),$$

    or $\sum_n \log R_n$ at $\alpha = 1$. At $\alpha = 0$ this is the paper's problem (18). The
    search starts from full power, and its answer is a local optimum. No drone is promised any rate.

    Args:
        gains: [M, N], the linear power gains $g_{mn}$ from each station to each drone.
        serving: [N], each drone's station $m_n$, as an index.
        max_psd: [M], or one for all: the highest PSD $p_m^\text{max}$, in any linear unit.
        noise_psd: [N], or one for all: the noise's PSD $N_n$, in the same unit.
        fairness: $\alpha$, from 0 (sum rate) to 1 (proportional fairness).
        solver: `fast`, `cvxpy`, `wmmse` or `global`.

    Returns:
        [M], each station's PSD, in the unit of `max_psd`. One that serves no drone gets 0.

    Raises:
        ValueError: For a bad argument, which it names.
        SolverError: If the solver gives up.
    """
    gains = _numbers("gains", gains)
    if gains.ndim != 2:
        raise InputError(f"gains should be [station, drone], but has shape {gains.shape}")
    stations, drones = gains.shape
    station = _reals("serving", serving)
    if station.shape != (drones,) or not np.isin(station, np.arange(stations)).all():
        raise InputError(f"serving should be {drones} station indices from 0 to {stations - 1}")
    highest = _spread("max_psd", max_psd, stations, "station")
    noise = _spread("noise_psd", noise_psd, drones, "drone")
    if not noise.all():
        raise InputError("noise_psd should be greater than 0")
    if not (isinstance(fairness, Real) and 0 <= fairness <= 1):
        raise InputError(f"fairness should be from 0 to 1, but got {fairness!r}")
    with np.errstate(over="ignore"):
        snr = gains * highest[:, None] / noise
    if snr.max(initial=0) > _HIGHEST_SNR:
        raise InputError(f"gains times max_psd over noise_psd should be at most {_HIGHEST_SNR}")
    return highest * optimise_power(
        snr, station.astype(np.int64), fairness, POWER_SOLVERS[solver], np.ones(stations)
    )


def _reals(name: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} should be an array of real numbers") from error


def _numbers(name: str, value: ArrayLike) -> Floats:
    array = _reals(name, value)
    if not (np.isfinite(array) & (array >= 0)).all():
        raise InputError(f"{name} should be finite and not negative (linear, not dB)")
    return array


def _spread(name: str, value: ArrayLike, count: int, each: str) -> Floats:
    array = _numbers(name, value)
    if array.shape not in {(), (count,)}:
        raise InputError(f"{name} should be one number or one per {each}, but is {array.shape}")
    return np.broadcast_to(array, count)
