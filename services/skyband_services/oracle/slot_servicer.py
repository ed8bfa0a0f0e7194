"""SlotService: what the HAP-AC calls."""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext

from grpc import StatusCode

from skyband.engine.slot import OracleSlot
from skyband.errors import SkybandError
from skyband.v1.slot_pb2 import (
    CloseSlotRequest,
    CloseSlotResponse,
    Entrant,
    OpenSlotRequest,
    OpenSlotResponse,
)
from skyband_services.oracle.controller import CurrentRun, RunController
from skyband_services.oracle.live_slot import LiveSlot
from skyband_services.oracle.store import RunState, StoreFullError
from skyband_services.rpc.auth import Context, RefusalError
from skyband_services.rpc.record import sale_from_wire
from skyband_services.waiting import Wait

log = logging.getLogger(__name__)

_POLL_S = 1.0


class SlotServicer:
    def __init__(self, controller: RunController, first_call: Wait) -> None:
        self._controller, self._first_call = controller, first_call
        self._thread = ThreadPoolExecutor(1, "prepare")

    async def OpenSlot(self, request: OpenSlotRequest, context: Context) -> OpenSlotResponse:
        self._first_call.close()
        began = time.monotonic()
        while (waited_s := time.monotonic() - began) < _POLL_S:
            playing, hold_s = self._controller.playing, _POLL_S
            if playing and playing.run.state == RunState.RUNNING:
                hold_s = request.hold_s if playing.run.id == request.held_run_id else 0
            if playing and (playing.steps or hold_s <= waited_s):
                return _open(playing, LiveSlot(OracleSlot(playing.oracle, playing.state)))
            await self._controller.wait_for_news(min(hold_s, _POLL_S) - waited_s)
        return OpenSlotResponse()

    async def CloseSlot(self, request: CloseSlotRequest, context: Context) -> CloseSlotResponse:
        slot = self._controller.slot_of(request.ticket)
        try:
            if not request.failure:
                return self._close(slot, request)
            halted = RunState.PAUSED if request.curable else RunState.FAILED
            self._controller.halt(halted, request.failure)
        except StoreFullError as error:
            self._controller.halt(RunState.PAUSED, str(error))
        except SkybandError as error:
            self._controller.halt(RunState.FAILED, str(error))
        except Exception as error:  # or the same slot would be tried for ever
            log.exception("cannot score the slot", extra={"slot": slot.slot})
            self._controller.halt(RunState.FAILED, f"{type(error).__name__}: {error}")
        raise RefusalError(StatusCode.FAILED_PRECONDITION, "the run has been halted")

    def _close(self, slot: LiveSlot, request: CloseSlotRequest) -> CloseSlotResponse:
        outcome = sale_from_wire(request.sale)
        if refused := slot.refuse(outcome):
            return CloseSlotResponse(refused=refused)
        result, state = slot.close(outcome, request.attendance)
        answers_s = {each.name: each.answer_s for each in request.attendance}
        totals, playing = slot.totals(result, answers_s), self._controller.playing
        assert playing is not None
        goes_on = playing.run.state == RunState.RUNNING and state.slot < playing.run.slots
        if not goes_on or slot.oracle.scenario.realtime:
            self._controller.record(result, state, totals, nullcontext())
            return CloseSlotResponse()
        following = LiveSlot(OracleSlot(playing.oracle, state))
        self._controller.record(result, state, totals, self._preparing(following))
        return CloseSlotResponse(next=_open(playing, following))

    @contextmanager
    def _preparing(self, slot: LiveSlot) -> Iterator[None]:
        """Use the wait for the disk. Nobody is told of `slot` until the one before it is there."""
        written = threading.Event()
        work = self._thread.submit(slot.prepare, written.is_set)
        try:
            yield
        finally:
            written.set()
            wait([work])  # any error comes again when the channel is asked for


def _open(playing: CurrentRun, slot: LiveSlot) -> OpenSlotResponse:
    playing.open_slot, slot.opened_at = slot, time.monotonic()
    scenario, terms = slot.oracle.scenario, slot.oracle.terms(playing.state)
    entrants = [
        Entrant(
            name=name,
            base_price_ticks=price,
            balance=terms.balances.get(name),
            last_implementation=playing.summary.last_implementation(name),
        )
        for name, price in terms.base_price_ticks.items()
    ]
    return OpenSlotResponse(
        ticket=slot.ticket,
        run_id=playing.run.id,
        activation=playing.activation,
        slot=slot.slot,
        seed=terms.seed,
        auction_json=scenario.auction.model_dump_json(),
        entrants=entrants,
        last_price_ticks=terms.last_price_ticks,
        deadline_s=scenario.deadline_s,
        pace_s=scenario.slot_s if scenario.realtime else 0,
    )
