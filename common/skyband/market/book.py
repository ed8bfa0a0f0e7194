"""An operator's side of Algorithm 2: its drones' demand pairs, and its bid at any price."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skyband import limits
from skyband.licensed.matching import match
from skyband.radio.channel import Channel
from skyband.radio.plan import NO_STATION
from skyband.radio.rates import unlicensed_efficiency
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, Floats, Ints


@dataclass(frozen=True, eq=False)
class DemandBook:
    """Each drone's pair (a_n, de_n). Prices are ticks: millionths of a credit per MHz."""

    station: Ints  # [N], its best UAV station, or NO_STATION
    efficiency: Floats  # [N], (10) at that station
    price_ticks: Ints  # [N], a_n: the most that it would pay
    demand_hz: Ints  # [N], de_n
    base_price_ticks: int

    @cached_property
    def queue(self) -> Ints:
        """The drones that bid, in falling order of a_n. A tie goes to the lower index."""
        bidding = np.flatnonzero((self.demand_hz > 0) & (self.price_ticks > self.base_price_ticks))
        return bidding[np.argsort(-self.price_ticks[bidding], kind="stable")]

    @cached_property
    def largest_demand_hz(self) -> int:
        """This operator's part of the tolerance Δ."""
        return int(self.demand_hz[self.queue].max(initial=0))

    def bid(self, prices_ticks: Ints) -> Ints:
        """Equation (33) at each price: the demand of the drones with a_n above it."""
        falling_prices, running_hz = self._curve
        return running_hz[falling_prices.searchsorted(-prices_ticks)]

    @cached_property
    def _curve(self) -> tuple[Ints, Ints]:
        return -self.price_ticks[self.queue], np.append(0, np.cumsum(self.demand_hz[self.queue]))


def demand_book(channel: Channel, licensed_mbps: Floats, base_price_ticks: int) -> DemandBook:
    """Lines 2 to 13 of Algorithm 2: match each drone, and price what it still lacks."""
    station = match(channel.unlicensed_gains, channel.stations.unlicensed_psd_mw_per_mhz)
    efficiency = unlicensed_efficiency(channel, station)
    price = np.floor(channel.drones.value * efficiency * TICKS_PER_CREDIT)
    return DemandBook(
        station=np.where(efficiency > 0, station, NO_STATION),
        efficiency=efficiency,
        price_ticks=np.minimum(price, limits.PRICE_TICKS).astype(np.int64),
        demand_hz=demand_hz(
            channel.drones.required_mbps - licensed_mbps, efficiency, channel.unlicensed_hz
        ),
        base_price_ticks=base_price_ticks,
    )


def demand_hz(shortfall_mbps: Floats, efficiency: Floats, band_hz: int) -> Ints:
    """Equation (30), rounded up to whole hertz and capped at the band."""
    lacking_bps = np.maximum(shortfall_mbps, 0) * HZ_PER_MHZ
    with np.errstate(over="ignore"):
        hz = np.divide(lacking_bps, efficiency, out=np.zeros(len(efficiency)), where=efficiency > 0)
    whole: Ints = np.minimum(np.ceil(hz), band_hz).astype(np.int64)
    return whole
