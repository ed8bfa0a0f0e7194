"""One operator's open stream. It is in lockstep: one question out, one answer back."""

import asyncio
import math
import time
from dataclasses import dataclass

from grpc import StatusCode

from skyband.market.auction import Fault, Status
from skyband.v1.auction_pb2 import JoinRequest, JoinResponse

Answer = JoinRequest | Fault

_ANSWERS = {"prices": "bids", "award": "plan_submitted"}


@dataclass(frozen=True)
class Ending:
    code: StatusCode
    fault: Fault


@dataclass(frozen=True)
class _Question:
    kind: str
    sequence: int
    asked_at: float
    answer: asyncio.Future[Answer]
    timer: asyncio.TimerHandle


class Stream:
    def __init__(self, implementation: str, stand_in_id: int) -> None:
        self.implementation, self.stand_in_id = implementation, stand_in_id
        self.outbox: asyncio.Queue[JoinResponse] = asyncio.Queue()
        self._loop = asyncio.get_running_loop()
        self.ending: asyncio.Future[Ending] = self._loop.create_future()
        self.ended_at = math.inf
        self.waited_s = 0.0
        self._deadline_s = 0.0
        self._sequence = 0
        self._question: _Question | None = None

    def start_clock(self, deadline_s: float) -> None:
        """The clock runs only while an answer is owed, so a slow rival costs nobody else time."""
        self._deadline_s, self.waited_s = deadline_s, 0.0

    def tell(self, message: JoinResponse) -> None:
        self._sequence += 1
        message.sequence = self._sequence
        message.time_left_s = max(self._deadline_s - self.waited_s, 0.0)
        self.outbox.put_nowait(message)

    def ask(self, message: JoinResponse) -> asyncio.Future[Answer]:
        answer: asyncio.Future[Answer] = self._loop.create_future()
        if self.ending.done():
            answer.set_result(self.ending.result().fault)
            return answer
        self.tell(message)
        kind = str(message.WhichOneof("kind"))
        timer = self._loop.call_later(message.time_left_s, self._time_out, kind)
        self._question = _Question(kind, self._sequence, time.monotonic(), answer, timer)
        return answer

    def receive(self, message: JoinRequest) -> None:
        kind, question = message.WhichOneof("kind") or "an empty message", self._question
        if question is None:
            self.reject(f"it sent {kind} (sequence {message.sequence}) when no answer was owed")
        elif message.sequence != question.sequence:
            self.reject(
                f"it sent {kind} with the stale or wrong sequence {message.sequence} "
                f"when {question.sequence} was to be answered"
            )
        elif kind not in ("decline", _ANSWERS[question.kind]):
            self.reject(f"it answered {question.kind} with {kind}, not {_ANSWERS[question.kind]}")
        else:
            self._settle(message)

    def reject(self, reason: str) -> None:
        self.end(StatusCode.INVALID_ARGUMENT, Fault(Status.REJECTED, reason))

    def end(self, code: StatusCode, fault: Fault) -> None:
        if not self.ending.done():
            self.ending.set_result(Ending(code, fault))
            self.ended_at = time.monotonic()
            self._settle(fault)

    def _time_out(self, kind: str) -> None:
        reason = f"it had not answered {kind} when its {self._deadline_s:g} s for the slot ran out"
        self.end(StatusCode.DEADLINE_EXCEEDED, Fault(Status.LATE, reason))

    def _settle(self, answer: Answer) -> None:
        question, self._question = self._question, None
        if question is not None:
            question.timer.cancel()
            self.waited_s += time.monotonic() - question.asked_at
            if not question.answer.done():
                question.answer.set_result(answer)
