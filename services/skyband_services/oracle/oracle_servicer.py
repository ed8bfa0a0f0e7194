"""OracleService and ExchangeService: what operators call."""

from collections.abc import Callable
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from skyband.errors import InputError
from skyband.v1.exchange_pb2 import ExchangeRequest, ExchangeResponse
from skyband.v1.oracle_pb2 import (
    GetChannelRequest,
    GetChannelResponse,
    SubmitPlanRequest,
    SubmitPlanResponse,
)
from skyband_services.oracle.live_slot import LiveSlot
from skyband_services.rpc.auth import AuthInterceptor, Context


class OracleServicer:
    def __init__(self, slot_of: Callable[[int], LiveSlot], auth: AuthInterceptor) -> None:
        self._slot_of, self._auth = slot_of, auth

    async def GetChannel(self, request: GetChannelRequest, context: Context) -> GetChannelResponse:
        slot, operator = self._slot_of(request.ticket), self._auth.operator(context)
        return slot.hand_out(operator)

    async def SubmitPlan(self, request: SubmitPlanRequest, context: Context) -> SubmitPlanResponse:
        slot, operator = self._slot_of(request.ticket), self._auth.operator(context)
        slot.take(operator, request.plan)
        return SubmitPlanResponse()

    async def Exchange(self, requests: Any, context: Context) -> None:
        try:
            while isinstance(request := await context.read(), ExchangeRequest):
                await context.write(await self._answer(request, context))
        except DecodeError:
            raise InputError("it sent bytes that are no ExchangeRequest") from None
        except grpc.aio.BaseError:  # the operator has gone
            pass

    async def _answer(self, request: ExchangeRequest, context: Context) -> ExchangeResponse:
        if request.HasField("get_channel"):
            return ExchangeResponse(get_channel=await self.GetChannel(request.get_channel, context))
        await self.SubmitPlan(request.submit_plan, context)
        return ExchangeResponse()
