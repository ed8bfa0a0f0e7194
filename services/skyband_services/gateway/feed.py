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
_BATCH_S = 0.08  # slots that come quicker than this are fetched several at a time


class Feed:
    def __init__(self, backend: Backend, describe: Callable[[Run], dict[str, Any]]) -> None:
        self._backend, self._describe = backend, describe
        self._queues: set[asyncio.Queue[bytes | None]] = set()
        self._watcher: asyncio.Task[None] | None = None
        self._greeting = b""

    def __len__(self) -> int:
        return len(self._queues)

    async def subscribe(self) -> AsyncIterator[bytes]:
        queue: asyncio.Queue[bytes | None] = asyncio.Queue(_BACKLOG)
        self._queues.add(queue)
        self._watcher = self._watcher or asyncio.create_task(self._watch())
        try:
            event: bytes | None = b"retry: 1000\n\n" + self._greeting
            while event is not None:
                yield event
                event = b": still here\n\n"  # or a proxy, or a browser, gives up on a quiet stream
                with suppress(TimeoutError):
                    event = await asyncio.wait_for(queue.get(), _QUIET_S)
        finally:
            self._queues.discard(queue)
            if not self._queues and self._watcher:
                self._watcher.cancel()
                self._watcher, self._greeting = None, b""

    def close(self) -> None:
        self._publish(None)

    async def _watch(self) -> None:
        followed, next_slot, told = None, 0, None
        run: Run | None = None
        while True:
            asked_at = time.monotonic()
            try:
                known = told not in (None, "unavailable")
                run = await (
                    self._backend.changed_run(run) if known else self._backend.current_run()
                )
                if run and (run.id, run.created_at) != followed:
                    # A run that was there before anyone watched is followed from its present.
                    new = told is not None and run.slots_recorded <= _BACKLOG // 10
                    followed, next_slot = (run.id, run.created_at), 0 if new else run.slots_recorded
                    told = self._tell(run, told) if run.state == "running" else told
                if run and run.slots_recorded > next_slot:
                    next_slot = await self._publish_slots(run, next_slot)
                told = self._tell(run, told)
            except HTTPException as error:
                if told != "unavailable" and error.status_code == 503:
                    told, self._greeting = (
                        "unavailable",
                        _event("unavailable", {"detail": error.detail}),
                    )
                    self._publish(self._greeting)
            await asyncio.sleep(asked_at + _BATCH_S - time.monotonic())

    async def _publish_slots(self, run: Run, first: int) -> int:
        first = max(first, run.slots_recorded - _BACKLOG)
        page = await read_page(self._backend, run.id, first, run.slots_recorded - first)
        for slot in page.slots:
            self._publish(_event("slot", {"run": run.id, **orjson.loads(slot.totals_json)}))
        return first + len(page.slots)

    def _tell(self, run: Run | None, told: object) -> object:
        """Publish the run if it is not as last told. Returns what has now been told."""
        self._greeting = _event("run", self._describe(run) if run else None)
        news = (run.id, run.created_at, run.state, run.reason) if run else ()
        if news != told:
            self._publish(self._greeting)
        return news

    def _publish(self, event: bytes | None) -> None:
        for queue in self._queues:
            if queue.full():
                queue.get_nowait()
            queue.put_nowait(event)


def _event(name: str, data: object) -> bytes:
    return b"event: %s\ndata: %s\n\n" % (name.encode(), orjson.dumps(data))
