"""Stands between the operator and the real services, to see, hold back and rewrite messages."""

import asyncio
import copy
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import grpc
from google.protobuf.message import DecodeError, Message

from skyband.v1.auction_pb2 import JoinRequest, JoinResponse
from skyband.v1.oracle_pb2_grpc import OracleServiceStub
from skyband_services.conformance.rewrites import Rewrite
from skyband_services.conformance.rules import ENDINGS, REFUSALS, BreachError, Rule
from skyband_services.conformance.transcript import CAME_BACK, SENT, Failure, Transcript
from skyband_services.conformance.upstream import Upstream
from skyband_services.rpc.auth import Context, RefusalError


@dataclass
class Hold:
    """Stops the first message of a kind, in either direction, until it is released."""

    kind: str | None = None
    reached: bool = False
    released: asyncio.Event = field(default_factory=asyncio.Event)

    async def check(self, message: JoinRequest | JoinResponse) -> None:
        if self.kind and not self.reached and message.WhichOneof("kind") == self.kind:
            self.reached = True
            await self.released.wait()


class Tap:
    """What has been seen of the operator, and what is done to its messages."""

    def __init__(self) -> None:
        self.implementation = ""
        self.relays: set[_Relay] = set()  # one for each stream that has not ended
        self.stumble = False  # the next GetChannel finds the connection broken
        self.outage = False  # the kit has stopped the HAP-AC or the operator, so a stream may end
        self.transcript = Transcript()
        self.failure: Failure | None = None
        self.begin(Rewrite(), Hold())

    @property
    def seated(self) -> bool:
        return any(relay.welcomed for relay in self.relays)

    @property
    def settled(self) -> bool:
        """It is seated, and no stream that the kit is ending is left."""
        return self.seated and not any(relay.doomed for relay in self.relays)

    def begin(self, rewrite: Rewrite, hold: Hold) -> None:
        self.rewrite, self.hold = rewrite, hold
        self.slots: dict[tuple[int, int], Transcript] = {}  # by run and slot

    def accuse(self, breach: BreachError) -> None:
        """The first breach stands, since later ones may only follow from it."""
        if not (self.failure or self.outage):
            self.failure = self.transcript.failure(breach)


class OracleTap:
    def __init__(self, tap: Tap, oracle: grpc.aio.Channel) -> None:
        self._tap = tap
        self._stub = OracleServiceStub(oracle)  # type: ignore[no-untyped-call]

    async def GetChannel(self, request: Message, context: Context) -> Message:
        if self._tap.stumble:
            self._tap.stumble = False
            self._tap.transcript.note(CAME_BACK, request)
            self._tap.transcript.note(SENT, "UNAVAILABLE, as on a connection to the old oracle")
            await context.abort(grpc.StatusCode.UNAVAILABLE, "the oracle was restarted")
        return await self._relay(self._stub.GetChannel, request, context)

    async def SubmitPlan(self, request: Message, context: Context) -> Message:
        return await self._relay(self._stub.SubmitPlan, request, context)

    async def _relay(
        self, call: Callable[..., Awaitable[Message]], request: Message, context: Context
    ) -> Message:
        transcript = self._tap.transcript
        transcript.note(CAME_BACK, request)
        try:
            await self._tap.rewrite.call(request)
            reply = await call(request, metadata=_token(context), wait_for_ready=True)
        except RefusalError as refusal:
            transcript.note(SENT, f"{refusal.code.name} from the oracle: {refusal}")
            await context.abort(refusal.code, str(refusal))
        except BreachError as breach:
            self._tap.accuse(breach)
            await context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, breach.fault)
        except grpc.aio.AioRpcError as error:
            code, details = error.code(), error.details() or ""
            transcript.note(SENT, f"{code.name} from the oracle: {details}")
            transcript.refusal = BreachError(REFUSALS[code], details) if code in REFUSALS else None
            await context.abort(code, details)
        transcript.refusal = None
        self._tap.rewrite.reply(reply)
        transcript.note(SENT, reply)
        return reply


