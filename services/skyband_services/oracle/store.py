"""Runs and slots in SQLite. Each method that writes is one transaction."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

import orjson
from google.protobuf.message import DecodeError

from skyband import limits
from skyband.errors import InputError, SkybandError
from skyband.results.summary import Summary
from skyband.scenario.schema import Scenario, validate
from skyband.version import __version__
from skyband.world.state import State, first_state
from skyband_services.rpc.record import pack_state, unpack_state

_REMOVED = "removed"  # a run whose slots are still being purged
_RUNS = f"SELECT * FROM runs WHERE state != '{_REMOVED}'"
_PURGE_BYTES = 2**21
_NOTHING = nullcontext()


class StoreFullError(SkybandError):
    """A write failed, and the store is as it was."""


class NoRunError(InputError):
    pass


class RunState(StrEnum):
    RUNNING = "running"
    PAUSED = "paused"
    STOPPED = "stopped"
    FINISHED = "finished"
    FAILED = "failed"


@dataclass(frozen=True)
class Run:
    id: int
    name: str
    state: RunState
    reason: str
    slots: int
    slots_recorded: int
    created_at: str
    version: str
    operators: list[str]

    @property
    def ended(self) -> bool:
        return self.state not in (RunState.RUNNING, RunState.PAUSED)


class Store:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def run(self, run_id: int | None) -> Run:
        """A run, or with no id the one that was started or resumed last."""
        wanted = run_id or int(self.note("current") or 0)
        row = self._db.execute(f"{_RUNS} AND id = ?", [min(wanted, 2**62)]).fetchone()
        if row is not None:
            return _run(row)
        if not run_id and (newest := self.runs(0, 1)):
            return newest[0]
        raise NoRunError(f"there is no run {run_id}" if run_id else "there is no run yet")

    def runs(self, offset: int, limit: int) -> list[Run]:
        query = f"{_RUNS} ORDER BY id DESC LIMIT ? OFFSET ?"
        return [_run(row) for row in self._db.execute(query, [limit, offset])]

    def count_runs(self) -> int:
        return int(self._value(f"SELECT count(*) FROM ({_RUNS})"))

    def scenario_json(self, run_id: int) -> bytes:
        return bytes(self._value("SELECT json FROM scenarios WHERE run_id = ?", run_id))

    def scenario(self, run_id: int) -> Scenario:
        return validate(orjson.loads(self.scenario_json(run_id)), f"run {run_id}")

    def summary(self, run_id: int) -> bytes:
        return bytes(self._value("SELECT state FROM summaries WHERE run_id = ?", run_id))

    def state(self, run_id: int) -> State | None:
        """After its last recorded slot. A store of format 1 that is only read has none."""
        if self._value("PRAGMA user_version") == 1:
            return None
        packed = self._value("SELECT state FROM states WHERE run_id = ?", run_id)
        try:
            return unpack_state(packed)
        except (TypeError, ValueError, DecodeError):
            raise InputError(f"the state of run {run_id} is missing or damaged") from None

    def slots(self, run_id: int, slots: range, records: bool) -> Iterator[tuple[int, bytes, bytes]]:
        """Each slot's number, totals and record, up to the size of one reply."""
        query = f"SELECT totals, {'record' if records else 'zeroblob(0)'} FROM slots"
        size = 0
        for slot in slots:
            found = self._db.execute(f"{query} WHERE run_id = ? AND slot = ?", [run_id, slot])
            if size > limits.PAGE_BYTES or (row := found.fetchone()) is None:
                return
            size += len(row[0]) + len(row[1])
            yield slot, row[0], row[1]

    def note(self, key: str) -> str | None:
        value: str | None = self._value("SELECT value FROM notes WHERE key = ?", key)
        return value

    def last_changed_slot(self, run_id: int) -> int:
        return int(self.note(f"changed {run_id}") or 0)

    def size_bytes(self) -> int:
        return int(self._value("PRAGMA page_count") * self._value("PRAGMA page_size"))

    def create_run(self, scenario: Scenario, state: RunState, **notes: str) -> Run:
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        names = json.dumps(list(scenario.operators))
        row = [None, scenario.name, state, "", scenario.slots, 0, now, __version__, names]
        summary = Summary(scenario.slot_s).dump()
        with self._writing():
            run_id = self._db.execute("INSERT INTO runs VALUES (?,?,?,?,?,?,?,?,?)", row).lastrowid
            assert run_id is not None
            self._db.execute("INSERT INTO summaries VALUES (?, ?)", [run_id, summary])
            first = pack_state(first_state(scenario))
            self._db.execute("INSERT INTO states VALUES (?, ?)", [run_id, first])
            self._put_scenario(run_id, scenario)
            self._make_current(run_id)
            self._db.executemany("REPLACE INTO notes VALUES (?, ?)", notes.items())
        return self.run(run_id)

    def save_run(self, run: Run, current: bool = False) -> None:
        with self._writing():
            self._put_run(run)
            if current:
                self._make_current(run.id)

    def save_change(self, run_id: int, scenario: Scenario, slot: int) -> None:
        """Keep the scenario that holds a live change, and the slot from which that holds."""
        with self._writing():
            self._put_scenario(run_id, scenario)
            self._db.execute("REPLACE INTO notes VALUES (?, ?)", [f"changed {run_id}", slot])

    def save_notes(self, **notes: str) -> None:
        with self._writing():
            self._db.executemany("REPLACE INTO notes VALUES (?, ?)", notes.items())

    def record_slot(
        self,
        run: Run,
        totals: bytes,
        record: bytes,
        state: State,
        summary: bytes,
        meanwhile: AbstractContextManager[None] = _NOTHING,
    ) -> Run:
        """Append the run's next slot and the state after it. Returns the run as it then stands.

        `meanwhile` is entered for the commit alone, which lets other threads run.
        """
        slot, packed = run.slots_recorded, pack_state(state)
        run = replace(run, slots_recorded=slot + 1)
        if run.slots_recorded == run.slots:
            run = replace(run, state=RunState.FINISHED, reason="")
        with self._writing():
            self._db.execute("INSERT INTO slots VALUES (?,?,?,?)", [run.id, slot, totals, record])
            self._db.execute("UPDATE summaries SET state = ? WHERE run_id = ?", [summary, run.id])
            self._db.execute("UPDATE states SET state = ? WHERE run_id = ?", [packed, run.id])
            self._put_run(run)
            with meanwhile:
                self._db.commit()
        return run

    def remove_run(self, run_id: int) -> None:
        """Hide a run. `purge` then frees its space."""
        with self._writing():
            self._db.execute("UPDATE runs SET state = ? WHERE id = ?", [_REMOVED, run_id])

    def purge(self) -> bool:
        """Free a little of a removed run, so that no slot waits long. False when none is left."""
        run_id = self._value("SELECT id FROM runs WHERE state = ?", _REMOVED)
        if run_id is None:
            return False
        size = self._value("SELECT length(record) FROM slots WHERE run_id = ?", run_id)
        with self._writing():
            if size is None:
                for table in ("scenarios", "summaries", "states"):
                    self._db.execute(f"DELETE FROM {table} WHERE run_id = ?", [run_id])
                self._db.execute("DELETE FROM notes WHERE key = ?", [f"changed {run_id}"])
                self._db.execute("DELETE FROM runs WHERE id = ?", [run_id])
            else:
                last = "SELECT rowid FROM slots WHERE run_id = ? ORDER BY slot DESC LIMIT ?"
                count = _PURGE_BYTES // (size + 1000) + 1
                self._db.execute(f"DELETE FROM slots WHERE rowid IN ({last})", [run_id, count])
        with self._writing():
            self._db.executescript("PRAGMA incremental_vacuum")
        return True

    def _make_current(self, run_id: int) -> None:
        self._db.execute(
            "UPDATE runs SET state = ?, reason = ? WHERE state = ? AND id != ?",
            [RunState.PAUSED, f"run {run_id} took its place", RunState.RUNNING, run_id],
        )
        self._db.execute("REPLACE INTO notes VALUES ('current', ?)", [run_id])

    def _put_run(self, run: Run) -> None:
        self._db.execute(
            "UPDATE runs SET state = ?, reason = ?, slots_recorded = ? WHERE id = ?",
            [run.state, run.reason, run.slots_recorded, run.id],
        )

    def _put_scenario(self, run_id: int, scenario: Scenario) -> None:
        content = orjson.dumps(scenario.to_dict())
        self._db.execute("REPLACE INTO scenarios VALUES (?, ?)", [run_id, content])

    def _value(self, query: str, *arguments: object) -> Any:
        row = self._db.execute(query, arguments).fetchone()
        return None if row is None else row[0]

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with self._db:
                yield
        except sqlite3.OperationalError as error:
            raise StoreFullError(
                f"the store cannot be written ({error}): free disk space, remove old runs or "
                "raise the oracle's --max-store-gb, then resume"
            ) from error


def _run(row: tuple[Any, ...]) -> Run:
    run = Run(*row)
    return replace(run, state=RunState(run.state), operators=json.loads(row[-1]))
