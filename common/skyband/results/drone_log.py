"""A running record of each drone that one operator has ever had."""

import json
import zlib
from typing import Any

import numpy as np

from skyband.radio.rates import reaches
from skyband.results.operator import OperatorResult
from skyband.units import Ints
from skyband.world.ids import places

RECORD = np.dtype(
    [
        ("slots", "<i4"),
        ("asking_slots", "<i4"),
        ("handovers", "<i4"),
        ("outage_slots", "<i4"),
        ("satisfied_slots", "<i4"),
        ("sum_mbps", "<f8"),
        ("packets_on_time", "<i8"),
        ("packets_late", "<i8"),
    ]
)
_NOBODY = zlib.compress(b"[]")


class DroneLog:
    """A `RECORD` for each drone, in the order in which they first appeared."""

    def __init__(self, packed_ids: bytes = _NOBODY, records: bytes = b"") -> None:
        self.packed_ids = packed_ids
        self.records = np.frombuffer(records, RECORD).copy()
        self._known: tuple[str, ...] = ()
        self._rows: Ints | slice = slice(0)

    def ids(self) -> tuple[str, ...]:
        """The id of each record."""
        return tuple(json.loads(zlib.decompress(self.packed_ids)))

    def add(self, operator: OperatorResult) -> None:
        """Count one more slot."""
        rows, records, asking = self._admit(operator.drones.ids), self.records, operator.asking
        mbps = operator.licensed_mbps + operator.unlicensed_mbps
        records["slots"][rows] += 1
        records["asking_slots"][rows] += asking
        records["outage_slots"][rows] += asking & ~reaches(mbps, operator.floor_mbps)
        records["satisfied_slots"][rows] += asking & reaches(mbps, operator.drones.required_mbps)
        records["sum_mbps"][rows] += mbps
        if operator.moves is not None:
            records["handovers"][rows] += operator.moves > 0
        if delivery := operator.delivery:
            rows = self._admit(operator.drones.ids + delivery.departed)
            self.records["packets_on_time"][rows] += delivery.on_time
            self.records["packets_late"][rows] += delivery.late

    def total(self, field: str) -> int:
        """The sum over all drones of one count of `RECORD`."""
        return int(self.records[field].sum())

    def to_dicts(self, slot_s: float) -> list[dict[str, Any]]:
        """Each drone's figures as plain data, with its counts of slots turned into seconds."""
        return [
            {
                "id": id_,
                "present_s": round(slots * slot_s, 9),
                "mean_mbps": sum_mbps / max(slots, 1),
                "satisfaction": satisfied / asking if asking else None,
                "handovers": handovers,
                "outage_s": round(outage * slot_s, 9),
                "packets_on_time": on_time,
                "packets_late": late,
            }
            for id_, (slots, asking, handovers, outage, satisfied, sum_mbps, on_time, late) in zip(
                self.ids(), self.records.tolist(), strict=True
            )
        ]

    def _admit(self, these: tuple[str, ...]) -> Ints | slice:
        """Their rows."""
        if these != self._known:
            ids = tuple(dict.fromkeys([*self.ids(), *these]))
            if len(ids) > len(self.records):
                new = np.zeros(len(ids) - len(self.records), RECORD)
                self.records = np.concatenate([self.records, new])
                self.packed_ids = zlib.compress(json.dumps(ids).encode(), 1)
            self._known, self._rows = these, slice(None) if ids == these else places(these, ids)
        return self._rows
