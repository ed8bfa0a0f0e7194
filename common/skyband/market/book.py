"""An operator's side of the auction: its drones' demand, its bids, and the split of its award."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skyband import limits
from skyband.compiled import inner, pure
from skyband.licensed.matching import match
from skyband.propagation.draws import uniform
from skyband.radio.channel import Budget, Channel
from skyband.radio.plan import NO_STATION, Demand
from skyband.radio.rates import share_fed, unlicensed_efficiency
from skyband.readonly import ReadOnlyArrays, quick
from skyband.scenario.strategy import StrategySettings
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, Floats, Ints

_AS_THE_PAPER = Demand()
_HIGHEST_TICKS = limits.PRICE_TICKS


@quick
@dataclass(frozen=True, eq=False)
class DemandBook(ReadOnlyArrays):
    """What each of an operator's N drones wants of the shared band. Its arrays are read-only.

    Drone $n$ wants $de_n$ hertz, and would pay up to $a_n$ for each MHz of them. A bidding rule is
    handed the book, and turns these pairs into one bid at each price. Prices are in ticks, which
    are millionths of a credit per MHz. `demand_book` gives the equations of $de_n$ and $a_n$.

    Attributes:
        station: [N], the drone's best UAV station, as an index, or −1 if it hears none.
        efficiency: [N], in bit/s/Hz from that station on the shared band.
        price_ticks: [N], $a_n$: the most that it would pay.
        demand_hz: [N], $de_n$: the hertz that would meet the rest of its request.
        base_price_ticks: The least that the operator pays. A drone bids only if it would pay more.
        tie_breaks: [N], random numbers that decide between drones of equal price and demand, the
            lowest first. None under Shannon's curve, where prices hardly ever tie.
        budget: The operator's credits, or None if they are unlimited.
        room_mbps: [M], what each station's backhaul has left beside its licensed links, or None if
            none is limited. The demands fit in it.
    """

    station: Ints
    efficiency: Floats
    price_ticks: Ints
    demand_hz: Ints
    base_price_ticks: int
    tie_breaks: Floats | None = None
    budget: Budget | None = None
    room_mbps: Floats | None = None

    @property
    def queue(self) -> Ints:
        """[K], the indices of the K drones that bid, in falling order of price.

        A tie goes to the smaller demand, and then by `tie_breaks`, or with none to the lower index.
        """
        return self._curve[0]

    @property
    def largest_demand_hz(self) -> int:
        """The largest demand of a drone that bids. It sets how full the band must be for a deal."""
        return self._curve[3]

    def bid(self, prices_ticks: Ints) -> Ints:
        r"""The truthful bid at each price: the demand of the drones that would pay more.

        $$b(P) = \sum_{n:\ a_n > \max(P,\ P_\text{base})} de_n$$

        This is the paper's (33), with the operator's base price $P_\text{base}$ as a floor.

        Args:
            prices_ticks: [K], the prices $P$, in millionths of a credit per MHz.

        Returns:
            [K], in whole hertz.
        """
        _, falling_prices, running_hz, _ = self._curve
        return running_hz[falling_prices.searchsorted(-prices_ticks)]

    def bid_at(self, price_ticks: int) -> int:
        """The same as `bid` for one price, and quicker.

        Args:
            price_ticks: The price, in millionths of a credit per MHz.

        Returns:
            Whole hertz.
        """
        _, falling_prices, running_hz, _ = self._curve
        return running_hz.item(bisect_left(falling_prices.data, -price_ticks))

    @cached_property
    def _curve(self) -> tuple[Ints, Ints, Ints, int]:
        falling = -self.price_ticks
        if self.tie_breaks is None:
            order = falling.argsort(kind="stable")
        else:
            order = np.lexsort((self.tie_breaks, self.demand_hz, falling))
        curve = _line_up(order, self.price_ticks, self.demand_hz, self.base_price_ticks)
        curve[0].setflags(write=False)
        return curve


@pure
def _line_up(
    order: Ints, price_ticks: Ints, demand_hz: Ints, base_price_ticks: int
) -> tuple[Ints, Ints, Ints, int]:
    """Of those that bid: the queue, its prices negated, its running demand from 0, the largest."""
    queue, falling = np.empty(len(order), np.int64), np.empty(len(order), np.int64)
    running_hz = np.empty(len(order) + 1, np.int64)
    running_hz[0] = count = largest_hz = 0
    for n in order:
        if demand_hz[n] > 0 and price_ticks[n] > base_price_ticks:
            queue[count], falling[count] = n, -price_ticks[n]
            running_hz[count + 1] = running_hz[count] + demand_hz[n]
            count, largest_hz = count + 1, max(largest_hz, demand_hz[n])
    return queue[:count], falling[:count], running_hz[: count + 1], largest_hz


def demand_book(
    channel: Channel, licensed_mbps: Floats, base_price_ticks: int, shaped: Demand | None = None
) -> DemandBook:
    r"""Match each drone to its strongest UAV station, and price the rate that it still lacks.

    A drone that asks for $R_n^\text{req}$ bit/s, gets $R_n^l$ on the licensed band, and has the
    efficiency $r_n^u$ on a shared band of $B^u$ hertz, wants

    $$de_n = \min\left(B^u,
    \left\lceil \frac{[R_n^\text{req} - R_n^l]^+}{r_n^u} \right\rceil\right)$$

    hertz, or none if $r_n^u = 0$. With a value of $v_n$ credits per Mbit/s it would pay up to
    $a_n = v_n r_n^u$ credits per MHz, rounded down to a tick.

    The demand is the paper's (30), and the whole is lines 2 to 13 of its Algorithm 2. The paper
    says only that $a_n$ is related to the efficiency, so the product is our choice. With equal
    values, it makes the most welfare the most throughput. A rate beyond the request is worth
    nothing.

    Args:
        channel: The operator's channel, as reported.
        licensed_mbps: [N], the rate that it expects for each drone on the licensed band.
        base_price_ticks: The least that it pays, in millionths of a credit per MHz.
        shaped: A strategy's own stations, prices or demands, in place of these.
    """
    given, drones = shaped or _AS_THE_PAPER, channel.drones
    station = given.station
    if station is None:
        station = match(channel.unlicensed_gains, channel.stations.unlicensed_psd_mw_per_mhz)
    efficiency = unlicensed_efficiency(channel, station)
    heard, price_ticks, hz = _pairs(
        station,
        efficiency,
        drones.value if given.price_per_mhz is None else given.price_per_mhz,
        given.price_per_mhz is None,
        drones.required_mbps,
        licensed_mbps,
        channel.unlicensed_hz,
    )
    if given.hz is not None:
        hz = np.minimum(given.hz, channel.unlicensed_hz) * (efficiency > 0)
    capped = channel.link.model != "shannon"
    tie_breaks = uniform(efficiency.shape, channel.seed, "ties") if capped else None
    return DemandBook(
        heard, efficiency, price_ticks, hz, base_price_ticks, tie_breaks, channel.budget
    )


@pure
def _pairs(
    station: Ints,
    efficiency: Floats,
    price: Floats,
    per_mbps: bool,
    required_mbps: Floats,
    licensed_mbps: Floats,
    band_hz: int,
) -> tuple[Ints, Ints, Ints]:
    """Each drone's station if it hears it, its a_n in ticks, and its de_n."""
    drones = len(station)
    heard, ticks, hz = (
        np.empty(drones, np.int64),
        np.empty(drones, np.int64),
        np.empty(drones, np.int64),
    )
    for n in range(drones):
        heard[n] = station[n] if efficiency[n] > 0 else NO_STATION
        per_mhz = price[n] * efficiency[n] if per_mbps else price[n]
        ticks[n] = min(np.floor(per_mhz * TICKS_PER_CREDIT), _HIGHEST_TICKS)
        hz[n] = _demand_hz(required_mbps[n] - licensed_mbps[n], efficiency[n], band_hz)
    return heard, ticks, hz


