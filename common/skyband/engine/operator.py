"""An operator's side of a slot, with no I/O: the licensed plan, the bids, the final plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from skyband.agents.actions import Decisions
from skyband.agents.agent import Agent
from skyband.engine.checked import checked_demand, checked_licensed, checked_targets
from skyband.errors import InputError
from skyband.licensed.algorithm1 import at_powers
from skyband.market.auction import Bids
from skyband.market.bidders import distorted
from skyband.market.book import demand_book, split_award, within_backhaul
from skyband.market.proxy import DemandCurve, holds_price_by_price, trace
from skyband.plugins.catalog import BIDDERS, PLACEMENTS, STRATEGIES, Catalog
from skyband.plugins.guard import guarded, whole_numbers
from skyband.plugins.loader import Loader
from skyband.radio.channel import Channel
from skyband.radio.plan import NO_STATION, LicensedPlan, Links, Plan
from skyband.radio.rates import equal_shares_hz, rates
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, Ints, to_ticks

IMPLEMENTATION = "skyband-python"

_UNDECIDED = Decisions()


class Operator:
    """An operator's settings and code. It keeps nothing from one slot to the next.

    A user's own function is handed a copy of the channel or the book, as it would be over gRPC.
    """

    def __init__(self, settings: StrategySettings, loader: Loader) -> None:
        self.settings = settings
        self._strategy = _load(STRATEGIES, settings.strategy, loader)
        self._ours = settings.strategy in STRATEGIES.builtin
        self._placement = _load(PLACEMENTS, settings.placement, loader)
        self.bidder = _load(BIDDERS, settings.bidding, loader)
        self.agent = Agent(settings.policy, settings, loader) if settings.policy else None

    def begin(self, channel: Channel, given: object = _UNDECIDED) -> "OperatorSlot":
        """Plan the licensed band, and get ready to bid.

        Args:
            channel: The slot's channel, as reported.
            given: A user's licensed plan, or the `Decisions` of an agent in training. It comes
                before what the policy decides, which comes before the other settings.
        """
        decided = self.agent.act(channel) if self.agent else _UNDECIDED
        if not isinstance(given, Decisions):
            return OperatorSlot(self, channel, given, decided, ours=False)
        if given is not _UNDECIDED:
            decided = given.over(decided) if self.agent else given
        psd = decided.psd_mw_per_mhz
        plan = self._plan_licensed(channel) if psd is None else self._plan_at(channel, psd)
        if decided.target_m is not None and isinstance(plan, LicensedPlan):
            plan = replace(plan, target_m=None)
        return OperatorSlot(self, channel, plan, decided, self._ours)

    def _plan_at(self, channel: Channel, psd: Floats) -> Any:
        """The strategy is told that these are the highest PSDs, and they are kept."""
        if self.settings.strategy == "algorithm1":
            return at_powers(channel, self.settings, psd)
        capped = replace(channel, stations=replace(channel.stations, max_psd_mw_per_mhz=psd))
        plan = self._plan_licensed(capped)
        return replace(plan, psd_mw_per_mhz=psd) if isinstance(plan, LicensedPlan) else plan

    def _plan_licensed(self, channel: Channel) -> Any:
        """What its strategy returns, unchecked."""
        return self._strategy(channel if self._ours else channel.detached(), self.settings)

    def place(self, channel: Channel) -> Any:
        """What its placement returns, unchecked."""
        ours = self.settings.placement in PLACEMENTS.builtin
        return self._placement(channel if ours else channel.detached(), self.settings)


class OperatorSlot:
    """From a licensed plan on, it answers any price and any award.

    A user's own plan is checked before anything is built on it. The oracle checks `ours` later.
    """

    def __init__(
        self, operator: Operator, channel: Channel, plan: Any, decided: Decisions, ours: bool
    ) -> None:
        self._operator = operator
        plan = plan if ours else checked_licensed(channel, plan)
        hz = equal_shares_hz(channel.licensed_hz, plan.station) if plan.hz is None else plan.hz
        self._psd, self._memory = plan.psd_mw_per_mhz, plan.memory
        self._licensed = Links(plan.station, hz)
        target_m = decided.target_m if plan.target_m is None else plan.target_m
        if target_m is None and channel.station_speed_mps:
            target_m = operator.place(channel)
        self._target_m = checked_targets(channel, target_m)
        expected = rates(channel, self._psd, self._licensed)
        base_price = to_ticks(operator.settings.base_price)
        shaped = checked_demand(channel, plan.demand)
        self.book = demand_book(channel, expected.licensed_mbps, base_price, shaped)
        if expected.offered_mbps is not None:
            room_mbps = (channel.stations.backhaul_mbps - expected.offered_mbps).clip(0)
            self.book = within_backhaul(self.book, room_mbps)
        settings = operator.settings
        self._truthful = settings.bidding == "truthful" and not decided.bid_factors
        if decided.bid_factors:
            self._bids = distorted(self.book, *decided.bid_factors)
        else:
            handed = self.book if settings.bidding in BIDDERS.builtin else self.book.detached()
            self._bids = lambda prices: operator.bidder(handed, prices, settings)
        self._owes_curve = settings.proxy

    def bid(self, prices_ticks: list[int]) -> Bids:
        """Its answer to one round's prices, which are in millionths of a credit per MHz.

        Under `proxy`, its first answer carries its whole curve.
        """
        if len(prices_ticks) == 1 and self._truthful:
            hz = [self.book.bid_at(prices_ticks[0])]
        else:
            hz = self._hz_at(np.array(prices_ticks, np.int64)).tolist()
        return Bids(hz, self.book.largest_demand_hz, self._curve() if self._owes_curve else None)

    def _hz_at(self, prices_ticks: Ints) -> Ints:
        prices_ticks.flags.writeable = False
        return whole_numbers("bids", self._bids(prices_ticks)).ravel()

    def _curve(self) -> DemandCurve | None:
        self._owes_curve = False
        try:
            curve = trace(self._hz_at, self.book.price_ticks[self.book.queue])
            ours = self._operator.settings.bidding in BIDDERS.builtin
            return curve if curve and (ours or holds_price_by_price(curve, self._hz_at)) else None
        except InputError:  # a user's rule may fail at a price that no round will name
            return None

    def plan(self, award_hz: int) -> Plan:
        """Its whole plan for the slot, with an award of so many hertz split among its drones."""
        hz = split_award(self.book, award_hz, self._operator.settings)
        unlicensed = Links(np.where(hz > 0, self.book.station, NO_STATION), hz)
        return Plan(self._psd, self._licensed, unlicensed, self._memory, self._target_m)


def _load(catalog: Catalog, name: str, loader: Loader) -> Callable[..., Any]:
    if name in catalog.builtin:
        return catalog[name]
    return guarded(loader[catalog.reference(name)], f"the {catalog.kind}")
