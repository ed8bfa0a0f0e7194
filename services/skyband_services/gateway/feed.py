"""Live events. One task watches the oracle for all subscribers, and waits for none of them."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any

import orjson
from fastapi import HTTPException

from skyband.v1.run_pb2 import Run
from skyband_services.gateway.backend import Backend
from skyband_services.gateway.stored import read_page

_BACKLOG = 1000  # events; a subscriber that falls further behind loses the oldest
_QUIET_S = 5.0
BATCH_S = 0.08  # slots that come quicker than this are fetched several at a time
_NEVER = Run(id=-1)  # unlike any run, and unlike none, so the oracle answers at once


class Feed:
    def __init__(self, backend: Backend, describe: Callable[[Run], dict[str, Any]]) -> None:
        self._backend, self._describe = backend, describe
        self._queues: dict[asyncio.Queue[bytes | None], float] = {}  # each with its `batch_s`
        self._watcher: asyncio.Task[None] | None = None
        self._greeting = b""

    def __len__(self) -> int:
        return len(self._queues)

    async def subscribe(self, batch_s: float) -> AsyncIterator[bytes]:
        """The oracle is asked as often as the most eager subscriber wants."""
        queue: asyncio.Queue[bytes | None] = asyncio.Queue(_BACKLOG)
        self._queues[queue] = batch_s
        self._watcher = self._watcher or asyncio.create_task(self._watch())
        try:
            events: list[bytes | None] = [b"retry: 1000\n\n", self._greeting]
            while True:
                yield b"".join(filter(None, events))
                if None in events:
                    return
                events = [b": still here\n\n"]  # or a proxy or a browser gives up on a quiet stream
                with suppress(TimeoutError):
                    events = [await asyncio.wait_for(queue.get(), _QUIET_S)]
                events += [queue.get_nowait() for _ in range(queue.qsize())]
        finally:
            del self._queues[queue]
            if not self._queues and self._watcher:
                self._watcher.cancel()
                self._watcher, self._greeting = None, b""

    def close(self) -> None:
        self._publish(None)

    async def _watch(self) -> None:
        told: object = None
        run: Run | None = None
        next_slots: dict[tuple[int, str], int] = {}
        while True:
            asked_at = time.monotonic()
            try:
                known = _NEVER if told in (None, "unavailable") else run
                now, taken_up_at = await self._backend.changed_run(known)
                if run and (not now or _key(now) != _key(run)):
                    next_slots[_key(run)] = await self._publish_rest(run, next_slots[_key(run)])
                before, run = run, now
                if run:
                    # A run that was there before anyone watched is followed from its present.
                    start = run.slots_recorded if told is None else taken_up_at
                    first = next_slots.setdefault(_key(run), start)
                    if run.state == "running" and (not before or _key(before) != _key(run)):
                        told = self._tell(run, told)
                    if run.slots_recorded > first:
                        next_slots[_key(run)] = await self._publish_slots(run, first)
                told = self._tell(run, told)
            except HTTPException as error:
                if told != "unavailable" and error.status_code == 503:
                    told, self._greeting = (
                        "unavailable",
                        _event("unavailable", {"detail": error.detail}),
                    )
                    self._publish(self._greeting)
            await asyncio.sleep(asked_at + min(self._queues.values()) - time.monotonic())

    async def _publish_rest(self, run: Run, first: int) -> int:
        """The last slots of a run whose place another has taken, unless it was removed."""
        try:
            latest = await self._backend.run(run.id)
            if _key(latest) == _key(run) and latest.slots_recorded > first:
                return await self._publish_slots(latest, first)
        except HTTPException as error:
            if error.status_code != 404:
                raise
        return first

    async def _publish_slots(self, run: Run, first: int) -> int:
        first = max(first, run.slots_recorded - _BACKLOG)
        page = await read_page(self._backend, run.id, first, run.slots_recorded - first)
        for slot in page.slots:
            self._publish(_event("slot", {"run": run.id, **orjson.loads(slot.totals_json)}))
        return first + len(page.slots)

    def _tell(self, run: Run | None, told: object) -> object:
        """Publish the run if it is not as last told. Returns what has now been told."""
        self._greeting = _event("run", self._describe(run) if run else None)
        news = (_key(run), run.state, run.reason) if run else ()
        if news != told:
            self._publish(self._greeting)
        return news

    def _publish(self, event: bytes | None) -> None:
        for queue in self._queues:
            if queue.full():
                queue.get_nowait()
            queue.put_nowait(event)


def _key(run: Run) -> tuple[int, str]:
    """An oracle that comes back with another store uses the same ids again."""
    return run.id, run.created_at


def _event(name: str, data: object) -> bytes:
    return b"event: %s\ndata: %s\n\n" % (name.encode(), orjson.dumps(data))
