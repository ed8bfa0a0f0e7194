"""The operator's two calls to the oracle."""

import time
from typing import Any

import grpc
from grpc import StatusCode

from skyband.v1.exchange_pb2 import ExchangeRequest, ExchangeResponse
from skyband.v1.oracle_pb2 import GetChannelRequest, GetChannelResponse, SubmitPlanRequest
from skyband.v1.oracle_pb2_grpc import OracleServiceStub
from skyband.v1.plan_pb2 import Plan
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.lockstep import DirectCall, NoDirectCallError, StreamError

_EXCHANGE = "/skyband.v1.ExchangeService/Exchange"
_REFUSALS = (
    StatusCode.FAILED_PRECONDITION,
    StatusCode.INVALID_ARGUMENT,
    StatusCode.PERMISSION_DENIED,
    StatusCode.RESOURCE_EXHAUSTED,
    StatusCode.UNAUTHENTICATED,
)
_RETRY_S = 0.02


class OracleClient:
    """With `stream` it tries the cheaper `Exchange` first, and must be closed before its channel.

    Whatever that stream fails to carry is sent again as a call of `OracleService`, which waits
    for an oracle that is restarting. A `deadline` is on the monotonic clock.
    """

    def __init__(self, channel: grpc.Channel, identity: Identity, stream: bool = False) -> None:
        self._channel, self._metadata = channel, identity.metadata
        self._stub = OracleServiceStub(channel)  # type: ignore[no-untyped-call]
        self._may_stream = stream
        self._stream: DirectCall | None = None

    def get_channel(self, ticket: int, deadline: float) -> GetChannelResponse:
        request = GetChannelRequest(ticket=ticket)
        if (streamed := self._exchange(ExchangeRequest(get_channel=request))) is not None:
            return streamed.get_channel
        reply: GetChannelResponse = self._call(self._stub.GetChannel, request, deadline)
        return reply

    def submit_plan(self, ticket: int, plan: Plan, deadline: float) -> None:
        request = SubmitPlanRequest(ticket=ticket, plan=plan)
        if self._exchange(ExchangeRequest(submit_plan=request)) is None:
            self._call(self._stub.SubmitPlan, request, deadline)

    def close(self) -> None:
        if self._stream:
            self._stream.cancel()

    def _exchange(self, request: ExchangeRequest) -> ExchangeResponse | None:
        if not self._may_stream:
            return None
        data = request.SerializeToString()
        try:
            if self._stream:
                self._stream.send(data)
            else:
                self._stream = DirectCall(self._channel, _EXCHANGE, self._metadata, data, False)
        except NoDirectCallError:
            self._may_stream = False
            return None
        if (reply := self._stream.receive()) is not None:
            return ExchangeResponse.FromString(reply)
        (code, details), self._stream = self._stream.status(), None
        if code in _REFUSALS:
            raise StreamError(code, details)
        # The conformance kit and an oracle of the first release have no such stream.
        self._may_stream = code != StatusCode.UNIMPLEMENTED
        return None

    def _call(self, method: Any, request: Any, deadline: float) -> Any:
        while True:
            left_s = max(deadline - time.monotonic(), 0.001)
            try:
                return method(request, metadata=self._metadata, timeout=left_s, wait_for_ready=True)
            except grpc.RpcError as error:
                if error.code() != StatusCode.UNAVAILABLE or time.monotonic() > deadline:
                    raise
            time.sleep(_RETRY_S)
