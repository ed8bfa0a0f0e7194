"""The current run: what users may do to it, and how its slots are opened and recorded."""

import asyncio
import logging
import secrets
from collections.abc import Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from grpc import StatusCode

from skyband.engine.oracle import Oracle
from skyband.errors import InputError, SkybandError
from skyband.results.slot import SlotResult
from skyband.results.summary import Summary
from skyband.scenario.changes import Change
from skyband.scenario.schema import Scenario, with_change
from skyband.section import validate_section
from skyband.version import __version__
from skyband.warm_up import warm_up_oracle
from skyband.world.state import State
from skyband_services.oracle.live_slot import LiveSlot
from skyband_services.oracle.store import NoRunError, Run, RunState, Store, StoreFullError
from skyband_services.rpc.auth import RefusalError
from skyband_services.rpc.record import pack_slot

log = logging.getLogger(__name__)


@dataclass
class CurrentRun:
    """The current run while it has not ended. Its `run` is ahead of a store that is full."""

    run: Run
    oracle: Oracle
    state: State
    summary: Summary
    steps: int = 0  # slots to play though it is paused
    open_slot: LiveSlot | None = None
    activation: int = field(default_factory=lambda: secrets.randbits(64))


class RunController:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.playing: CurrentRun | None = None
        self._news = asyncio.Event()
        self._taken_up: Run | None = None
        with suppress(NoRunError):
            if not (run := store.run(None)).ended:
                try:
                    self._take_up(self._load(run, store.scenario(run.id)))
                except SkybandError as error:  # such as a strategy that has been uninstalled
                    log.warning("paused: %s", error, extra={"run": run.id})
                    store.save_run(replace(run, state=RunState.PAUSED, reason=str(error)))

    def run(self, run_id: int | None) -> Run:
        if self.playing and run_id in (None, 0, self.playing.run.id):
            return self.playing.run
        return self.store.run(run_id)

    def taken_up_at(self, run: Run) -> int:
        """How many slots the current run had when it became the current one."""
        taken_up = self._taken_up
        return (taken_up if taken_up and taken_up.id == run.id else run).slots_recorded

    def start(self, scenario: Scenario, paused: bool = False, **notes: str) -> Run:
        scenario = scenario.model_copy(update={"recorded_by": __version__})
        oracle = Oracle(scenario)
        run = self.store.create_run(
            scenario, RunState.PAUSED if paused else RunState.RUNNING, **notes
        )
        self._take_up(self._load(run, scenario, oracle))
        log.info("started %s", scenario.name or "a scenario", extra={"run": run.id})
        return run

    def steer(self, run_id: int, action: str) -> Run:
        run = self._unended(run_id, action)
        state = {"resume": RunState.RUNNING, "stop": RunState.STOPPED}.get(action, RunState.PAUSED)
        run = replace(run, state=state, reason="")
        plays, current = action in ("resume", "step"), self._current(run.id)
        scenario = self.store.scenario(run.id) if plays and not current else None
        taken_up = self._load(run, scenario) if scenario else None
        self.store.save_run(run, current=plays)
        if taken_up:
            current = self._take_up(taken_up)
        if current:
            current.steps = current.steps + 1 if action == "step" else 0
            if not plays:
                current.open_slot = None  # so that no slot is recorded after the reply
            self._update(current, run)
        log.info("asked to %s", action, extra={"run": run.id})
        return run

    def change(self, run_id: int, fields: Mapping[str, Any]) -> int:
        """Record a change to a drone. It holds from the first slot that nobody has seen."""
        run = self._unended(run_id, "change")
        current = self._current(run.id)
        unseen = run.slots_recorded + bool(current and current.open_slot)
        # A pause gives up the open slot, and this change must still follow the one before it.
        slot = max(unseen, self.store.last_changed_slot(run.id))
        scenario = current.oracle.scenario if current else self.store.scenario(run.id)
        change = validate_section(Change, {**fields, "slot": slot}, "change")
        scenario = with_change(scenario, change)
        oracle = Oracle(scenario)
        self.store.save_change(run.id, scenario, slot)
        if current:
            current.oracle = oracle
        return slot

    def remove(self, run_id: int) -> None:
        run = self.run(run_id)
        self.store.remove_run(run.id)
        if self._current(run.id):
            self.playing = None
        self._news.set()

    async def wait_for_news(self, timeout_s: float) -> None:
        self._news.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                await self._news.wait()

    def slot_of(self, ticket: int) -> LiveSlot:
        slot = self.playing and self.playing.open_slot
        if not slot or slot.ticket != ticket:
            reason = "that ticket's slot is not open: it has ended, or will be played again"
            raise RefusalError(StatusCode.FAILED_PRECONDITION, reason)
        return slot

    def record(
        self,
        result: SlotResult,
        state: State,
        totals: bytes,
        meanwhile: AbstractContextManager[None],
    ) -> None:
        """`meanwhile` is entered for as long as the disk is waited for."""
        playing = self.playing
        assert playing is not None
        record = pack_slot(result)
        playing.summary.add(result)
        playing.open_slot, playing.steps = None, max(playing.steps - 1, 0)
        try:
            summary = playing.summary.dump()
            run = self.store.record_slot(playing.run, totals, record, state, summary, meanwhile)
        except StoreFullError:
            playing.summary = Summary.restore(self.store.summary(playing.run.id))
            raise
        playing.state = state
        if run.ended:
            log.info("finished", extra={"run": run.id, "slot": result.slot})
        self._update(playing, run)

    def halt(self, state: RunState, reason: str) -> None:
        """Pause or fail the current run, even if the store cannot note it."""
        playing = self.playing
        assert playing is not None
        run = replace(playing.run, state=state, reason=reason)
        log.error("%s: %s", state, reason, extra={"run": run.id, "slot": run.slots_recorded})
        with suppress(StoreFullError):
            self.store.save_run(run)
        playing.open_slot, playing.steps = None, 0
        self._update(playing, run)

    def _current(self, run_id: int) -> CurrentRun | None:
        return self.playing if self.playing and self.playing.run.id == run_id else None

    def _unended(self, run_id: int, action: str) -> Run:
        if (run := self.run(run_id)).ended:
            reason = f"cannot {action} run {run.id}: it has {run.state}"
            raise RefusalError(StatusCode.FAILED_PRECONDITION, reason)
        return run

    def _load(self, run: Run, scenario: Scenario, oracle: Oracle | None = None) -> CurrentRun:
        summary = Summary.restore(self.store.summary(run.id))
        if (state := self.store.state(run.id)) is None or state.slot != run.slots_recorded:
            raise InputError(f"run {run.id} cannot go on: its stored state is not of its last slot")
        warm_up_oracle()
        return CurrentRun(run, oracle or Oracle(scenario), state, summary)

    def _take_up(self, current: CurrentRun) -> CurrentRun:
        self.playing, self._taken_up = current, current.run
        self._news.set()
        return current

    def _update(self, playing: CurrentRun, run: Run) -> None:
        playing.run = run
        self.playing = None if run.ended else playing
        self._news.set()
