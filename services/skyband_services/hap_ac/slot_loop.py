"""The endless loop of slots: open one when it is due, play it, and go on whatever fails."""

import asyncio
import logging
import time
from collections.abc import Collection
from functools import lru_cache, partial

import grpc
import orjson
from grpc import StatusCode

from skyband import limits
from skyband.engine.slot import play_slot
from skyband.errors import InputError, SkybandError
from skyband.market.own import load_mechanism
from skyband.market.terms import Mechanism, Terms
from skyband.plugins.catalog import is_code, short_name
from skyband.plugins.loader import Loader
from skyband.scenario.auction import AuctionSettings
from skyband.section import validate_section
from skyband.v1.auction_pb2 import SlotOpened
from skyband.v1.slot_pb2 import (
    CloseSlotRequest,
    CloseSlotResponse,
    OpenSlotRequest,
    OpenSlotResponse,
)
from skyband.v1.slot_pb2_grpc import SlotServiceStub
from skyband_services.hap_ac.auction_servicer import AuctionServicer
from skyband_services.hap_ac.metrics import Metrics
from skyband_services.hap_ac.parties import RemoteParties
from skyband_services.hap_ac.seat import Seat, StartBarrier
from skyband_services.rpc.columns import optional
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.transport import MISDIRECTED
from skyband_services.rpc.watch import Admission

log = logging.getLogger(__name__)

_ORACLE_S = 120.0  # the largest slot takes the oracle seconds
_CATCH_UP_S = 1.0  # a run that falls further behind than this takes up its pace from there


class SlotLoop:
    """A scenario may name only `allowed_code` as its mechanism."""

    def __init__(
        self,
        oracle: grpc.aio.Channel,
        identity: Identity,
        servicer: AuctionServicer,
        metrics: Metrics,
        barrier: StartBarrier,
        allowed_code: Collection[str],
    ) -> None:
        stub = SlotServiceStub(oracle)  # type: ignore[no-untyped-call]
        call = {"metadata": identity.metadata, "timeout": _ORACLE_S}
        self._open = partial(stub.OpenSlot, wait_for_ready=True, **call)
        self._close_slot = partial(stub.CloseSlot, **call)
        self._servicer, self._metrics, self._barrier = servicer, metrics, barrier
        self._allowed_code, self._loader = allowed_code, Loader()
        for reference in allowed_code:  # so that a mistake shows at once
            self._loader[reference]
        self._run_id = 0
        self._due = 0.0
        self._next: OpenSlotResponse | None = None  # opened as the last slot was closed

    async def keep(self) -> None:
        admission = Admission()
        while True:
            request = OpenSlotRequest(held_run_id=self._run_id, hold_s=self._due - time.monotonic())
            try:
                opened, self._next = self._next or await self._open(request), None
                admission.note(None)
                if opened.ticket:
                    await self._play_when_seated(opened)
                else:
                    self._barrier.rest()
            except grpc.aio.AioRpcError as error:
                admission.note(error)
                if error.code() in MISDIRECTED:
                    await asyncio.sleep(2)
                elif error.code() != StatusCode.FAILED_PRECONDITION:
                    log.warning("the oracle gave %s: %s", error.code().name, error.details())
                    await asyncio.sleep(0.1 if error.code() == StatusCode.UNAVAILABLE else 2)

    async def _close(self, request: CloseSlotRequest) -> CloseSlotResponse:
        if (size := request.ByteSize()) > limits.REQUEST_BYTES:  # or it would be tried for ever
            raise SkybandError(f"the sale's rounds take {size:,} bytes, too many to record")
        reply: CloseSlotResponse = await self._close_slot(request)
        self._next = reply.next if reply.HasField("next") else None
        return reply

    async def _play_when_seated(self, opened: OpenSlotResponse) -> None:
        seats = {entrant.name: self._servicer.seat(entrant.name) for entrant in opened.entrants}
        for entrant in opened.entrants:
            seats[entrant.name].recall(entrant.last_implementation)
        if not self._barrier.opens(opened.activation, seats.values()):
            await self._servicer.wait_for_arrival(0.25)
            return
        if opened.run_id != self._run_id:
            self._run_id, self._due = opened.run_id, 0.0
            self._loader.forget_edited()
            for seat in seats.values():
                seat.pardon()
        try:
            settings = _settings(opened.auction_json)
            mechanism = self._mechanism(settings.mechanism)
        except InputError as error:
            await self._close(
                CloseSlotRequest(ticket=opened.ticket, failure=str(error), curable=True)
            )
            return
        try:
            await self._play(opened, _terms(settings, opened), mechanism, seats)
        except SkybandError as error:
            await self._close(CloseSlotRequest(ticket=opened.ticket, failure=str(error)))

    def _mechanism(self, name: str) -> Mechanism:
        if is_code(name) and name not in self._allowed_code:
            raise InputError(
                "the scenario's mechanism names code, which the HAP-AC runs only if its own "
                "command line names it: give the scenario to `skyband up`, or start the HAP-AC "
                f"with --allow-code {name}; then resume the run"
            )
        return load_mechanism(name, self._loader)

    async def _play(
        self, opened: OpenSlotResponse, terms: Terms, mechanism: Mechanism, seats: dict[str, Seat]
    ) -> None:
        began = time.monotonic()
        news = SlotOpened(
            ticket=opened.ticket,
            run_id=opened.run_id,
            slot=opened.slot,
            mechanism=short_name(terms.settings.mechanism),
        )
        parties = RemoteParties(news, opened.deadline_s, seats, self._close)
        try:
            outcome, faults = await play_slot(terms, mechanism, parties)
        except (grpc.aio.AioRpcError, SkybandError):
            parties.cancel("the slot was cut short, and is not recorded")
            raise
        ended = time.monotonic()
        self._due = (self._due if 0 <= began - self._due < _CATCH_UP_S else began) + opened.pace_s
        overran = opened.pace_s > 0 and ended > self._due
        self._metrics.count(ended - began, overran, outcome, faults)
        for name, seat in seats.items():
            fault = faults.get(name)
            if (fault and fault.status) != (seat.fault and seat.fault.status):
                change = f"{fault.status}: {fault.reason}" if fault else "playing again"
                where = {"run": opened.run_id, "slot": opened.slot, "operator": name}
                log.warning("%s", change, extra=where)
            seat.note(fault, parties.answer_s(name), opened.deadline_s)


def _terms(settings: AuctionSettings, opened: OpenSlotResponse) -> Terms:
    base_prices = {each.name: each.base_price_ticks for each in opened.entrants}
    balances = {each.name: each.balance for each in opened.entrants if each.HasField("balance")}
    return Terms(settings, base_prices, opened.seed, balances, optional(opened, "last_price_ticks"))


@lru_cache(maxsize=1)
def _settings(text: str) -> AuctionSettings:
    return validate_section(AuctionSettings, orjson.loads(text), "the HAP-AC")
