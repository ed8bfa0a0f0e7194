"""The packets that wait for an operator's drones."""

from dataclasses import dataclass

import numpy as np

from skyband.readonly import ReadOnlyArrays
from skyband.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Queues(ReadOnlyArrays):
    r"""The queues of N drones at a slot's start, with that slot's arrivals.

    Packets that arrived for one drone in one slot are a batch. The K batches are in the order of
    their drones, and each drone's oldest comes first.

    A queue is first in, first out. Its drone's `required_mbps` is the least constant rate that
    meets every deadline, $\max_k U_k / t_k$ over its batches, where $U_k$ is `unsent_bits` and
    $t_k$ is `left_s`.

    Attributes:
        packet_bits: [N], the size of each drone's packets; 0 for a drone with no `traffic`.
        deadline_s: [N], how long one may wait.
        mean_mbps: [N], the rate at which they arrive in the long run.
        sent_bits: [N], what has been sent of the first packet.
        drone: [K], each batch's drone, as an index.
        packets: [K], how many it has left.
        waited_slots: [K], how long it has waited; 0 if it has just arrived.
    """

    packet_bits: Ints
    deadline_s: Floats
    mean_mbps: Floats
    sent_bits: Floats
    drone: Ints
    packets: Ints
    waited_slots: Ints

    def left_s(self, slot_s: float) -> Floats:
        """The time from the slot's start until each batch is dropped.

        Args:
            slot_s: The length of a slot, as in `channel.slot_s`.

        Returns:
            [K], in seconds.
        """
        return self.deadline_s[self.drone] - self.waited_slots * slot_s

    def unsent_bits(self) -> Floats:
        """[K], what remains to be sent of each batch and of those ahead of it in its queue."""
        running = np.cumsum(self.packets)
        before = (running - self.packets)[self.drone.searchsorted(self.drone)]
        bits: Floats = (running - before) * self.packet_bits[self.drone] - self.sent_bits[
            self.drone
        ]
        return bits

    def largest(self, figures: Floats) -> Floats:
        """Each drone's largest of a figure that is given by batch.

        Args:
            figures: [K], one for each batch.

        Returns:
            [N], in the same unit, and never under 0. It is 0 for a drone with no batch.
        """
        most = np.zeros(len(self.packet_bits))
        np.maximum.at(most, self.drone, figures)
        return most
