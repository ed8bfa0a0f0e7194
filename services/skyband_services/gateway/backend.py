"""The gateway's calls to the oracle and the HAP-AC. However many users ask, it calls gently."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Annotated, Any, Generic, TypeVar

import grpc
from fastapi import Depends, HTTPException, Request
from grpc import StatusCode

from skyband.v1.run_pb2 import GetRunRequest, Run, WatchRunRequest
from skyband.v1.run_pb2_grpc import RunServiceStub
from skyband.v1.status_pb2 import GetStatusRequest, GetStatusResponse
from skyband.v1.status_pb2_grpc import StatusServiceStub
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.watch import Admission

T = TypeVar("T")

_SHORTEST_REST_S = 0.04
_REST_PER_ASKER_S = 1 / 400
_HTTP_STATUS = {
    StatusCode.NOT_FOUND: 404,
    StatusCode.FAILED_PRECONDITION: 409,
    StatusCode.RESOURCE_EXHAUSTED: 409,
    StatusCode.INVALID_ARGUMENT: 422,
}
_RESTART_S = 3.0  # how long a request waits for an oracle that is coming back
_CALL_S = 60.0
_STATUS_S = 5.0


class CoalescedCall(Generic[T]):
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


class Backend:
    def __init__(self, oracle: grpc.aio.Channel, hap_ac: grpc.aio.Channel, me: Identity) -> None:
        self._oracle, self._metadata = oracle, me.metadata
        self.runs: Any = RunServiceStub(oracle)  # type: ignore[no-untyped-call]
        self._admission = Admission()
        self._turn = asyncio.Lock()
        self._rest_until = 0.0
        self.current_run = CoalescedCall(self._current_run)
        self.oracle_metrics = CoalescedCall(partial(self._status, oracle, metrics=True))
        self.hap_ac_metrics = CoalescedCall(partial(self._status, hap_ac, metrics=True))
        self.hap_ac_status = CoalescedCall(partial(self._status, hap_ac, metrics=False))

    async def call(self, method: Any, request: Any, timeout_s: float = _CALL_S) -> Any:
        """Call the oracle at once."""
        await self._connected()
        try:
            reply = await method(request, metadata=self._metadata, timeout=timeout_s)
        except grpc.aio.AioRpcError as error:
            self._admission.note(error)
            if status := _HTTP_STATUS.get(error.code()):
                raise HTTPException(status, error.details()) from None
            raise HTTPException(503, f"the oracle failed: {error.details()}") from None
        self._admission.note(None)
        return reply

    async def call_in_turn(self, method: Any, request: Any) -> Any:
        """One call at a time, with a rest after each, so the slots keep most of the oracle."""
        await self._connected()
        async with self._turn:
            await asyncio.sleep(self._rest_until - time.monotonic())
            began = time.monotonic()
            try:
                return await self.call(method, request)
            finally:
                self._rest_until = time.monotonic() + min(4 * (time.monotonic() - began), 1)

    async def run(self, run_id: int) -> Run:
        reply = await self.call_in_turn(self.runs.GetRun, GetRunRequest(run_id=run_id))
        return reply.run  # type: ignore[no-any-return]

    async def changed_run(self, known: Run | None) -> tuple[Run | None, int]:
        """The current run as soon as it is not `known`, or else after a second.

        With it comes the slot at which it became the current one.
        """
        reply = await self.call(self.runs.WatchRun, WatchRunRequest(known=known), _STATUS_S)
        return reply.run if reply.HasField("run") else None, reply.taken_up_at

    async def _current_run(self) -> Run | None:
        try:
            run: Run = (await self.call(self.runs.GetRun, GetRunRequest(), _STATUS_S)).run
        except HTTPException as error:
            if error.status_code != 404:
                raise
            return None
        return run

    async def _connected(self) -> None:
        if self._oracle.get_state(try_to_connect=True) != grpc.ChannelConnectivity.READY:
            try:
                await asyncio.wait_for(self._oracle.channel_ready(), _RESTART_S)
            except TimeoutError:
                raise HTTPException(503, "the oracle does not answer") from None

    async def _status(self, service: grpc.aio.Channel, metrics: bool) -> GetStatusResponse | None:
        call = StatusServiceStub(service).GetStatus  # type: ignore[no-untyped-call]
        try:
            reply: GetStatusResponse = await call(
                GetStatusRequest(metrics=metrics), metadata=self._metadata, timeout=_STATUS_S
            )
        except grpc.aio.AioRpcError:
            return None
        return reply


async def _backend(request: Request) -> Backend:
    return request.state.backend  # type: ignore[no-any-return]


Services = Annotated[Backend, Depends(_backend)]
