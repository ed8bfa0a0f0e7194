"""An operator's world: its channel in a slot, and the state that a plan leaves behind.

Both are pure functions of the scenario, the slot and the operator's state.
"""

from dataclasses import dataclass, replace

import numpy as np

from skyband.propagation.draws import derive_seed
from skyband.radio.channel import Budget, Channel, Drones
from skyband.radio.link import LinkCurve
from skyband.radio.plan import Plan
from skyband.radio.rates import Rates, paused_s, rates
from skyband.readonly import quick
from skyband.scenario.link import KEYS_OF_MODEL, LinkSettings
from skyband.scenario.schema import Scenario
from skyband.units import HZ_PER_MHZ, Floats, Ints, from_db, to_hz
from skyband.world.drones import Fleet
from skyband.world.gains import Gains
from skyband.world.mobility import Area
from skyband.world.state import OperatorState
from skyband.world.stations import Network
from skyband.world.traffic import Delivery, Queueing
from skyband.world.wifi import Exposure, Neighbours

_AT_FIRST = OperatorState()


@quick
@dataclass(frozen=True, eq=False)
class Service:
    """What a plan achieved, for M stations and N drones.

    Attributes:
        rates: What its links could carry.
        moves: [N], each drone's `Move`.
        power_w: [M], each station's power of flight; 0 for a macro station.
        delivery: What became of the packets, or None with no traffic.
        exposure: What it did to Wi-Fi, or None with no access points.
    """

    rates: Rates
    moves: Ints
    power_w: Floats
    delivery: Delivery | None
    exposure: Exposure | None


class World:
    """One operator's stations, drones and surroundings, in any slot of a scenario."""

    def __init__(self, scenario: Scenario, operator: str) -> None:
        self._scenario = scenario
        self._settings = scenario.operator(operator)
        self._key = (scenario.seed, operator)
        self._area = Area.of(scenario, operator)
        self._network = Network(scenario, operator, self._area)
        self._fleet = Fleet(scenario, operator, self._area)
        self._gains = Gains(scenario, operator, self._network, self._fleet)
        self.stations_move = self._network.moves
        self._wifi = None
        if scenario.wifi.access_points:
            self._wifi = Neighbours(scenario, operator, self._area)
        self._link = _curve(scenario.link)
        self._noise_mw_per_mhz = from_db(scenario.channel.noise_dbm_per_hz) * HZ_PER_MHZ
        self._bands_hz = to_hz(self._settings.licensed_mhz), to_hz(scenario.auction.band_mhz)
        self._queueing = None
        if self._settings.has_traffic:
            self._queueing = Queueing(scenario, operator, self._fleet)

    def channel(self, slot: int, state: OperatorState = _AT_FIRST) -> Channel:
        """With the true gains, and the slot's arrivals in the queues."""
        scenario, own = self._scenario, self._settings
        stations, present = self._network.at(slot, state.flown_m), self._fleet.present(slot)
        flying = ids, position_m, required, value, *_ = self._fleet.at(slot, present)
        licensed, unlicensed = self._gains.true(slot, stations, flying)
        last, pause_s = state.attachments.recall(ids, slot, scenario.slot_s, own.handover_s)
        ground = self._fleet.ground[present]
        drones = Drones(ids, position_m, required, value, last, pause_s, np.zeros(len(ids)), ground)
        queues = None
        if self._queueing:
            queues, drones = self._queueing.admit(slot, drones, present, state.backlog)
        return Channel(
            stations=self._wifi.protect(stations) if self._wifi else stations,
            drones=drones,
            licensed_gains=licensed,
            unlicensed_gains=unlicensed,
            noise_mw_per_mhz=self._noise_mw_per_mhz,
            licensed_hz=self._bands_hz[0],
            unlicensed_hz=self._bands_hz[1],
            floor_mbps=scenario.floor_mbps,
            seed=derive_seed(*self._key, "strategy", slot),
            memory=state.memory,
            slot=slot,
            slot_s=scenario.slot_s,
            link=self._link,
            reports=self._gains.reports,
            queues=queues,
            handover_s=own.handover_s,
            station_speed_mps=own.station_speed_mps,
            volume_m=self._area.bounds_m,
            interference=scenario.channel.interference,
            wifi=self._wifi.protection if self._wifi else None,
            budget=self.budget(slot, state),
        )

    def budget(self, slot: int, state: OperatorState) -> Budget | None:
        """The credits in a slot, with its income, or None if they are unlimited."""
        if not (given := self._settings.budget):
            return None
        slots, income = self._scenario.slots, given.income_per_s * self._scenario.slot_s
        before = given.credits if state.balance is None else state.balance
        return Budget(before + income, given.credits, income, slots, max(slots - slot, 1))

    def reported(self, channel: Channel, state: OperatorState) -> Channel:
        """A true channel as its operator sees it."""
        if channel.reports.exact:
            return channel
        licensed, unlicensed = self._gains.reported(channel, state.flown_m)
        return replace(channel, licensed_gains=licensed, unlicensed_gains=unlicensed)

    def play(
        self, channel: Channel, state: OperatorState, plan: Plan, payment: float
    ) -> tuple[Service, OperatorState]:
        """Score a plan: its rates, handovers and queues. Then fly the stations, and pay.

        Args:
            channel: The slot's true channel.
            state: The operator's state before the slot.
            plan: Its plan, which has been checked.
            payment: What its award costs, in credits.

        Returns:
            What the plan achieved, and the state after the slot.
        """
        carried = rates(channel, plan.psd_mw_per_mhz, plan.licensed, plan.unlicensed)
        attachments, moves = state.attachments.advance(channel, plan.licensed.station)
        backlog, delivery = state.backlog, None
        if self._queueing:
            pause_s = paused_s(channel, plan.licensed.station)
            backlog, delivery = self._queueing.serve(
                channel, backlog, carried.licensed_mbps, carried.unlicensed_mbps, pause_s
            )
        flown_m, power_w = self._network.advance(channel.slot, state.flown_m, plan.target_m)
        exposure = self._wifi.exposure(channel.stations, plan.unlicensed) if self._wifi else None
        balance = channel.budget.balance - payment if channel.budget else None
        service = Service(carried, moves, power_w, delivery, exposure)
        return service, OperatorState(plan.memory, attachments, backlog, flown_m, balance)

    def fits(self, state: OperatorState) -> bool:
        """Whether a state, perhaps of another scenario, has only this one's stations and queues."""
        stations = len(self._network.first)
        return (
            state.attachments.station.max(initial=0) < stations
            and (not len(state.flown_m) or state.flown_m.shape[1] == stations)
            and (
                self._queueing.knows(state.backlog)
                if self._queueing
                else not len(state.backlog.drone)
            )
        )


def _curve(settings: LinkSettings) -> LinkCurve:
    if settings.model == "table":
        return LinkCurve("table", steps=tuple((db, bps) for db, bps in sorted(settings.steps)))
    keys = KEYS_OF_MODEL.get(settings.model, ())
    return LinkCurve(settings.model, **{key: getattr(settings, key) for key in keys})