def within_backhaul(book: DemandBook, room_mbps: Floats) -> DemandBook:
    r"""Cut the demands to what each station's backhaul can still feed.

    Each station's room goes to its drones in falling order of price, until $\sum_n de_n r_n^u$ over
    them has used it up.

    Args:
        book: The demands with no limit.
        room_mbps: [M], what each backhaul has left beside its licensed links.
    """
    order = book.queue[book.station[book.queue].argsort(kind="stable")]
    station, efficiency = book.station[order], book.efficiency[order]
    wanted_bps = book.demand_hz[order] * efficiency
    ahead_bps = wanted_bps.cumsum() - wanted_bps
    ahead_bps -= ahead_bps[station.searchsorted(station)]
    left_bps = (room_mbps[station] * HZ_PER_MHZ - ahead_bps).clip(0)
    hz = book.demand_hz.copy()
    hz[order] = np.where(
        left_bps < wanted_bps, np.minimum(left_bps, wanted_bps) // efficiency, hz[order]
    )
    return replace(book, demand_hz=hz, room_mbps=room_mbps)


@inner()
def _demand_hz(shortfall_mbps: float, efficiency: float, band_hz: int) -> int:
    """Equation (30), rounded up to whole hertz and capped at the band."""
    needed = max(shortfall_mbps, 0.0) * HZ_PER_MHZ / efficiency
    return int(min(np.ceil(needed), band_hz)) if efficiency > 0 else 0


