"""An operator's packets from slot to slot: arrivals join the queues, and a plan drains them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skyband.radio.channel import Channel, Drones
from skyband.radio.queues import Queues
from skyband.readonly import PlainData, ReadOnlyArrays, nothing
from skyband.scenario.schema import Scenario
from skyband.scenario.traffic import HIGHEST_MBPS
from skyband.units import BITS_PER_MBIT, Floats, Ints
from skyband.world.arrivals import Arrivals
from skyband.world.drain import drain
from skyband.world.drones import Fleet
from skyband.world.ids import ABSENT, places

NO_TRAFFIC = -1
ADDED = "(added)"
"""The group of the drones that changes add. No group of a scenario can have this name."""


@dataclass(frozen=True, eq=False)
class Backlog(PlainData):
    """The packets that a slot left waiting, laid out as in `Queues`.

    Attributes:
        ids: That slot's N drones, or none if the operator has no traffic.
        sent_bits: [N], what has been sent of each drone's first packet.
        drone: [K], each batch's drone, as an index into `ids`.
        packets: [K], how many it has left.
        waited_slots: [K], how long it has waited by now.
    """

    ids: tuple[str, ...] = ()
    sent_bits: Floats = nothing(np.float64)
    drone: Ints = nothing(np.int64)
    packets: Ints = nothing(np.int64)
    waited_slots: Ints = nothing(np.int64)


@dataclass(frozen=True, eq=False)
class Delivery(ReadOnlyArrays):
    """What became of an operator's packets in one slot.

    Its R rows are the slot's drones, and then those that `departed` with packets still waiting.
    Such packets are late.

    Attributes:
        groups: The names of the groups that have traffic.
        departed: The ids of the last rows.
        group: [R], each row's group, as an index, or −1 for a drone with no traffic.
        packet_bits: [R], the size of its packets.
        arrived: [R], in packets, as are the next three.
        on_time: [R], delivered.
        late: [R], dropped.
        queued: [R], waiting at the slot's end, whole or in part.
        delay_s: The delay of each delivered packet, row after row.
        ground: [R], true for a phone.
    """

    groups: tuple[str, ...]
    departed: tuple[str, ...]
    group: Ints
    packet_bits: Ints
    arrived: Ints
    on_time: Ints
    late: Ints
    queued: Ints
    delay_s: Floats
    ground: NDArray[np.bool_]


class Queueing:
    """One operator's queues. It holds no packets itself: they are in the state's `Backlog`."""

    def __init__(self, scenario: Scenario, operator: str, fleet: Fleet) -> None:
        own, self._fleet, self._slot_s = scenario.operator(operator), fleet, scenario.slot_s
        groups = {
            name: (traffic, fleet.groups[name])
            for name, group in own.groups().items()
            if (traffic := own.traffic_of(group))
        }
        if own.traffic:
            groups[ADDED] = own.traffic, fleet.added
        self._names = tuple(groups)
        self._group = np.full(len(fleet.ids), NO_TRAFFIC)
        self._packet_bits = np.zeros(len(fleet.ids), np.int64)
        self._deadline_s, self._mean_mbps = np.zeros((2, len(fleet.ids)))
        for index, (traffic, rows) in enumerate(groups.values()):
            self._group[rows], self._packet_bits[rows] = index, 8 * traffic.bytes
            self._deadline_s[rows], self._mean_mbps[rows] = traffic.deadline_s, traffic.mean_mbps
        key = scenario.seed, operator, "arrivals"
        self._arrivals = Arrivals(list(groups.values()), fleet.keys, scenario.slot_s, *key)

    def knows(self, backlog: Backlog) -> bool:
        """Whether every drone with packets there has traffic here, and none has sent too much."""
        rows = places(backlog.ids, self._fleet.ids)[backlog.drone]
        if (rows == ABSENT).any():
            return False
        return bool((self._packet_bits[rows] > backlog.sent_bits[backlog.drone]).all())

    def admit(
        self, slot: int, drones: Drones, present: NDArray[np.bool_], backlog: Backlog
    ) -> tuple[Queues, Drones]:
        """The queues with a slot's arrivals, and the drones with what they then ask for."""
        now = places(backlog.ids, drones.ids)
        sent_bits = np.zeros(len(drones))
        sent_bits[now[now != ABSENT]] = backlog.sent_bits[now != ABSENT]
        arrived = self._arrivals.at(slot)[present]
        old = np.stack([now[backlog.drone], backlog.packets, backlog.waited_slots])
        new = np.stack([np.arange(len(drones)), arrived, np.zeros_like(arrived)])
        batches = np.hstack([old[:, old[0] != ABSENT], new[:, arrived > 0]])
        queues = Queues(
            self._packet_bits[present],
            self._deadline_s[present],
            self._mean_mbps[present],
            sent_bits,
            *batches.take(batches[0].argsort(kind="stable"), axis=1),
        )
        unsent = queues.unsent_bits()
        least_mbps = (
            queues.largest(unsent / queues.left_s(self._slot_s).clip(1e-30)) / BITS_PER_MBIT
        )
        required = np.where(
            queues.packet_bits, least_mbps.clip(0, HIGHEST_MBPS), drones.required_mbps
        )
        return queues, replace(drones, required_mbps=required, backlog_bits=queues.largest(unsent))

    def serve(
        self,
        channel: Channel,
        before: Backlog,
        licensed: Floats,
        unlicensed: Floats,
        paused_s: Floats,
    ) -> tuple[Backlog, Delivery]:
        """Drain the channel's queues at these rates, in Mbit/s. `before` is what they came from."""
        queues, ids = channel.queues, channel.drones.ids
        assert queues is not None
        on_time, late, sent_bits, delay_s = drain(
            queues, self._slot_s, licensed, unlicensed, paused_s
        )
        left = queues.packets - on_time - late
        waits = left > 0
        after = Backlog(
            ids, sent_bits, queues.drone[waits], left[waits], queues.waited_slots[waits] + 1
        )
        waiting = _by_drone(before.drone, before.packets, len(before.ids))
        gone = np.flatnonzero((places(before.ids, ids) == ABSENT) & (waiting > 0))
        departed = tuple(before.ids[n] for n in gone)
        rows = places(ids + departed, self._fleet.ids)

        def by_row(packets: Ints) -> Ints:
            return _by_drone(queues.drone, packets, len(rows))

        delivery = Delivery(
            groups=self._names,
            departed=departed,
            group=self._group[rows],
            packet_bits=self._packet_bits[rows],
            arrived=by_row(queues.packets * (queues.waited_slots == 0)),
            on_time=by_row(on_time),
            late=np.append(by_row(late)[: len(ids)], waiting[gone]),
            queued=by_row(left),
            delay_s=delay_s,
            ground=self._fleet.ground[rows],
        )
        return after, delivery


def _by_drone(drone: Ints, packets: Ints, drones: int) -> Ints:
    return np.bincount(drone, packets, drones).astype(np.int64)
