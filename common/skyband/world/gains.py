"""One operator's gains in any slot: the true ones, and those that its drones report."""

import numpy as np
from numpy.typing import NDArray

from skyband.propagation.draws import keyed_normal, keys_of, mix
from skyband.propagation.fading import deviation_db
from skyband.propagation.gains import draw_gains
from skyband.propagation.macro import MacroLoss
from skyband.radio.channel import Channel, Reports, Stations
from skyband.scenario.channel import ChannelSettings
from skyband.scenario.schema import Scenario
from skyband.units import Floats, Ints, to_slots
from skyband.world.drones import Fleet, Flying
from skyband.world.measured import MeasuredGains
from skyband.world.stations import Network


class Gains:
    """Its methods give the licensed and the unlicensed gains, each [M, N]."""

    def __init__(self, scenario: Scenario, operator: str, network: Network, fleet: Fleet) -> None:
        own, settings = scenario.operator(operator), scenario.channel
        self._key = (scenario.seed, operator)
        self._network, self._fleet, self._settings = network, fleet, settings
        self._measured = MeasuredGains(own.gains, own) if own.gains else None
        self._macro = MacroLoss(settings, own, *self._key, phones=own.has_ground)
        self.reports = Reports(
            fading=settings.reports.fading,
            delay_slots=to_slots(settings.reports.delay_s, scenario.slot_s),
            error_db=settings.reports.error_db,
            fading_db=0.0 if own.gains and not own.gains.fading else deviation_db(settings),
        )
        self._as_reported = settings
        if not self.reports.fading:
            self._as_reported = settings.model_copy(update={"fading": "none"})
        self._station_keys = mix(keys_of(network.first.ids))[:, None]

    def true(self, slot: int, stations: Stations, drones: Flying) -> tuple[Floats, Floats]:
        """From the channel model, or from the operator's gains file."""
        return self._draw(self._settings, slot, stations, drones)

    def reported(self, channel: Channel, flown_m: Floats) -> tuple[Floats, Floats]:
        """An old report is drawn again as it was, so that the state need hold no gains."""
        slot, present = channel.slot, self._fleet.present(channel.slot)
        gains = np.empty((2, *channel.licensed_gains.shape))
        ages = self._ages(slot, present)
        for age in np.unique(ages[present]).tolist():
            chosen = present & (ages == age)
            stations = self._network.at(slot, flown_m, age)
            gains[:, :, chosen[present]] = self._draw(
                self._as_reported, slot - age, stations, self._fleet.at(slot - age, chosen)
            )
        if error_db := self.reports.error_db:
            links = self._station_keys + self._fleet.keys[present]
            for band, own in zip(("licensed", "unlicensed"), gains, strict=True):
                own *= 10 ** (error_db / 10 * keyed_normal(links, *self._key, "error", slot, band))
        return gains[0], gains[1]

    def _ages(self, slot: int, present: NDArray[np.bool_]) -> Ints:
        """The age in slots of each row's report. None is from before its drone last appeared."""
        oldest = min(self.reports.delay_slots, slot)
        if self._fleet.steady:
            return np.full(len(present), oldest)
        ages, there = np.zeros(len(present), np.int64), present
        for age in range(1, oldest + 1):
            there = there & self._fleet.present(slot - age)
            ages += there
        return ages

    def _draw(
        self, settings: ChannelSettings, slot: int, stations: Stations, drones: Flying
    ) -> tuple[Floats, Floats]:
        key = (*self._key, "fading", slot)
        if self._measured:
            licensed, unlicensed = self._measured.gains(settings, slot, stations, drones, *key)
        else:
            users = drones.position_m, drones.footing, drones.draws
            licensed, unlicensed = draw_gains(
                settings, self._macro, stations.position_m, *users, *key
            )
        if drones.footing:
            unlicensed[:, drones.footing.ground] = 0
        return licensed, unlicensed