def split_award(book: DemandBook, award_hz: int, settings: StrategySettings) -> Ints:
    """Hand an award to the drones that bid, as the settings `split` and `surplus` say.

    Args:
        book: The operator's demand book.
        award_hz: What it won, in whole hertz.
        settings: The operator's settings.

    Returns:
        [N], each drone's whole hertz of the shared band. They add up to at most the award.
    """
    if settings.surplus == "idle":
        award_hz = min(award_hz, int(book.demand_hz[book.queue].sum()))
    hz = (bargain if settings.split == "bargaining" else best_first)(book, award_hz)
    return hz if book.room_mbps is None else _without_overflow(book, hz, book.room_mbps)


def _without_overflow(book: DemandBook, hz: Ints, room_mbps: Floats) -> Ints:
    """Spare hertz that a backhaul cannot fill would slow every link of their station."""
    needed, station = np.minimum(hz, book.demand_hz), book.station.clip(0)
    needed_mbps, spare_mbps = (
        np.bincount(station, each * book.efficiency, len(room_mbps)) / HZ_PER_MHZ
        for each in (needed, hz - needed)
    )
    share = share_fed((room_mbps - needed_mbps).clip(0), spare_mbps)
    fitted: Ints = needed + ((hz - needed) * share[station]).astype(np.int64)
    return fitted


def best_first(book: DemandBook, award_hz: int) -> Ints:
    r"""Fill the demands in falling order of price, the last in part. Returns [N], in hertz.

    For an award of $Q$ hertz this maximises $\sum_n a_n q_n$ under $0 \le q_n \le de_n$ and
    $\sum_n q_n \le Q$. Any surplus is then spread evenly over the drones that bid.
    """
    return _fill_in_turn(book.queue, book.demand_hz, award_hz)


@pure
def _fill_in_turn(queue: Ints, demand_hz: Ints, left_hz: int) -> Ints:
    """What the demands leave is spread evenly over the queue, with the odd hertz to its first."""
    hz = np.empty(len(demand_hz), np.int64)
    for n in range(len(hz)):
        hz[n] = 0
    for n in queue:
        hz[n] = min(left_hz, demand_hz[n])
        left_hz -= hz[n]
    each, odd = divmod(left_hz, max(len(queue), 1))
    for k in range(len(queue)):
        hz[queue[k]] += each + (k < odd)
    return hz


def bargain(book: DemandBook, award_hz: int) -> Ints:
    r"""Split an award by the Nash bargaining solution. Returns [N], in hertz.

    With the licensed rates as the point of disagreement, it maximises the product of the rates
    gained, $\prod_n q_n r_n^u$, over the drones that bid. Each efficiency $r_n^u$ is a constant
    factor, so

    $$q_n = \min(de_n,\ \lambda),$$

    at the level $\lambda$ that uses up the award. An award that covers every demand is split as
    `best_first` splits it.
    """
    order = book.queue[np.argsort(book.demand_hz[book.queue], kind="stable")]
    wanted = book.demand_hz[order]
    if award_hz >= wanted.sum():
        return best_first(book, award_hz)
    needed_to_fill = np.cumsum(wanted) + wanted * np.arange(len(wanted))[::-1]
    filled = int(np.searchsorted(needed_to_fill, award_hz, side="right"))
    rest_hz = award_hz - int(wanted[:filled].sum())
    hz = _fill_in_turn(order[filled:], np.zeros_like(book.demand_hz), rest_hz)
    hz[order[:filled]] = wanted[:filled]
    return hz
