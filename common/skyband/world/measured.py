"""Gains from a user's file, in place of the channel model."""

import numpy as np

from skyband.propagation.fading import fade
from skyband.propagation.gains import on_unlicensed
from skyband.radio.channel import Stations
from skyband.readers.sources import GainFile, loaded
from skyband.scenario.channel import ChannelSettings
from skyband.scenario.gain_ids import match_ids
from skyband.scenario.operator import OperatorSettings
from skyband.units import Floats
from skyband.world.drones import Flying


class MeasuredGains:
    """A file's gains, matched to an operator's stations and drones by their ids."""

    def __init__(self, source: GainFile, own: OperatorSettings) -> None:
        data, drones = loaded(source.data), own.drone_ids()
        rows = match_ids("station", own.macro_ids() + own.uav_ids(), data.stations, data.shape[2])
        columns = match_ids("drone", drones, data.drones, data.shape[3])
        self._gains = data.unpack()[:, :, rows]
        self._columns = dict(zip(drones, columns, strict=True))
        self._fades, self._macros = source.fading, len(own.macro_ids())

    def gains(
        self,
        settings: ChannelSettings,
        slot: int,
        stations: Stations,
        drones: Flying,
        *key: int | str,
    ) -> tuple[Floats, Floats]:
        """The licensed and the unlicensed gains, each [M, N]. A file of one slot holds for all."""
        now = self._gains[:, min(slot, self._gains.shape[1] - 1)]
        licensed, *given = now.take([self._columns[id_] for id_ in drones.ids], axis=2)
        if given:
            unlicensed = given[0] * stations.is_uav[:, None]
        else:
            unlicensed = on_unlicensed(settings, self._macros, licensed)
        if self._fades:
            licensed, unlicensed = np.ascontiguousarray(licensed), np.ascontiguousarray(unlicensed)
            for band, gains in (("licensed", licensed), ("unlicensed", unlicensed)):
                fade(gains, settings, settings.fading_mean or 1.0, drones.draws, (*key, band))
        return licensed, unlicensed
