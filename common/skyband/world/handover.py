"""Which licensed station each drone last had, and what a change of it costs."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

import numpy as np

from skyband.compiled import pure
from skyband.radio.channel import Channel
from skyband.radio.plan import NO_STATION
from skyband.radio.rates import hands_over
from skyband.readonly import PlainData, nothing, quick
from skyband.units import TOLERANCE, Floats, Ints
from skyband.world.ids import places

PING_PONG_S = 1.0

_in_order = lru_cache(maxsize=64)(np.arange)


class Move(IntEnum):
    """What a drone did in a slot.

    Attributes:
        STAYED: It kept its licensed station, got its first, or had none.
        HANDOVER: Its licensed station differs from the last that it had.
        PING_PONG: A handover back to the station that it left in its last one, within 1 s of that.
    """

    STAYED = 0
    HANDOVER = 1
    PING_PONG = 2


@quick
@dataclass(frozen=True, eq=False)
class Attachments(PlainData):
    """Each of the D drones that an operator has had, present or not, with its last stations.

    Attributes:
        ids: The drones.
        station: [D], the licensed station that each last had, as an index, or −1.
        left_station: [D], the one that it left in its last handover, or −1.
        handover_slot: [D], the slot of that handover, or 0.
    """

    ids: tuple[str, ...] = ()
    station: Ints = nothing(np.int64)
    left_station: Ints = nothing(np.int64)
    handover_slot: Ints = nothing(np.int64)

    @classmethod
    def at(cls, ids: tuple[str, ...], station: Ints) -> "Attachments":
        """With no handover behind them."""
        return cls(ids, station, np.full(len(ids), NO_STATION), np.zeros(len(ids), np.int64))

    def recall(
        self, ids: tuple[str, ...], slot: int, slot_s: float, handover_s: float
    ) -> tuple[Ints, Floats]:
        """Some drones' last stations, and the seconds that remain of their pauses.

        A handover in slot $k_0$ pauses the licensed link for $H$ = `handover_s` from that slot's
        start. With slots of length $T$, what remains at the start of slot $k$ is
        $[H - (k - k_0) T]^+$.
        """
        known, rows = self._with(ids)
        if not handover_s:
            return known.station[rows], np.zeros(len(ids))
        pause_s = handover_s - (slot - known.handover_slot[rows]) * slot_s
        paused = (known.left_station[rows] != NO_STATION) & (pause_s > 1e-12 * handover_s)
        return known.station[rows], np.where(paused, pause_s, 0.0)

    def advance(self, channel: Channel, station: Ints) -> tuple["Attachments", Ints]:
        """After a slot in which its drones had these stations, with each drone's `Move`."""
        known, rows = self._with(channel.drones.ids)
        since = math.ceil(channel.slot - PING_PONG_S / channel.slot_s * (1 + TOLERANCE))
        last, left, when, moves = _moved(
            known.station,
            known.left_station,
            known.handover_slot,
            rows,
            station,
            channel.slot,
            since,
        )
        return Attachments(known.ids, last, left, when), moves

    def _with(self, ids: tuple[str, ...]) -> tuple["Attachments", Ints]:
        """With a row for each of those drones, and their rows."""
        if ids == self.ids:
            return self, _in_order(len(ids))
        everyone = tuple(dict.fromkeys([*self.ids, *ids]))
        none = np.full(len(everyone) - len(self.ids), NO_STATION)
        grown = Attachments(
            everyone,
            np.append(self.station, none),
            np.append(self.left_station, none),
            np.append(self.handover_slot, np.zeros_like(none)),
        )
        return grown, places(ids, everyone)


@pure
def _moved(
    last: Ints, left: Ints, when: Ints, rows: Ints, station: Ints, slot: int, since: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """The columns of `Attachments` once the drones of `rows` have had these stations."""
    last, left, when = last.copy(), left.copy(), when.copy()
    moves = np.empty(len(rows), np.int64)
    for n in range(len(rows)):
        k, moves[n] = rows[n], Move.STAYED.value
        if hands_over(last[k], station[n]):
            returns = when[k] >= since and station[n] == left[k]
            moves[n] = Move.PING_PONG.value if returns else Move.HANDOVER.value
            left[k], when[k] = last[k], slot
        if station[n] != NO_STATION:
            last[k] = station[n]
    return last, left, when, moves
