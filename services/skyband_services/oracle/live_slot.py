"""A slot that is being played over gRPC: its ticket, the limits on calls, and its timings."""

import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

import orjson
from grpc import StatusCode

from skyband import limits
from skyband.engine.slot import OracleSlot
from skyband.errors import ConstraintError
from skyband.market.auction import Fault, Outcome, Status
from skyband.radio.channel import Channel
from skyband.results.operator import OperatorResult
from skyband.results.slot import SlotResult
from skyband.v1 import plan_pb2
from skyband.v1.oracle_pb2 import GetChannelResponse
from skyband.v1.slot_pb2 import Attendance
from skyband.world.state import State
from skyband_services.rpc.auth import RefusalError
from skyband_services.rpc.record import fault_from_wire
from skyband_services.rpc.wire import channel_to_wire, plan_from_wire, settings_to_wire


class LiveSlot:
    def __init__(self, steps: OracleSlot) -> None:
        self.oracle, self.slot = steps.oracle, steps.state.slot
        self.ticket = secrets.randbits(63) + 1
        self._steps = steps
        self.opened_at = time.monotonic()
        self._prepared: dict[str, GetChannelResponse] = {}
        self._refusals: dict[str, str] = {}
        self._calls: Counter[tuple[str, str]] = Counter()
        self._flooded: dict[str, str] = {}

    def prepare(self, enough: Callable[[], bool]) -> None:
        """Draw and encode one operator's channel after another, until `enough` says to stop."""
        for operator in self.oracle.worlds:
            if enough():
                return
            self._prepared[operator] = self._reply(operator)

    def hand_out(self, operator: str) -> GetChannelResponse:
        self._count(operator, "GetChannel", limits.CHANNEL_CALLS)
        return self._prepared.pop(operator, None) or self._reply(operator)

    def _reply(self, operator: str) -> GetChannelResponse:
        return GetChannelResponse(
            channel=channel_to_wire(self._steps.observe(operator)),
            settings=settings_to_wire(self.oracle.settings[operator]),
        )

    def take(self, operator: str, message: plan_pb2.Plan) -> None:
        self._count(operator, "SubmitPlan", limits.PLAN_CALLS)
        self._steps.discard(operator)
        self._refusals.pop(operator, None)
        try:
            # Checked first, since turning a huge plan into arrays would hold up the rivals.
            size = message.ByteSize() - len(message.memory)
            if size > _plan_bytes(self._steps.observe(operator)):
                raise ConstraintError("size", f"the plan has {size} bytes, too many for its drones")
            self._steps.take(operator, plan_from_wire(message))
        except ConstraintError as error:
            self._refusals[operator] = str(error)
            raise RefusalError(StatusCode.INVALID_ARGUMENT, str(error)) from None

    def refuse(self, outcome: Outcome) -> dict[str, str]:
        refused = {name: fault.reason for name, fault in self._steps.refuse(outcome).items()}
        winners = outcome.settlement.awards
        return refused | {name: why for name, why in self._flooded.items() if name in winners}

    def explain(self, operator: str, fault: Fault) -> Fault:
        """The oracle's own reason for a drop, which may name a drone, replaces the HAP-AC's."""
        known = self._flooded.get(operator) or self._refusals.get(operator)
        return Fault(Status.REJECTED, known) if known else fault

    def close(self, outcome: Outcome, attendance: Iterable[Attendance]) -> tuple[SlotResult, State]:
        dropped, implementations = {}, {}
        for each in attendance:
            if each.HasField("implementation"):
                implementations[each.name] = each.implementation
            if fault := fault_from_wire(each.fault):
                dropped[each.name] = self.explain(each.name, fault)
        return self._steps.close(outcome, dropped, implementations)

    def totals(self, result: SlotResult, answers_s: Mapping[str, float]) -> bytes:
        """The short form of a slot, with its timings, that lists and events carry."""
        operators = [
            {
                "name": operator.name,
                "status": operator.status,
                "awarded_hz": operator.award.hz,
                "payment": operator.award.payment,
                "balance": operator.balance,
                "answer_s": round(answers_s[operator.name], 6),
                **self._moving_stations(operator),
            }
            for operator in result.operators
        ]
        return orjson.dumps(
            {
                "slot": result.slot,
                "time_s": result.time_s,
                "totals": result.totals,
                "empty": result.empty,
                "price_per_mhz": result.price_per_mhz,
                "rounds": len(result.auction.rounds),
                "duration_s": round(time.monotonic() - self.opened_at, 6),
                "operators": operators,
            }
        )

    def _moving_stations(self, operator: OperatorResult) -> dict[str, list[list[float]]]:
        """So that their paths can be drawn from a list of totals."""
        if not self.oracle.worlds[operator.name].stations_move:
            return {}
        stations = operator.stations
        return {"uav_stations_m": stations.position_m[stations.is_uav].round(1).tolist()}

    def _count(self, operator: str, call: str, most: int) -> None:
        if operator not in self.oracle.worlds:
            reason = f"this run has no operator {operator}"
            raise RefusalError(StatusCode.PERMISSION_DENIED, reason)
        self._calls[operator, call] += 1
        if self._calls[operator, call] > most:
            reason = self._flooded[operator] = f"it called {call} over {most} times in one slot"
            raise RefusalError(StatusCode.RESOURCE_EXHAUSTED, reason)


def _plan_bytes(channel: Channel) -> int:
    """Well above what any encoding of a plan for this channel takes, without its memory."""
    return 2**16 + 64 * len(channel.stations) + 64 * len(channel.drones)
