"""What became of packets over many slots, by group, in memory that does not grow."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from skyband.results.totals import share
from skyband.units import BITS_PER_MBIT
from skyband.world.traffic import NO_TRAFFIC, Delivery

_BIN = math.log(1.02)  # so the middle of a bin is within 1% of every delay in it
_PERCENTILES = {"delay_p50_s": 50, "delay_p95_s": 95, "delay_p99_s": 99}


@dataclass
class Tally:
    """One group of one operator. The counts are of packets."""

    packet_bits: int = 0
    ground: bool = False
    arrived: int = 0
    on_time: int = 0
    late: int = 0
    queued: int = 0  # after the last slot
    delay_sum_s: float = 0.0
    longest_s: float = 0.0
    delays: Counter[int] = field(default_factory=Counter)  # by bin

    def dump(self) -> dict[str, Any]:
        """Its fields, in a form that JSON can hold."""
        return vars(self) | {"delays": [list(self.delays), list(self.delays.values())]}

    @classmethod
    def restore(cls, data: dict[str, Any]) -> "Tally":
        """The tally whose `dump` this is."""
        tally = cls(**data)
        tally.delays = Counter(dict(zip(*data["delays"], strict=True)))
        return tally


def count_packets(tallies: dict[str, Tally], delivery: Delivery) -> None:
    """Add a slot to its operator's tallies. A group has one from its first drone on."""
    for tally in tallies.values():
        tally.queued = 0
    of_packet = np.repeat(delivery.group, delivery.on_time)
    for index in np.unique(delivery.group[delivery.group != NO_TRAFFIC]).tolist():
        rows, delay_s = delivery.group == index, delivery.delay_s[of_packet == index]
        tally = tallies.setdefault(delivery.groups[index], Tally())
        tally.packet_bits = int(delivery.packet_bits[rows.argmax()])
        tally.ground = bool(delivery.ground[rows.argmax()])
        tally.arrived += int(delivery.arrived @ rows)
        tally.on_time += len(delay_s)
        tally.late += int(delivery.late @ rows)
        tally.queued = int(delivery.queued @ rows)
        tally.delay_sum_s += float(delay_s.sum())
        tally.longest_s = max(tally.longest_s, float(delay_s.max(initial=0)))
        tally.delays.update(np.rint(np.log(delay_s.clip(1e-15)) / _BIN).astype(int).tolist())


def of_part(tallies: Iterable[Tally], part: str) -> list[Tally]:
    """The tallies of the drones, for `aerial`, or of the phones, for `ground`."""
    return [tally for tally in tallies if tally.ground == (part == "ground")]


def packet_figures(tallies: Iterable[Tally]) -> dict[str, float | None]:
    """Of some groups together. Delays are of the delivered packets. All are None with no group."""
    parts = list(tallies)
    on_time, late = sum(each.on_time for each in parts), sum(each.late for each in parts)
    delivered, dropped = (_bits(parts, count) for count in ("on_time", "late"))
    figures = {
        "on_time": share(on_time, late),
        "bits_on_time": share(delivered, dropped),
        "packets_on_time": on_time,
        "packets_late": late,
        "arrived_bits": _bits(parts, "arrived"),
        "delivered_bits": delivered,
        "dropped_bits": dropped,
        "queued_bits": _bits(parts, "queued"),
        **dict.fromkeys(["delay_mean_s", *_PERCENTILES, "delay_max_s"]),
        **(_delays(parts, on_time) if on_time else {}),
    }
    return figures if parts else dict.fromkeys(figures)


def with_rate(tallies: Iterable[Tally], seconds: float) -> dict[str, float | None]:
    """Their figures, and `delivered_mbps` over so long a time."""
    figures = packet_figures(tallies)
    bits = figures["delivered_bits"]
    return figures | {"delivered_mbps": None if bits is None else bits / seconds / BITS_PER_MBIT}


def _bits(tallies: list[Tally], count: str) -> int:
    return sum(getattr(each, count) * each.packet_bits for each in tallies)


def _delays(tallies: list[Tally], packets: int) -> dict[str, float]:
    bins, counts = np.transpose(sorted(pair for each in tallies for pair in each.delays.items()))
    running, longest_s = 100 * np.cumsum(counts), max(each.longest_s for each in tallies)
    return {
        "delay_mean_s": sum(each.delay_sum_s for each in tallies) / packets,
        "delay_max_s": longest_s,
        **{
            name: min(math.exp(_BIN * bins[running.searchsorted(rank * packets)]), longest_s)
            for name, rank in _PERCENTILES.items()
        },
    }
