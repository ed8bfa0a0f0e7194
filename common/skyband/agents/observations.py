"""The standard observation: figures of an operator's own reported channel, from −1 to 1.

None depends on how many drones there are. Trained agents rely on every figure's meaning, so a
change needs a new format in `plugins/policy.py`.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband.compiled import compiled, inner
from skyband.errors import InputError
from skyband.licensed.matching import match
from skyband.licensed.placement import mean_demand_mbps
from skyband.market.book import DemandBook, demand_book
from skyband.plugins.guard import guarded, real_numbers
from skyband.radio.channel import Budget, Channel
from skyband.radio.plan import Links
from skyband.radio.rates import equal_shares_hz, rates
from skyband.scenario.strategy import StrategySettings
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, Floats, cost, to_ticks

Observation = NDArray[np.float32]

_USUAL_PRICE = 4.0  # credits per MHz
_USUAL_M = 100.0
_USUAL_DB = 20.0


class Observer:
    """Makes the observation for some controls, with a user's `function` if there is one."""

    def __init__(self, controls: tuple[str, ...], function: Callable[..., Any] | None) -> None:
        self._parts = [_PARTS[name] for name in controls]
        self._own = function and guarded(function, "the observation")

    def __call__(self, channel: Channel, settings: StrategySettings) -> Observation:
        if self._own is None:
            parts = [part(channel, settings) for part in self._parts]
            return np.concatenate(parts, axis=None, dtype=np.float32)
        given = real_numbers("an observation's numbers", self._own(channel.detached(), settings))
        with np.errstate(over="ignore"):
            observation: Observation = given.astype(np.float32).ravel()
        if not (finite := np.isfinite(observation)).all():
            at = int(finite.argmin())
            raise InputError(f"an observation is finite, but number {at} is {observation[at]}")
        return observation


def _bidding(channel: Channel, settings: StrategySettings) -> Floats:
    """The demand is estimated at full power and equal shares, since no plan is made yet."""
    psd = channel.stations.max_psd_mw_per_mhz
    station = match(channel.licensed_gains, psd)
    links = Links(station, equal_shares_hz(channel.licensed_hz, station))
    mbps = rates(channel, psd, links).licensed_mbps
    book = demand_book(channel, mbps, to_ticks(settings.base_price))
    wanted_hz = book.demand_hz[book.queue]
    worth = cost(1, 1) * float(book.price_ticks[book.queue].astype(float) @ wanted_hz)
    return np.array(
        [
            *(_funds(channel.budget, worth) if channel.budget else [1.0] * 4),
            _against(channel.drones.required_mbps.sum(), channel.licensed_hz / HZ_PER_MHZ),
            _against(wanted_hz.sum(), channel.unlicensed_hz),
            *(_against(price, _USUAL_PRICE) for price in _price_quartiles(book)),
        ]
    )


def _funds(budget: Budget, worth: float) -> list[float]:
    share = budget.credits / budget.slots + budget.income_per_slot
    left = budget.balance + budget.income_per_slot * (budget.slots_left - 1)
    ahead, usual = left - share * budget.slots_left, share * math.sqrt(budget.slots)
    return [
        2 * budget.slots_left / budget.slots - 1,
        _against(left / budget.slots_left, share),
        ahead / (abs(ahead) + usual) if usual else 0.0,
        _against(share, worth),
    ]


def _price_quartiles(book: DemandBook) -> list[float]:
    """The prices at which it would still ask for a quarter, half and three quarters."""
    if not len(book.queue):
        return [0.0] * 3
    running_hz = book.demand_hz[book.queue].cumsum()
    drones = book.queue[running_hz.searchsorted(running_hz[-1] * np.array([0.25, 0.5, 0.75]))]
    return [ticks / TICKS_PER_CREDIT for ticks in book.price_ticks[drones].tolist()]


def _against(figure: float, usual: float) -> float:
    """−1 for none, 0 for the usual, and toward 1 for much more."""
    return (figure - usual) / (figure + usual) if figure else -1.0


def _placement(channel: Channel, settings: StrategySettings) -> Floats:
    stations, points_m = channel.stations, channel.drones.position_m
    now_m, weight = stations.position_m[stations.is_uav], mean_demand_mbps(channel)
    count, total = len(now_m), weight.sum() or 1.0
    to_drones_m = points_m - now_m[:, None]
    nearest = (to_drones_m**2).sum(axis=2).argmin(axis=0)
    own = (nearest == np.arange(count)[:, None]) * weight
    mass = own.sum(axis=1)
    to_own_m = np.einsum("un,unk->uk", own, to_drones_m) / np.where(mass, mass, 1)[:, None]
    to_all_m = np.einsum("n,unk->uk", weight, to_drones_m) / total
    low, high = channel.volume_m.T
    psd = stations.unlicensed_psd_mw_per_mhz[stations.is_uav]
    highest = channel.wifi.highest_psd_mw_per_mhz if channel.wifi else psd
    return np.column_stack(
        [
            ((2 * now_m - low - high) / np.where(high > low, high - low, 1)).clip(-1, 1),
            _direction(to_own_m),
            _direction(to_all_m),
            (mass * count - total) / (mass * count + total),
            2 * psd / highest - 1,
        ]
    )


def _direction(way_m: Floats) -> Floats:
    """Of a length that is 0 on the spot, and nears 1 far away."""
    direction: Floats = way_m / (np.linalg.norm(way_m, axis=1, keepdims=True) + _USUAL_M)
    return direction


def _power(channel: Channel, settings: StrategySettings) -> Floats:
    figures = np.zeros((len(channel.stations), 5))
    full = channel.stations.max_psd_mw_per_mhz / channel.noise_mw_per_mhz
    load = channel.drones.required_mbps * (HZ_PER_MHZ / max(channel.licensed_hz, 1))
    _fill_cells(figures, np.multiply(channel.licensed_gains, full[:, None], order="C"), load)
    return figures


@compiled
def _fill_cells(figures: Floats, snr: Floats, load: Floats) -> None:
    """A station's cell is the drones that hear it best at full power."""
    stations, drones = snr.shape
    for n in range(drones):
        best, rest = 0, 1.0
        for m in range(stations):
            if snr[m, n] > snr[best, n]:
                best = m
        signal = max(snr[best, n], 1e-30)
        for m in range(stations):
            if m != best:
                rest += snr[m, n]
                figures[m, 4] += snr[m, n] / signal
        figures[best, 0] += 1
        figures[best, 1] += load[n]
        figures[best, 2] += 10 * math.log10(signal)
        figures[best, 3] += 10 * math.log10(signal / rest)
    even = max(drones, 1) / stations
    for m in range(stations):
        size = figures[m, 0]
        figures[m, 0] = _soft(size - even, size + even)
        figures[m, 1] = _soft(figures[m, 1] - 1, figures[m, 1] + 1)
        figures[m, 4] = _soft(figures[m, 4] - even, figures[m, 4] + even)
        for k in (2, 3):
            figures[m, k] = _soft(figures[m, k], abs(figures[m, k]) + _USUAL_DB * size)


@inner()
def _soft(part: float, whole: float) -> float:
    return part / whole if whole else -1.0


_PARTS = {"bidding": _bidding, "placement": _placement, "power": _power}
