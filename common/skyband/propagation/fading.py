"""Small-scale fading, drawn anew for each link, band and slot."""

import math

import numpy as np
from numpy.typing import NDArray

from skyband.arithmetic import cos_and_sin, log_of_sum
from skyband.compiled import compiled
from skyband.propagation.draws import DroneDraws
from skyband.scenario.channel import ChannelSettings
from skyband.units import Floats, from_db

_DB_PER_NEPER = 10 / math.log(10)


def fade(
    gains: Floats,
    settings: ChannelSettings,
    mean: float,
    drone_draws: DroneDraws,
    key: tuple[int | str, ...],
    in_sight: NDArray[np.bool_] | bool = True,
    first: int = 0,
) -> None:
    r"""Multiply each gain by its fading power $|h|^2$, in place.

    With $w \sim \mathcal{CN}(0, \rho^2)$ and the linear K-factor $K$:

    $$h_\text{Rayleigh} = w, \qquad
    h_\text{Rician} = \sqrt{\frac{K \rho^2}{K + 1}} + \frac{w}{\sqrt{K + 1}}$$

    Both have the mean power $\rho^2$, and `fading: none` takes $|h|^2 = \rho^2$. Rayleigh fading is
    the paper's, in (2) and (7). There is no correlation between slots, bands or links, and so no
    Doppler spread and no frequency selectivity.

    Args:
        gains: [M, N], linear and in C order.
        settings: The scenario's `channel` section.
        mean: $\rho^2$.
        drone_draws: Where each drone gets its random numbers.
        key: What fixes the draws.
        in_sight: [M, N], or one for all. A Rician link fades as Rayleigh where this is false.
        first: The index of the first row's station.
    """
    if settings.fading == "none":
        gains *= mean
        return
    if not gains.size:
        return
    # For h ~ CN(0, ρ²), |h|² is exponential with mean ρ².
    power = drone_draws.draw(first + len(gains), *key, first=first)
    if settings.fading != "rician":
        _times_exponential(gains, power, mean)
    else:
        k, power = from_db(settings.rician_k_db), -mean * np.log(power)
        turns = drone_draws.draw(first + len(gains), *key, "phase", first=first)
        seen = np.broadcast_to(in_sight, gains.shape).T.flatten()
        direct = math.sqrt(mean * k / (k + 1))
        _add_direct_ray(power.ravel(), turns.ravel(), seen, direct, 1 / (k + 1))
        gains *= power.T


@compiled
def _times_exponential(gains: Floats, draws: Floats, mean: float) -> None:
    flat = draws.ravel()
    for k in range(len(flat)):
        flat[k] = -mean * log_of_sum(0.0, flat[k])
    for m in range(len(gains)):
        for n in range(len(draws)):
            gains[m, n] *= draws[n, m]


@compiled
def _add_direct_ray(
    power: Floats, turns: Floats, in_sight: NDArray[np.bool_], direct: float, share: float
) -> None:
    """Rayleigh's power becomes Rice's where a link is in sight. The arrays are flat.

    `direct` is the ray's amplitude, and `share` the part of the power that is still scattered.
    """
    for n in range(len(power)):
        cos, sin = cos_and_sin(turns[n])
        scattered = math.sqrt(power[n] * share)
        along, across = direct + scattered * cos, scattered * sin
        power[n] = along * along + across * across if in_sight[n] else power[n]


def deviation_db(settings: ChannelSettings) -> float:
    r"""The standard deviation of $10 \log_{10} |h|^2$, in dB, on a link in line of sight."""
    if settings.fading == "none":
        return 0.0
    k = from_db(settings.rician_k_db) if settings.fading == "rician" else 0.0
    if k > 100:
        return _DB_PER_NEPER * math.sqrt(2 / k)
    # The power is a Poisson(k) mixture of gamma laws of shape n + 1. The logarithm of each has the
    # mean ψ(n + 1) and the variance ψ′(n + 1).
    steps = np.append(0, 1 / np.arange(1, 300))
    weights = math.exp(-k) * np.cumprod(np.append(1, k * steps[1:]))
    means, variances = np.cumsum(steps), math.pi**2 / 6 - np.cumsum(steps**2)
    return _DB_PER_NEPER * math.sqrt(weights @ (variances + (means - weights @ means) ** 2))
