"""The Join call: it seats operators, and moves their messages."""

import asyncio
import logging
from contextlib import suppress
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from grpc import StatusCode

from skyband import limits
from skyband.market.auction import Fault, Status
from skyband.v1 import status_pb2
from skyband.v1.auction_pb2 import Hello, JoinRequest, JoinResponse, Welcome
from skyband_services.hap_ac.metrics import Metrics
from skyband_services.hap_ac.seat import Seat
from skyband_services.hap_ac.stream import Stream
from skyband_services.rpc.auth import (
    AuthInterceptor,
    Caller,
    Context,
    RateLimiter,
    RefusalError,
    Role,
)

log = logging.getLogger(__name__)

_HELLO_S = 5.0
_GONE = Fault(Status.ABSENT, "its stream ended")


class AuctionServicer:
    def __init__(self, auth: AuthInterceptor, metrics: Metrics, keep_seat_s: float) -> None:
        self._auth, self._metrics, self._keep_seat_s = auth, metrics, keep_seat_s
        self._limiter = RateLimiter()
        self._seats: dict[str, Seat] = {}
        self._arrival = asyncio.Event()

    def seat(self, name: str) -> Seat:
        if name not in self._seats:
            self._seats[name] = Seat(name, self._keep_seat_s)
            self._metrics.expect([name])
        return self._seats[name]

    def seats(self) -> list[status_pb2.Seat]:
        return [seat.to_wire() for seat in self._seats.values()]

    async def wait_for_arrival(self, timeout_s: float) -> None:
        self._arrival.clear()
        with suppress(TimeoutError):
            await asyncio.wait_for(self._arrival.wait(), timeout_s)

    async def Join(self, requests: Any, context: Context) -> None:
        name = self._auth.operator(context)
        await self._limiter.apply(Caller(Role.OPERATOR, name))
        hello = await _hello(context)
        stream = Stream(hello.implementation[: limits.TEXT_CHARACTERS], hello.stand_in_id)
        if reason := self.seat(name).offer(stream):
            # Not a RefusalError, which would count a stand-in's every try as a fault.
            await context.abort(StatusCode.FAILED_PRECONDITION, reason)
        stream.tell(JoinResponse(welcome=Welcome(operator=name)))
        self._arrival.set()
        log.info("joined as %s", stream.implementation, extra={"operator": name})
        pumps = []
        try:
            # Not left to the first write. If that were cancelled, grpc.aio would send the headers
            # again with the status, fail, and leave the call open for ever.
            with suppress(grpc.aio.BaseError):
                await context.send_initial_metadata(())
            pumps = [asyncio.create_task(pump(context, stream)) for pump in (_read, _write)]
            ending = await asyncio.shield(stream.ending)
        finally:
            stream.end(StatusCode.CANCELLED, _GONE)
            log.info("left: %s", stream.ending.result().fault.reason, extra={"operator": name})
            for pump in pumps:
                pump.cancel()
        if ending.code != StatusCode.CANCELLED:
            raise RefusalError(ending.code, ending.fault.reason)


async def _hello(context: Context) -> Hello:
    try:
        first = await asyncio.wait_for(context.read(), _HELLO_S)
    except (TimeoutError, DecodeError):
        first = None
    if not isinstance(first, JoinRequest) or not first.hello.implementation.strip():
        reason = (
            f"a stream begins, within {_HELLO_S:g} s, with a Hello that names an implementation"
        )
        raise RefusalError(StatusCode.INVALID_ARGUMENT, reason)
    return first.hello


async def _read(context: Context, stream: Stream) -> None:
    try:
        while not stream.ending.done() and isinstance(message := await context.read(), JoinRequest):
            stream.receive(message)
    except DecodeError:
        stream.reject("it sent bytes that are no JoinRequest")
    except grpc.aio.BaseError:
        pass
    stream.end(StatusCode.CANCELLED, _GONE)


async def _write(context: Context, stream: Stream) -> None:
    with suppress(grpc.aio.BaseError):
        while True:
            await context.write(await stream.outbox.get())
    stream.end(StatusCode.CANCELLED, _GONE)
