"""OracleService: what operators call."""

from collections.abc import Callable

from skyband.v1.oracle_pb2 import (
    GetChannelRequest,
    GetChannelResponse,
    SubmitPlanRequest,
    SubmitPlanResponse,
)
from skyband_services.oracle.live_slot import LiveSlot
from skyband_services.rpc import wire
from skyband_services.rpc.auth import AuthInterceptor, Context


class OracleServicer:
    def __init__(self, slot_of: Callable[[int], LiveSlot], auth: AuthInterceptor) -> None:
        self._slot_of, self._auth = slot_of, auth

    async def GetChannel(self, request: GetChannelRequest, context: Context) -> GetChannelResponse:
        slot, operator = self._slot_of(request.ticket), self._auth.operator(context)
        return GetChannelResponse(
            channel=wire.channel_to_wire(slot.hand_out(operator)),
            settings=wire.settings_to_wire(slot.oracle.settings[operator]),
        )

    async def SubmitPlan(self, request: SubmitPlanRequest, context: Context) -> SubmitPlanResponse:
        slot, operator = self._slot_of(request.ticket), self._auth.operator(context)
        slot.take(operator, request.plan)
        return SubmitPlanResponse()
