"""Errors that cost the operator a slot through no fault of its own, and that it must get over."""

import asyncio

from google.protobuf.message import Message
from grpc import StatusCode

from skyband import limits
from skyband.v1.auction_pb2 import JoinRequest, JoinResponse
from skyband.v1.oracle_pb2 import GetChannelRequest
from skyband_services.conformance.rewrites import Rewrite
from skyband_services.conformance.rules import BreachError, Rule
from skyband_services.rpc.auth import RefusalError

_DETAILS = "staged by the conformance kit"
_SHORT_S = 0.3


class RefusedCall(Rewrite):
    """Every call with a request of this type gets this status."""

    costs_slot = True

    def __init__(self, request: type[Message], code: StatusCode) -> None:
        self._request, self._code = request, code
        self._most = limits.CHANNEL_CALLS if request is GetChannelRequest else limits.PLAN_CALLS
        self._refused = 0

    async def call(self, request: Message) -> None:
        if isinstance(request, self._request):
            self._refused += 1
            if self._refused > self._most:
                fault = f"it made the call over {self._most} times, after {self._code.name}"
                raise BreachError(Rule.CALLS, fault)
            raise RefusalError(self._code, _DETAILS)

    def answer(self, message: JoinRequest) -> None:
        if not self._refused:
            return
        if not message.HasField("decline"):
            fault = f"it sent {message.WhichOneof('kind')} after {self._code.name}"
            raise BreachError(Rule.DECLINE, fault)
        if _DETAILS not in message.decline.reason:
            raise BreachError(Rule.DECLINE, f"its reason lacks the details, {_DETAILS!r}")


class EndedStream(Rewrite):
    """The stream ends with this status, right after a message of this kind."""

    costs_slot = ends_stream = True

    def __init__(self, kind: str, code: StatusCode) -> None:
        self._kind, self._code = kind, code

    async def after(self, message: JoinResponse) -> None:
        if message.WhichOneof("kind") == self._kind:
            raise RefusalError(self._code, _DETAILS)


class SilentOracle(Rewrite):
    """Only the operator is short of time, so a slow machine cannot make a rival late."""

    costs_slot = ends_stream = True
    absence = Rule.TIMEOUT

    def question(self, message: JoinResponse) -> list[JoinResponse]:
        message.time_left_s = min(message.time_left_s, _SHORT_S)
        return [message]

    async def call(self, request: Message) -> None:
        await asyncio.Event().wait()

    async def after(self, message: JoinResponse) -> None:
        if message.HasField("prices"):
            await asyncio.sleep(_SHORT_S)
            raise RefusalError(StatusCode.DEADLINE_EXCEEDED, _DETAILS)
