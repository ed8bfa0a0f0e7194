"""What the HAP-AC remembers of each operator between slots, and when enough are there to play."""

import math
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from grpc import StatusCode

from skyband.market.auction import Fault, Status
from skyband.v1 import status_pb2
from skyband_services.hap_ac.stream import Stream
from skyband_services.waiting import Wait

_LONGEST_BENCH = 16  # deadlines
_ASKS_EVERY_S = 3.0  # a stand-in that has not asked for this long has gone
_REPLACED = Fault(Status.ABSENT, "another process joined with its token")
_KEPT = Fault(Status.ABSENT, "its seat is kept for the operator that played it last")


@dataclass
class Seat:
    """It goes to whoever joins last, except that a stand-in takes it from nobody else.

    Nor does a stand-in get it within `keep_s` of another operator's leaving, so that one can be
    restarted without a slot being played in its name.
    """

    name: str
    keep_s: float
    stream: Stream | None = None  # its newest, which may have ended
    played: bool = False
    fault: Fault | None = None  # in the last slot that expected it
    answer_s: float | None = None
    _strikes: int = 0
    _benched_until: float = 0.0
    _kept_for: str = ""  # who played it last before this process began
    _recalled_at: float | None = None
    _turned_away_at: float = -math.inf

    @property
    def connected(self) -> bool:
        return self.stream is not None and not self.stream.ending.done()

    @property
    def has_stand_in(self) -> bool:
        """Whether one is waiting to be let in."""
        return time.monotonic() < self._turned_away_at + _ASKS_EVERY_S

    def offer(self, stream: Stream) -> str | None:
        """Seat a stream, or say why not."""
        if stream.stand_in_id and (reason := self._why_not(stream)):
            self._turned_away_at = time.monotonic()
            return reason
        if self.stream is not None:
            self.stream.end(StatusCode.ALREADY_EXISTS, _REPLACED)
        self.stream = stream
        return None

    def recall(self, implementation: str) -> None:
        """Learn from the oracle who played it last in this run.

        After a restart of the HAP-AC, a stand-in may have been quicker to join than that operator.
        """
        if self._recalled_at is not None:
            return
        self._recalled_at = time.monotonic()
        if self.stream is None or self.stream.stand_in_id:
            self._kept_for = implementation
            if self.stream and self._why_not(self.stream):
                self.stream.end(StatusCode.ALREADY_EXISTS, _KEPT)
                self._turned_away_at = self._recalled_at

    def _why_not(self, stand_in: Stream) -> str | None:
        now, last = time.monotonic(), self.stream
        if last and self.connected and last.stand_in_id != stand_in.stand_in_id:
            return f"{last.implementation!r} holds it, and a stand-in takes only a free seat"
        if last and not last.stand_in_id:
            whose, since = last.implementation, last.ended_at
        elif self._recalled_at is not None and self._kept_for not in ("", stand_in.implementation):
            whose, since = self._kept_for, self._recalled_at
        else:
            return None
        if now < since + self.keep_s:
            return f"it is kept for {whose!r}, which has {self.keep_s:g} s to come back"
        return None

    def enter(self) -> Stream | Fault:
        """The stream on which it plays the next slot, or why it does not."""
        if self.stream is None:
            return Fault(Status.ABSENT, "it has not joined")
        if not self.connected:
            cause = self.stream.ending.result().fault.reason
            return Fault(Status.ABSENT, f"it is not connected: {cause}")
        if time.monotonic() < self._benched_until:
            reason = f"it sits out, after wasting its time in {self._strikes} slots in a row"
            return Fault(Status.LATE, reason)
        return self.stream

    def note(self, fault: Fault | None, answer_s: float | None, deadline_s: float) -> None:
        """Remember how a recorded slot went.

        An operator that keeps everyone waiting and then does not play may try again at once. If it
        fails again it sits out for ever longer, so it can waste only a small share of the time.
        """
        self.played, self.fault, self.answer_s = True, fault, answer_s
        if fault is None:
            self._strikes = 0
        elif answer_s is not None and answer_s > deadline_s / 2:
            self._strikes += 1
            if self._strikes > 1:
                bench_s = deadline_s * min(2 ** min(self._strikes, 8), _LONGEST_BENCH)
                self._benched_until = time.monotonic() + bench_s

    def pardon(self) -> None:
        self._strikes, self._benched_until = 0, 0.0

    def to_wire(self) -> status_pb2.Seat:
        status = self.fault.status if self.fault else Status.OK
        return status_pb2.Seat(
            name=self.name,
            connected=self.connected,
            implementation=self.stream.implementation if self.stream else None,
            status=status if self.played else None,
            reason=self.fault.reason if self.fault else None,
            answer_s=self.answer_s,
        )


class StartBarrier:
    """No slot is played with nobody, and a run's first slot waits for those still starting.

    So does its first slot after another run was the current one, which begins a new activation.
    It does not wait for an operator named in `without`, or one that also missed the slot before,
    unless a stand-in is ready to take that seat.
    """

    def __init__(self, join_wait_s: float, without: Iterable[str]) -> None:
        self._join_wait_s, self._without = join_wait_s, set(without)
        self._activation = 0
        self._wait_until = 0.0
        self._missed_last: set[str] = set()
        self._wait = Wait("operators")

    def opens(self, activation: int, seats: Collection[Seat]) -> bool:
        now = time.monotonic()
        if activation != self._activation:
            self._activation, self._wait_until = activation, now + self._join_wait_s
        missing = {seat.name for seat in seats if not seat.connected}
        coming = {seat.name for seat in seats if seat.has_stand_in}
        awaited = missing - self._without - (self._missed_last - coming)
        if len(missing) == len(seats) or (awaited and now < self._wait_until):
            self._wait.because(
                f"not connected: {', '.join(sorted(awaited or missing))}; one that has been "
                "started is still loading, or says why in its log"
            )
            return False
        self.rest()
        self._wait_until, self._missed_last = 0.0, missing
        return True

    def rest(self) -> None:
        """No slot is being held up."""
        self._wait.close()
