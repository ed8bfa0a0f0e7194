"""What a set of rates is worth to the drones that asked for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband.radio.rates import reaches
from skyband.readonly import quick
from skyband.units import BITS_PER_MBIT, Floats
from skyband.world.traffic import Delivery

Chosen = slice | NDArray[np.bool_]
PARTS = ("aerial", "ground")
"""Where there are phones, every figure is also given for the drones alone and the phones alone."""

_sum = np.add.reduce
_SUMMED = (
    *("throughput_mbps", "licensed_mbps", "served_mbps", "handovers", "delivered_mbps"),
    *("packets_on_time", "packets_late", "queued_bits", "full_backhauls"),
)


@quick
@dataclass(frozen=True)
class Totals:
    r"""The figures of one slot, for one operator or for all.

    Drone $n$ asks for the rate $R_n^\text{req}$, and its links carry $R_n = R_n^l + R_n^u$. The two
    shares of drones leave out any that has traffic and an empty queue. If that leaves none, they
    are 1 and 0. The five figures of packets are None with no `traffic`.

    Attributes:
        throughput_mbps: $\sum_n R_n$, whether or not anyone asked for it. It sums the paper's (12).
        licensed_mbps: $\sum_n R_n^l$, its part on the licensed band.
        served_mbps: $\sum_n \min(R_n, R_n^\text{req})$, the throughput that someone asked for.
        satisfaction: The share of drones with $R_n \ge R_n^\text{req}$, to within a millionth. For
            all operators it is the mean of their shares, as in the paper's (39).
        starved: The share of drones whose $R_n$ is under `floor_mbps`. For all operators it is the
            share of all their drones together.
        handovers: How many drones changed their licensed station. None in a slot that version 0.1
            stored.
        delivered_mbps: The bits of the packets that came on time, over the slot's length.
        on_time: Of the packets that were delivered or dropped, the share that were delivered. None
            if there were neither.
        packets_on_time: How many were delivered.
        packets_late: How many were dropped.
        queued_bits: The bits of the packets that still wait at the slot's end, each counted whole.
        wifi_exceeded: The share of Wi-Fi's access points above their limit. None if there are none.
        full_backhauls: How many stations' backhauls were full. None if none is limited.
    """

    throughput_mbps: float
    licensed_mbps: float
    served_mbps: float
    satisfaction: float
    starved: float
    handovers: int | None = None
    delivered_mbps: float | None = None
    on_time: float | None = None
    packets_on_time: int | None = None
    packets_late: int | None = None
    queued_bits: int | None = None
    wifi_exceeded: float | None = None
    full_backhauls: int | None = None


def measure(
    licensed: Floats,
    unlicensed: Floats,
    required: Floats,
    floor_mbps: float,
    asking: NDArray[np.bool_] | None = None,
    handovers: int | None = None,
) -> Totals:
    """One operator's totals, from rates in Mbit/s.

    The shares are of the drones that are `asking`, by default all. With none, they are 1 and 0.
    """
    mbps = licensed + unlicensed
    met, fed = reaches(mbps, required), reaches(mbps, floor_mbps)
    if asking is not None:
        met, fed = met[asking], fed[asking]
    return Totals(
        throughput_mbps=float(_sum(mbps)),
        licensed_mbps=float(_sum(licensed)),
        served_mbps=float(_sum(np.minimum(mbps, required))),
        satisfaction=int(np.count_nonzero(met)) / len(met) if len(met) else 1.0,
        starved=(len(fed) - int(np.count_nonzero(fed))) / len(fed) if len(fed) else 0.0,
        handovers=handovers,
    )


def with_packets(totals: Totals, delivery: Delivery, rows: Chosen, slot_s: float) -> Totals:
    """The totals, with the figures of packets for some rows of a delivery."""
    delivered, bits = delivery.on_time[rows], delivery.packet_bits[rows]
    if not bits.any() and not isinstance(rows, slice):
        return totals
    on_time, late = int(delivered.sum()), int(delivery.late[rows].sum())
    return replace(
        totals,
        delivered_mbps=int(delivered @ bits) / slot_s / BITS_PER_MBIT,
        on_time=share(on_time, late),
        packets_on_time=on_time,
        packets_late=late,
        queued_bits=int(delivery.queued[rows] @ bits),
    )


def share(part: float, rest: float) -> float | None:
    """`part` as a share of both together, or None if both are 0."""
    return part / (part + rest) if part or rest else None


def combine(parts: Sequence[tuple[Totals, int]]) -> Totals:
    """Totals over operators, each with its number of drones that are asking.

    Satisfaction is the mean over operators that have such drones, as in (39). The starved share
    is of all those drones.
    """
    shares = [totals.satisfaction for totals, drones in parts if drones]
    everyone = sum(drones for _, drones in parts)
    sums: dict[str, Any] = dict.fromkeys(_SUMMED)
    for totals, _ in parts:
        for key, figure in totals.__dict__.items():
            if figure is not None and key in sums:
                sums[key] = (sums[key] or 0) + figure
    return Totals(
        satisfaction=sum(shares) / len(shares) if shares else 1.0,
        starved=sum(totals.starved * drones for totals, drones in parts) / max(everyone, 1),
        on_time=share(sums["packets_on_time"], sums["packets_late"]),
        **sums,
    )


def for_means(totals: Totals, empty: bool) -> dict[str, float | None]:
    """The totals by name. Where no drone asks, two shares are of nobody, and so None."""
    return {**vars(totals), **({"satisfaction": None, "starved": None} if empty else {})}


@dataclass
class Means:
    """The running mean of each of some figures, over the slots in which it is not None."""

    sums: dict[str, float] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)

    def add(self, figures: Mapping[str, float | None]) -> None:
        """Count one more slot."""
        for key, figure in figures.items():
            self.sums[key] = self.sums.get(key, 0.0) + (figure or 0.0)
            self.counts[key] = self.counts.get(key, 0) + (figure is not None)

    def to_dict(self) -> dict[str, float | None]:
        """Each figure's mean, or None if no slot had it."""
        return {key: self.sums[key] / n if n else None for key, n in self.counts.items()}
