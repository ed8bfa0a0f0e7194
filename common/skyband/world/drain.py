"""Sending queued packets for one slot: first in, first out, as a fluid."""

import numpy as np

from skyband.compiled import compiled
from skyband.radio.queues import Queues
from skyband.units import BITS_PER_MBIT, TOLERANCE, Floats, Ints


def drain(
    queues: Queues, slot_s: float, licensed_mbps: Floats, unlicensed_mbps: Floats, paused_s: Floats
) -> tuple[Ints, Ints, Floats, Floats]:
    r"""Send each queue's packets for one slot, the oldest first.

    In a slot of length $T$, a drone has the mean rates $R^l$ and $R^u$, and its licensed link
    pauses for the first $\tau$ seconds. By the time $t$ its links have carried

    $$C(t) = R^u t + R^l \frac{T}{T - \tau} [t - \tau]^+$$

    bits. A packet is delivered at the instant of its last bit. If its deadline passes first, it is
    dropped whole and is late, and the bits that were spent on it are lost. A millionth is allowed
    for rounding. There are no headers, errors or retransmissions. The paper has no queues.

    Args:
        queues: Of N drones, in K batches.
        slot_s: $T$.
        licensed_mbps: [N], $R^l$, which already allows for the pause.
        unlicensed_mbps: [N], $R^u$.
        paused_s: [N], $\tau$.

    Returns:
        Four arrays. The packets delivered, [K], and those late, [K]. The bits that have been sent
            of each drone's first packet, [N]. The delay in seconds of each delivered packet, in the
            batches' order.
    """
    awake = np.divide(
        slot_s, slot_s - paused_s, out=np.zeros(len(paused_s)), where=paused_s < slot_s
    )
    early_bps = unlicensed_mbps * BITS_PER_MBIT
    links = np.column_stack(
        [paused_s, early_bps, early_bps + licensed_mbps * awake * BITS_PER_MBIT]
    )
    on_time, late = np.zeros((2, len(queues.drone)), np.int64)
    sent_bits, delay_s = queues.sent_bits.copy(), np.empty(queues.packets.sum())
    sizes = queues.packet_bits[queues.drone]
    batches = np.column_stack([queues.drone, queues.packets, sizes, queues.waited_slots])
    _send(batches, queues.left_s(slot_s), links, slot_s, sent_bits, on_time, late, delay_s)
    return on_time, late, sent_bits, delay_s[: on_time.sum()].copy()


@compiled
def _send(
    batches: Ints,
    left_s: Floats,
    links: Floats,
    slot_s: float,
    sent_bits: Floats,
    on_time: Ints,
    late: Ints,
    delay_s: Floats,
) -> None:
    """`used` counts the bits that a drone's link has carried since the slot began."""
    previous, delivered, used, blocked = -1, 0, 0.0, False
    for k in range(len(batches)):
        n, packets, size, waited = batches[k, 0], batches[k, 1], batches[k, 2], batches[k, 3]
        if n != previous:
            previous, used, blocked = n, 0.0, False
        if blocked:
            continue
        paused_s, early_bps, full_bps = links[n, 0], links[n, 1], links[n, 2]
        end_s = max(min(left_s[k], slot_s), 0.0)
        carried = early_bps * min(end_s, paused_s) + full_bps * max(end_s - paused_s, 0.0)
        while on_time[k] < packets and used + size - sent_bits[n] <= carried * (1 + TOLERANCE):
            used, sent_bits[n] = used + size - sent_bits[n], 0.0
            if used <= early_bps * paused_s:
                at_s = used / early_bps
            else:
                at_s = paused_s + (used - early_bps * paused_s) / full_bps
            delay_s[delivered] = waited * slot_s + min(at_s, end_s)
            on_time[k] += 1
            delivered += 1
        if on_time[k] < packets:
            if left_s[k] <= slot_s * (1 + TOLERANCE):
                late[k], sent_bits[n], used = packets - on_time[k], 0.0, max(used, carried)
            else:
                sent_bits[n] += max(carried - used, 0.0)
                blocked = True
