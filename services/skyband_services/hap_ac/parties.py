"""A slot's steps as messages: to the operators on their streams, and to the oracle."""

from collections.abc import Awaitable, Callable, Mapping

from skyband import limits
from skyband.engine.slot import Faults, faults_among
from skyband.market.auction import Bids, Fault, Outcome, Status
from skyband.v1.auction_pb2 import Award, JoinResponse, Prices, SlotCancelled, SlotOpened
from skyband.v1.slot_pb2 import Attendance, CloseSlotRequest, CloseSlotResponse
from skyband_services.hap_ac.seat import Seat
from skyband_services.hap_ac.stream import Answer, Stream
from skyband_services.rpc.record import fault_to_wire, sale_to_wire
from skyband_services.rpc.wire import bids_from_wire


class RemoteParties:
    """The `Parties` of one attempt at a slot, for `skyband.engine.slot.play_slot`."""

    def __init__(
        self,
        news: SlotOpened,
        deadline_s: float,
        seats: Mapping[str, Seat],
        close_slot: Callable[[CloseSlotRequest], Awaitable[CloseSlotResponse]],
    ) -> None:
        self._news, self._deadline_s, self._close_slot = news, deadline_s, close_slot
        self._entered = {name: seat.enter() for name, seat in seats.items()}
        self._streams = {n: each for n, each in self._entered.items() if isinstance(each, Stream)}
        self._playing = dict(self._streams)

    def open(self) -> Faults:
        for stream in self._streams.values():
            stream.start_clock(self._deadline_s)
            stream.tell(JoinResponse(slot_opened=self._news))
        return faults_among(self._entered)

    async def bid(self, prices_ticks: list[int], bidders: list[str]) -> dict[str, Bids | Fault]:
        prices = Prices(prices_ticks=prices_ticks)
        answers = await self._ask({name: JoinResponse(prices=prices) for name in bidders})
        return {name: _bids(answer) for name, answer in answers.items()}

    async def award(self, outcome: Outcome) -> Faults:
        price = outcome.price_ticks
        awards = {
            name: JoinResponse(award=Award(hz=won.hz, price_ticks=price, payment=won.payment))
            for name, won in outcome.settlement.awards.items()
            if name in self._streams  # a comparison plays the rivals itself
        }
        return faults_among(await self._ask(awards))

    async def close(self, outcome: Outcome, dropped: Faults) -> Faults:
        attendance = [
            Attendance(
                name=name,
                implementation=each.implementation if isinstance(each, Stream) else None,
                fault=fault_to_wire(dropped.get(name)),
                answer_s=self.answer_s(name) or 0.0,
            )
            for name, each in self._entered.items()
        ]
        request = CloseSlotRequest(
            ticket=self._news.ticket, sale=sale_to_wire(outcome), attendance=attendance
        )
        refused = (await self._close_slot(request)).refused
        return {name: Fault(Status.REJECTED, reason) for name, reason in refused.items()}

    def dismiss(self, dropped: Faults) -> None:
        for name in self._playing.keys() & dropped.keys():
            self._cancel(name, dropped[name].reason)

    def cancel(self, reason: str) -> None:
        for name in list(self._playing):
            self._cancel(name, reason)

    def answer_s(self, name: str) -> float | None:
        return self._streams[name].waited_s if name in self._streams else None

    async def _ask(self, questions: Mapping[str, JoinResponse]) -> dict[str, Answer]:
        pending = {name: self._streams[name].ask(message) for name, message in questions.items()}
        return {name: _unless_declined(await answer) for name, answer in pending.items()}

    def _cancel(self, name: str, reason: str) -> None:
        self._playing.pop(name).tell(JoinResponse(slot_cancelled=SlotCancelled(reason=reason)))


def _unless_declined(answer: Answer) -> Answer:
    if isinstance(answer, Fault) or not answer.HasField("decline"):
        return answer
    reason = answer.decline.reason[: limits.TEXT_CHARACTERS]
    return Fault(Status.REJECTED, reason or "it declined the slot")


def _bids(answer: Answer) -> Bids | Fault:
    return answer if isinstance(answer, Fault) else bids_from_wire(answer.bids)
