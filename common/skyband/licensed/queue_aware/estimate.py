"""The gains that an operator expects, from all its reports so far, and how sure it can be."""

import math
from dataclasses import dataclass

import numpy as np

from skyband import limits
from skyband.licensed.memory import recall, remember
from skyband.radio.channel import Channel
from skyband.units import Floats

_TAG = b"queues"
_DRIFT_DB = 2.0  # how far a link's mean gain is taken to wander in a second
_JUMP = 4.0  # a report so many deviations away shows a real change, such as a lost line of sight
_LOWEST_DB = -300.0
_STEPS_PER_DB = 100
_MOST_LINKS = limits.MEMORY_BYTES // 8  # each takes 4 bytes, and the ids need room too


@dataclass(frozen=True, eq=False)
class Estimate:
    """What an operator believes of its gains.

    Attributes:
        lasting: [2, M, N], the linear gains with the fading averaged out, on the licensed and then
            the unlicensed band.
        present: [2, M, N], the best guess for this slot.
        doubt_db: The deviation of a true gain from that guess.
        kept: What the strategy asked to keep in the last slot, if anything.
    """

    lasting: Floats
    present: Floats
    doubt_db: float
    kept: bytes | None

    def to_memory(self, channel: Channel, keep: bytes) -> bytes:
        """The memory for the next slot, with the strategy's own bytes. Empty if too large."""
        figures = _to_db(self.lasting[:, : _filtered_stations(channel)]) * _STEPS_PER_DB
        rows = np.rint(np.vstack(list(figures))).astype(np.int16)
        memory = remember(channel, _TAG, rows, keep)
        return memory if len(memory) <= limits.MEMORY_BYTES else b""


def estimate(channel: Channel) -> Estimate:
    r"""Filter the reports with a steady Kalman filter in dB, for a gain that walks at random.

    The walk has the variance $q$ in a slot, at 4 dB² a second. A report $y$ has the variance
    $\sigma^2$, from its error and any fading in it. The lasting gain $\hat x$ follows

    $$\hat x \leftarrow \hat x + \frac{p}{p + \sigma^2} (y - \hat x), \qquad
    p = \frac{q + \sqrt{q^2 + 4 q \sigma^2}}{2}.$$

    A report that is more than four deviations away is taken as it is.
    """
    reports, stations = channel.reports, _filtered_stations(channel)
    gains = np.array([channel.licensed_gains, channel.unlicensed_gains])
    unknown = np.iinfo(np.int16).min
    before = np.full((2 * stations, len(channel.drones)), unknown, np.int16)
    kept = recall(channel, _TAG, before)
    noise = reports.error_db**2 + reports.fading * reports.fading_db**2  # variances, in dB²
    drift = _DRIFT_DB**2 * channel.slot_s
    weight, lasting = 1.0, gains
    if noise and stations:
        spread = (drift + math.sqrt(drift**2 + 4 * drift * noise)) / 2
        weight, now_db = spread / (spread + noise), _to_db(gains)
        news_db = now_db - before.reshape(gains.shape) / _STEPS_PER_DB
        fresh = (np.abs(news_db) > _JUMP * math.sqrt(spread + noise)) | (before == unknown).reshape(
            gains.shape
        )
        lasting = gains * 10 ** (np.where(fresh, 0, (weight - 1) * news_db) / 10)
    if reports.fading and not reports.delay_slots and reports.error_db <= reports.fading_db:
        return Estimate(lasting, gains, reports.error_db, kept)
    doubt = weight * noise + drift * reports.delay_slots + reports.fading_db**2
    return Estimate(lasting, lasting, math.sqrt(doubt), kept)


def _filtered_stations(channel: Channel) -> int:
    """None where the gains are too many for the memory. Each report then stands alone."""
    return len(channel.stations) * (channel.licensed_gains.size <= _MOST_LINKS)


def _to_db(gains: Floats) -> Floats:
    decibels: Floats = 10 * np.log10(gains.clip(10 ** (_LOWEST_DB / 10), 10 ** (-_LOWEST_DB / 10)))
    return decibels
