"""The default reward."""

import numpy as np

from skyband.results.operator import OperatorResult
from skyband.scenario.operator import OperatorSettings
from skyband.units import BITS_PER_MBIT
from skyband.world.traffic import NO_TRAFFIC


def profit(own: OperatorResult) -> float:
    r"""What an operator's service was worth in one slot, less what it paid.

    $$\sum_n v_n S_n - \text{payment}$$

    Here $v_n$ is a drone's value, and $S_n$ the Mbit/s that it was served: its rate up to its
    request, or with `traffic`, the bits of the packets that came on time over the slot's length.
    The power of flight costs nothing. The environments' standard reward is this over a constant:
    what the operator's drones would be worth if all flew and were fully served.

    Args:
        own: The operator's part of a `SlotResult`.

    Returns:
        Credits.
    """
    drones = own.drones
    mbps = np.minimum(own.licensed_mbps + own.unlicensed_mbps, drones.required_mbps)
    if sent := own.delivery:
        delivered = (sent.on_time * sent.packet_bits)[: len(drones)] / (own.slot_s * BITS_PER_MBIT)
        mbps = np.where(sent.group[: len(drones)] == NO_TRAFFIC, mbps, delivered)
    return float(drones.value @ mbps) - own.award.payment


def fleet_worth(own: OperatorSettings) -> float:
    """The mean `profit` if all the scenario's drones flew and were served for free, or else 1."""
    worth = 0.0
    for group in own.groups().values():
        mbps = own.required_mbps if group.required_mbps is None else group.required_mbps
        if traffic := own.traffic_of(group):
            mbps = traffic.mean_mbps
        worth += group.drone_count * mbps * (own.value if group.value is None else group.value)
    return worth or 1.0