class AuctionTap:
    def __init__(self, tap: Tap, hap_ac: grpc.Channel) -> None:
        self._tap, self._hap_ac = tap, hap_ac

    async def Join(self, requests: Any, context: Context) -> None:
        await _Relay(self._tap, context, Upstream(self._hap_ac, _token(context))).run()


class _Relay:
    """One stream. The messages that a rewrite adds push the HAP-AC's sequences up."""

    def __init__(self, tap: Tap, operator: Context, hap_ac: Upstream) -> None:
        self._tap, self._operator, self._hap_ac = tap, operator, hap_ac
        self._added: set[int] = set()
        self.welcomed = False
        self.doomed = False  # the kit brings about its end, which is then no breach
        self.deadline_s: float | None = operator.time_remaining()
        self.hello = JoinRequest()

    def hang_up(self) -> None:
        self._hap_ac.hang_up()

    async def run(self) -> None:
        tap, answers = self._tap, asyncio.create_task(self._pass_answers())
        tap.relays.add(self)
        try:
            while message := await self._hap_ac.read():
                await self._pass_question(message)
        except grpc.RpcError as error:
            code, details = error.code(), error.details() or ""
            if code in ENDINGS:
                tap.transcript.note(SENT, f"{code.name} from the HAP-AC, ending the stream")
                no_hello = ENDINGS[code] == Rule.LOCKSTEP and not self.welcomed
                self._blame(BreachError(Rule.JOIN if no_hello else ENDINGS[code], details))
            await self._operator.abort(code, details)
        except RefusalError as ending:
            tap.transcript.note(SENT, f"{ending.code.name} from the HAP-AC, ending the stream")
            if ending.code != grpc.StatusCode.OK:
                await self._operator.abort(ending.code, str(ending))
        finally:
            self._blame(BreachError(Rule.STAY, "it ended its stream"))
            tap.relays.discard(self)
            answers.cancel()
            self._hap_ac.close()

    def _blame(self, breach: BreachError) -> None:
        if not self.doomed:
            self._tap.accuse(breach)

    async def _pass_question(self, message: JoinResponse) -> None:
        tap = self._tap
        if message.HasField("welcome"):
            self.welcomed = True
        elif message.HasField("slot_opened"):
            key = message.slot_opened.run_id, message.slot_opened.slot
            tap.transcript = tap.slots.setdefault(key, Transcript("run {}, slot {}".format(*key)))
            self.doomed |= tap.rewrite.ends_stream
        await tap.hold.check(message)
        sequence = message.sequence
        for shown in tap.rewrite.question(message):
            shown.sequence = sequence + len(self._added)
            if shown is not message:
                self._added.add(shown.sequence)
            tap.transcript.note(SENT, shown)
            await self._operator.write(shown)
        await tap.rewrite.after(message)

    async def _pass_answers(self) -> None:
        with suppress(grpc.aio.BaseError, asyncio.InvalidStateError):
            try:
                while isinstance(message := await self._operator.read(), JoinRequest):
                    await self._pass_answer(message)
            except DecodeError:
                fault = "it sent bytes that are no JoinRequest"
                self._tap.accuse(BreachError(Rule.LOCKSTEP, fault))
            except BreachError as breach:
                self._tap.accuse(breach)
        self.hang_up()

    async def _pass_answer(self, message: JoinRequest) -> None:
        tap = self._tap
        tap.transcript.note(CAME_BACK, copy.copy(message))
        if message.HasField("hello"):
            tap.implementation, self.hello = message.hello.implementation, copy.copy(message)
        if message.sequence in self._added:
            raise BreachError(Rule.LOCKSTEP, "it answered a message of a kind that it cannot know")
        message.sequence -= sum(each < message.sequence for each in self._added)
        tap.rewrite.answer(message)
        await tap.hold.check(message)
        self._hap_ac.write(message)


def _token(context: Context) -> tuple[tuple[str, Any], ...]:
    return tuple(each for each in context.invocation_metadata() or () if each[0] == "authorization")
