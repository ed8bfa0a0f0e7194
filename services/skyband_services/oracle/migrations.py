"""Bringing a store of an older format up to date. A slot's own record is never rewritten."""

import json
import logging
import sqlite3
import zlib

import numpy as np
import orjson
from google.protobuf.message import DecodeError

from skyband.results.drone_log import RECORD, DroneLog
from skyband.results.players import Players
from skyband.results.summary import OperatorSummary, Summary
from skyband.results.totals import Means
from skyband.v1.record_pb2 import SlotRecord
from skyband.world.handover import Attachments
from skyband.world.state import OperatorState, State
from skyband_services.rpc.columns import optional
from skyband_services.rpc.record import pack_state, unpack_slot

log = logging.getLogger(__name__)

_DAMAGED = (TypeError, ValueError, KeyError, zlib.error, DecodeError)
_COUNTS_1 = ("slots", "handovers", "outage_slots", "satisfied_slots")
_RECORD_1 = np.dtype([*((name, "<i4") for name in ("station", *_COUNTS_1)), ("sum_mbps", "<f8")])


def to_format_2(db: sqlite3.Connection) -> None:
    """Give each run a state, and correct what format 1 worked out wrongly from its slots.

    It counted a slot with no drones as satisfied, and gave a price where no band was for sale.
    Nor did it count who played each seat.
    """
    db.execute("CREATE TABLE states (run_id INTEGER PRIMARY KEY, state BLOB NOT NULL)")
    runs = db.execute("SELECT id, slots_recorded, operators FROM runs WHERE state != 'removed'")
    for run_id, slots, names in runs.fetchall():
        operators = dict.fromkeys(orjson.loads(names), OperatorState())
        try:
            [old] = db.execute("SELECT state FROM summaries WHERE run_id = ?", [run_id]).fetchone()
            summary, last_stations = _summary_of_format_1(old)
            operators |= last_stations
            _put_summary(db, run_id, summary)
            _correct(db, run_id, summary)
            _count_players(db, run_id, summary)
        except _DAMAGED:  # the other runs must still open
            log.warning("a record is missing or damaged, so its means stay", extra={"run": run_id})
        db.execute(
            "INSERT INTO states VALUES (?, ?)", [run_id, pack_state(State(slots, operators))]
        )


def read_summary(stored: bytes) -> Summary:
    """Of a store that is only read, and so may be of any format."""
    of_format_1 = json.loads(stored[: stored.index(b"\n")])["format"] == 1
    return _summary_of_format_1(stored)[0] if of_format_1 else Summary.restore(stored)


def _summary_of_format_1(stored: bytes) -> tuple[Summary, dict[str, OperatorState]]:
    """It also holds each drone's last station, which now belongs to the state."""
    start = stored.index(b"\n") + 1
    head = json.loads(stored[:start])
    summary, states = Summary(head["slot_s"]), {}

    def means(sums: dict[str, float]) -> Means:
        return Means(sums, dict.fromkeys(sums, head["slots"]))

    summary.slots, summary.means = head["slots"], means(head["sums"])
    for (name, sums), lengths in zip(head["operator_sums"].items(), head["lengths"], strict=True):
        middle, end = start + lengths[0], start + sum(lengths)
        old = np.frombuffer(stored[middle:end], _RECORD_1)
        new = np.zeros(len(old), RECORD)
        for key in (*_COUNTS_1, "sum_mbps"):
            new[key] = old[key]
        new["asking_slots"] = old["slots"]
        drones = DroneLog(stored[start:middle], new.tobytes())
        summary.operators[name] = OperatorSummary(means(sums), drones, {}, None, None, players=None)
        attachments = Attachments.at(drones.ids(), old["station"].astype(np.int64))
        states[name], start = OperatorState(attachments=attachments), end
    return summary, states


def _correct(db: sqlite3.Connection, run_id: int, summary: Summary) -> None:
    operators = summary.operators.values()
    never_empty = all((own.log.records["slots"] == summary.slots).any() for own in operators)
    if never_empty and any(own.means.sums["awarded_hz"] for own in operators):
        return
    again, where = Summary(summary.slot_s), "WHERE run_id = ? AND slot = ?"
    for slot in range(summary.slots):
        key = [run_id, slot]
        totals, record = db.execute(f"SELECT totals, record FROM slots {where}", key).fetchone()
        result, listed = unpack_slot(record), orjson.loads(totals)
        again.add(result)
        if result.empty or listed["price_per_mhz"] != result.price_per_mhz:
            listed |= {"empty": result.empty, "price_per_mhz": result.price_per_mhz}
            db.execute(f"UPDATE slots SET totals = ? {where}", [orjson.dumps(listed), *key])
    summary.means = again.means
    for name, own in summary.operators.items():
        own.means = again.operators[name].means
    _put_summary(db, run_id, summary)


def _count_players(db: sqlite3.Connection, run_id: int, summary: Summary) -> None:
    players = {name: Players() for name in summary.operators}
    for [packed] in db.execute("SELECT record FROM slots WHERE run_id = ? ORDER BY slot", [run_id]):
        for own in SlotRecord.FromString(zlib.decompress(packed)).operators:
            players[own.name].add(optional(own, "implementation"))
    for name, counted in players.items():
        summary.operators[name].players = counted
    _put_summary(db, run_id, summary)


def _put_summary(db: sqlite3.Connection, run_id: int, summary: Summary) -> None:
    db.execute("UPDATE summaries SET state = ? WHERE run_id = ?", [summary.dump(), run_id])


MIGRATIONS = {2: to_format_2}
"""By the format that each leads to."""
