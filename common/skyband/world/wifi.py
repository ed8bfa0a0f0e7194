"""Wi-Fi's access points: where they are, and which of them an operator's stations disturb."""

import math
from dataclasses import dataclass, replace

import numpy as np

from skyband.propagation.draws import uniform
from skyband.radio.channel import Stations
from skyband.radio.plan import Links
from skyband.radio.wifi import WifiProtection
from skyband.readers.sources import loaded
from skyband.scenario.schema import Scenario
from skyband.scenario.wifi import ACCESS_POINT_M
from skyband.units import Floats, Ints, from_db
from skyband.world.mobility import Area

_LIGHT_M_PER_NS = 0.299792458


@dataclass(frozen=True, eq=False)
class Exposure:
    """What was done to Wi-Fi in one slot.

    An access point is above the limit if any station that uses the shared band sends more than
    `WifiProtection.allowed_psd` toward it.

    Attributes:
        access_points: How many there are.
        exceeded: Those above the limit, as rising indices.
    """

    access_points: int
    exceeded: Ints

    @property
    def share_exceeded(self) -> float:
        """The share of all access points that are above the limit."""
        return len(self.exceeded) / self.access_points

    def to_dict(self) -> dict[str, int | list[int]]:
        """Its fields, as plain data."""
        return {"access_points": self.access_points, "exceeded": self.exceeded.tolist()}


def access_points_m(scenario: Scenario) -> Floats:
    """[K, 3]. They are the same for every operator."""
    given = scenario.wifi.access_points
    if isinstance(given, list):
        return np.reshape(given, (-1, 3))
    if isinstance(given, int):
        area = Area.of(scenario, next(iter(scenario.operators)))
        places_m = area.bounds_m[:, 0] + area.uniform(uniform((given, 3), scenario.seed, "wifi"))
        return np.column_stack([places_m[:, :2], np.full(given, ACCESS_POINT_M)])
    sites = loaded(given.data)
    heights_m = [own or given.height_m or ACCESS_POINT_M for own in sites.height_m]
    return np.column_stack([sites.x_m, sites.y_m, heights_m])


class Neighbours:
    """The access points, as one operator meets them."""

    def __init__(self, scenario: Scenario, operator: str, area: Area) -> None:
        wifi, places_m = scenario.wifi, access_points_m(scenario)
        self._count, self._wrap = len(places_m), area.wrap
        first_metre = (4 * math.pi * scenario.channel.unlicensed_ghz / _LIGHT_M_PER_NS) ** 2
        self._limit = WifiProtection(
            area.wrap.images(places_m) if area.wrap else places_m,
            from_db(wifi.limit_dbm_per_mhz + wifi.building_loss_db) * first_metre,
            from_db(scenario.operator(operator).unlicensed_dbm_per_mhz),
        )
        self.protection = self._limit if wifi.protect else None

    def protect(self, stations: Stations) -> Stations:
        """Only one station sends on any hertz, so each is held to the limit on its own."""
        if not self.protection:
            return stations
        psd = np.zeros(len(stations))
        psd[stations.is_uav] = self.protection.psd_at(self._within(stations)[stations.is_uav])
        return replace(stations, unlicensed_psd_mw_per_mhz=psd)

    def exposure(self, stations: Stations, links: Links) -> Exposure:
        """Which access points are disturbed by the stations of these unlicensed links."""
        sending = np.unique(links.station[links.hz > 0])
        allowed = self._limit.allowed_psd(self._within(stations)[sending])
        over = (stations.unlicensed_psd_mw_per_mhz[sending, None] > allowed).any(axis=0)
        return Exposure(self._count, np.unique(np.flatnonzero(over) % self._count))

    def _within(self, stations: Stations) -> Floats:
        """A track may leave a wrapped grid, and the images of the access points."""
        at_m = stations.position_m
        return np.column_stack([self._wrap.fold(at_m[:, :2]), at_m[:, 2]]) if self._wrap else at_m
