"""OracleService: what operators call."""

from skyband.v1.oracle_pb2 import (
    GetChannelRequest,
    GetChannelResponse,
    SubmitPlanRequest,
    SubmitPlanResponse,
)
from skyband_services.oracle.desk import Desk
from skyband_services.rpc import wire
from skyband_services.rpc.guard import Context, Guard


class OperatorCalls:
    def __init__(self, desk: Desk, guard: Guard) -> None:
        self._desk, self._guard = desk, guard

    async def GetChannel(self, request: GetChannelRequest, context: Context) -> GetChannelResponse:
        slot, operator = self._desk.slot_of(request.ticket), self._guard.operator(context)
        return GetChannelResponse(
            channel=wire.channel_to_wire(slot.hand_out(operator)),
            settings=wire.settings_to_wire(slot.referee.settings[operator]),
        )

    async def SubmitPlan(self, request: SubmitPlanRequest, context: Context) -> SubmitPlanResponse:
        slot, operator = self._desk.slot_of(request.ticket), self._guard.operator(context)
        slot.take(operator, request.plan)
        return SubmitPlanResponse()
