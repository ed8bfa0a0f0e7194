"""How many packets arrive for each drone in a slot. It depends on the seed, the id and the slot."""

import math

import numpy as np

from skyband.propagation.draws import Keys, keyed_uniform
from skyband.scenario.traffic import Traffic
from skyband.units import Floats, Ints


class Arrivals:
    r"""The packets for every row of a fleet, in slots of length $T$, at a mean period of $\tau$.

    Under `periodic`, a drone with the random phase $\phi$ in (0, 1) gets

    $$\lfloor (k + 1) T / \tau + \phi \rfloor - \lfloor k T / \tau + \phi \rfloor$$

    packets in slot $k$. Under `poisson` the count is Poisson, with the mean $T / \tau$. A packet
    that falls due during a slot arrives at its start, so delays leave out the wait for a slot.
    """

    def __init__(
        self, groups: list[tuple[Traffic, slice]], keys: Keys, slot_s: float, *key: int | str
    ) -> None:
        self._keys, self._key = keys, key
        self._phase = keyed_uniform(keys, *key, "phase")
        self._per_slot = np.zeros(len(keys))
        self._poisson = []
        for traffic, rows in groups:
            if traffic.model == "periodic":
                self._per_slot[rows] = slot_s / traffic.period_s
            elif rows.stop > rows.start:
                self._poisson.append((rows, *_poisson_table(slot_s / traffic.period_s)))

    def at(self, slot: int) -> Ints:
        """The number of packets for each row in one slot."""
        before, after = (np.floor(n * self._per_slot + self._phase) for n in (slot, slot + 1))
        packets: Ints = (after - before).astype(np.int64)
        if self._poisson:
            draws = keyed_uniform(self._keys, *self._key, slot)
            for rows, fewest, chances in self._poisson:
                packets[rows] = fewest + chances.searchsorted(draws[rows])
        return packets


def _poisson_table(mean: float) -> tuple[int, Floats]:
    """The fewest packets that can be drawn, and the distribution function from there on."""
    reach = 10 * math.sqrt(mean) + 20
    counts = range(max(int(mean - reach), 0), int(mean + reach))
    logs = np.array([n * math.log(mean) - math.lgamma(n + 1) for n in counts])
    running = np.cumsum(np.exp(logs - logs.max()))
    return counts[0], running / running[-1]
