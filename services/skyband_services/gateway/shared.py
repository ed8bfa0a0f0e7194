"""Merging the calls of a crowd into one."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

T = TypeVar("T")

_SHORTEST_REST_S = 0.04
_REST_PER_ASKER_S = 1 / 400


class Shared(Generic[T]):
    """One call for all who ask at about one time. Each gets an answer newer than its question.

    The more that asked, the longer the rest before the next call. So a crowd that polls without a
    pause gets 400 answers a second in all, and leaves the cores to the slots.
    """

    def __init__(self, fetch: Callable[[], Awaitable[T]]) -> None:
        self._fetch = fetch
        self._next: asyncio.Future[T] | None = None
        self._askers = 0
        self._not_before = 0.0

    async def __call__(self) -> T:
        self._askers += 1
        self._next = self._next or asyncio.ensure_future(self._fetch_in_turn())
        return await asyncio.shield(self._next)

    async def _fetch_in_turn(self) -> T:
        await asyncio.sleep(self._not_before - time.monotonic())
        rest_s = max(self._askers * _REST_PER_ASKER_S, _SHORTEST_REST_S)
        self._next, self._askers, self._not_before = None, 0, time.monotonic() + rest_s
        return await self._fetch()
