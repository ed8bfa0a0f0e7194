"""Placements: where an operator's UAV stations should fly."""

import numpy as np

from skyband.radio.channel import Channel
from skyband.radio.wifi import WifiProtection
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, Ints

_STEPS = 5
_STEPS_M = 10.0 * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
_WORTH_MOVING = 0.8  # a new layout must cost at most this share of the one that is nearby


def hover(channel: Channel, settings: StrategySettings) -> None:
    """The placement `hover`: it names no targets, so every station stays where it is."""


def follow(channel: Channel, settings: StrategySettings) -> Floats | None:
    r"""The placement `follow`: fly the UAV stations to the centres of the demand.

    For drones at $x_n$ with the mean rates $w_n$, k-means looks for the centres $c_m$ that minimise

    $$\sum_n w_n \min_m \lVert x_n - c_m \rVert^2.$$

    It refines the stations' present layout. It leaves that only for a layout, made afresh, that
    costs a fifth less, since stations take long to get there. Phones count only where there are no
    drones. Where Wi-Fi is protected, a station trades closeness for power. It ignores the macro
    stations, the gains and the power of flight. The paper's stations never move.

    Args:
        channel: The operator's channel.
        settings: Not used.

    Returns:
        [U, 3], a target in metres for each UAV station, or None with no such station or no demand.
    """
    is_uav, drones = channel.stations.is_uav, channel.drones
    weight = mean_demand_mbps(channel)
    if not drones.ground.all():
        weight = weight * ~drones.ground
    if not is_uav.any() or not weight.any():
        return None
    points_m, now_m = drones.position_m, channel.stations.position_m[is_uav]
    nearby_m, nearby_cost = _refine(points_m, weight, now_m)
    fresh_m, fresh_cost = _refine(points_m, weight, _spread(points_m, weight, len(now_m)))
    if fresh_cost < _WORTH_MOVING * nearby_cost:
        nearby_m = fresh_m[_nearest_first(now_m, fresh_m)]
    if channel.wifi and channel.unlicensed_hz:
        return _clear_of_wifi(channel, channel.wifi, weight, nearby_m)
    return nearby_m


def _clear_of_wifi(
    channel: Channel, wifi: WifiProtection, weight: Floats, centres_m: Floats
) -> Floats:
    """Each station's best place among its centre and the steps from where it is now.

    In free space its drones' signal falls with their mean squared distance on both bands, and on
    the shared band it also goes with the PSD that Wi-Fi leaves. The product of the two counts.
    """
    squared = _squared_m(centres_m, channel.drones.position_m)
    nearest, count = squared.argmin(axis=0), len(centres_m)
    mass = np.bincount(nearest, weight, count)
    spread = np.bincount(nearest, weight * squared.min(axis=0), count) / np.maximum(mass, 1e-300)
    now_m = channel.stations.position_m[channel.stations.is_uav]
    places_m = np.concatenate([centres_m[None], now_m + _STEPS_M[:, None]]).clip(
        *channel.volume_m.T
    )
    psd = np.array([wifi.psd_at(each) for each in places_m])
    cost = (1 + spread + ((places_m - centres_m) ** 2).sum(axis=2)) ** 2 / psd
    best_m: Floats = places_m[cost.argmin(axis=0), np.arange(count)]
    return best_m


def mean_demand_mbps(channel: Channel) -> Floats:
    """[N], the rate that each drone asks for in the long run."""
    queues, required = channel.queues, channel.drones.required_mbps
    return np.where(queues.packet_bits, queues.mean_mbps, required) if queues else required


def _refine(points_m: Floats, weight: Floats, centres_m: Floats) -> tuple[Floats, float]:
    """Lloyd's steps, and the weighted sum of squared distances that they leave."""
    centres_m, count = centres_m.copy(), len(centres_m)
    nearest = np.full(len(points_m), -1)
    for _ in range(_STEPS):
        before, nearest = nearest, _squared_m(centres_m, points_m).argmin(axis=0)
        if not np.count_nonzero(nearest != before):
            break
        mass = np.bincount(nearest, weight, count)
        moments = np.array([np.bincount(nearest, weight * axis, count) for axis in points_m.T]).T
        centres_m[mass > 0] = moments[mass > 0] / mass[mass > 0, None]
    return centres_m, float(_squared_m(centres_m, points_m).min(axis=0) @ weight)


def _spread(points_m: Floats, weight: Floats, count: int) -> Floats:
    """Centres to start from: each in turn at the drone that the earlier ones serve worst."""
    centres_m = np.empty((count, 3))
    squared = _squared_m(np.average(points_m, 0, weight)[None], points_m)[0] + 1
    for k in range(count):
        centres_m[k] = points_m[(weight * squared).argmax()]
        to_new = _squared_m(centres_m[k : k + 1], points_m)[0]
        squared = np.minimum(squared, to_new) if k else to_new
    return centres_m


def _nearest_first(stations_m: Floats, centres_m: Floats) -> Ints:
    """A centre for each station, pairing the closest that are still free."""
    squared, centre = _squared_m(stations_m, centres_m), np.empty(len(stations_m), np.int64)
    for _ in centre:
        m, k = divmod(int(squared.argmin()), len(centres_m))
        centre[m], squared[m], squared[:, k] = k, np.inf, np.inf
    return centre


def _squared_m(centres_m: Floats, points_m: Floats) -> Floats:
    gaps_m = centres_m[:, None] - points_m
    squared: Floats = np.einsum("mnk,mnk->mn", gaps_m, gaps_m)
    return squared
