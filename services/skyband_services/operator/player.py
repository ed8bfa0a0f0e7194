"""The answers to the HAP-AC's messages."""

import logging
import time
from collections.abc import Collection, Mapping

import grpc
from pydantic import ValidationError

from skyband.engine.operator import Operator, OperatorSlot
from skyband.errors import InputError, SkybandError
from skyband.plugins.loader import Loader
from skyband.scenario.strategy import StrategySettings
from skyband.v1 import auction_pb2
from skyband.v1.auction_pb2 import JoinRequest, JoinResponse
from skyband_services.operator.oracle_client import OracleClient
from skyband_services.rpc import wire

log = logging.getLogger(__name__)


class Player:
    """`overrides` replace the scenario's settings. A scenario may name only `allowed_code`."""

    def __init__(
        self,
        oracle: OracleClient,
        overrides: Mapping[str, str],
        allowed_code: Collection[str],
        loader: Loader,
    ) -> None:
        self._oracle = oracle
        self._overrides, self._allowed_code = overrides, allowed_code
        self._loader = loader
        self._slot = auction_pb2.SlotOpened()
        self._playing: OperatorSlot | None = None
        self._trouble = ""

    def answer(self, message: JoinResponse) -> JoinRequest | None:
        kind = message.WhichOneof("kind")
        deadline = time.monotonic() + message.time_left_s
        try:
            if kind == "slot_opened":
                if message.slot_opened.run_id != self._slot.run_id:
                    self._loader.forget_edited()
                self._slot, self._playing = message.slot_opened, None
                self._playing = self._begin(deadline)
            elif kind == "prices" and self._playing:
                bids = wire.bids_to_wire(self._playing.bid(message.prices.prices_ticks[:]))
                return JoinRequest(sequence=message.sequence, bids=bids)
            elif kind == "award" and self._playing:
                plan = wire.plan_to_wire(self._playing.plan(message.award.hz))
                self._oracle.submit_plan(self._slot.ticket, plan, deadline)
                return JoinRequest(
                    sequence=message.sequence, plan_submitted=auction_pb2.PlanSubmitted()
                )
        except grpc.RpcError as error:
            self._give_up(f"the oracle gave {error.code().name}: {error.details()}", logging.INFO)
        except SkybandError as error:
            self._give_up(str(error), logging.WARNING)
        if kind in ("prices", "award"):
            decline = auction_pb2.Decline(reason=self._trouble)
            return JoinRequest(sequence=message.sequence, decline=decline)
        return None

    def _begin(self, deadline: float) -> OperatorSlot:
        reply = self._oracle.get_channel(self._slot.ticket, deadline)
        channel = wire.channel_from_wire(reply.channel)
        return Operator(self._settings(reply.settings.json), self._loader).begin(channel)

    def _settings(self, text: str) -> StrategySettings:
        try:
            settings = wire.settings_from_wire(text)
        except ValidationError as error:
            raise InputError(f"it cannot play these settings: {error.errors()[0]['msg']}") from None
        for key, named in settings.named_code().items():
            if key not in self._overrides and named not in self._allowed_code:
                raise InputError(
                    f"the scenario's {key} names code, which an operator runs only if its own "
                    f"command line names it: start it with --{key} {named}"
                )
        return settings.model_copy(update=self._overrides) if self._overrides else settings

    def _give_up(self, reason: str, level: int) -> None:
        if reason != self._trouble:
            where = {"run": self._slot.run_id, "slot": self._slot.slot}
            log.log(level, "declining the slot: %s", reason, extra=where)
        self._playing, self._trouble = None, reason
