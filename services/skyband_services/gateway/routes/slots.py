"""Slot results: the newest, any past one, and lists of totals."""

import asyncio
import time
from dataclasses import dataclass
from typing import Annotated

import orjson
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from pydantic import BaseModel, Field

from skyband.market.auction import Status
from skyband.results.totals import Totals
from skyband.v1.run_pb2 import Run
from skyband_services.gateway import stored
from skyband_services.gateway.backend import Backend, Services
from skyband_services.gateway.frames import Frame, render_frame
from skyband_services.gateway.parameters import Every, Limit, RunId, SlotNumber, SlotOffset
from skyband_services.gateway.replies import json_reply, packed_json_reply
from skyband_services.gateway.schemas import SlotResult

router = APIRouter(prefix="/v1", tags=["Slots"])

_FIRST_SLOT_S = 5.0
_KEPT_REPLIES = 8


class OperatorTotals(BaseModel):
    name: str
    status: Status
    awarded_hz: int
    payment: float
    balance: float | None = Field(None, description="After its payment; null with no budget.")
    answer_s: float = Field(description="How long the HAP-AC waited for its answers.")
    uav_stations_m: list[list[float]] | None = Field(
        None, description="Where its UAV stations are, to 0.1 m. Only if they can move."
    )


class SlotTotals(BaseModel):
    slot: int
    time_s: float
    totals: Totals
    empty: bool = Field(
        False, description="Whether no drone asked. Then leave its shares out of any mean."
    )
    price_per_mhz: float
    rounds: int
    duration_s: float = Field(description="Wall time from the slot's opening to its scoring.")
    operators: list[OperatorTotals]


class Slots(BaseModel):
    slots: list[SlotTotals]
    total: int = Field(description="How many slots the run has recorded.")


@dataclass(frozen=True)
class View:
    operator: str | None
    gains: bool
    gaps: bool


async def _view(
    operator: Annotated[str | None, Query(max_length=40, description="Only this one.")] = None,
    gains: Annotated[bool, Query(description="Add the channel gains.")] = False,
    gaps: Annotated[bool, Query(description="Add the gaps to the LP bounds.")] = False,
) -> View:
    return View(operator, gains, gaps)


Viewed = Annotated[View, Depends(_view)]
Replies = dict[tuple[int, str, int, View], asyncio.Future[bytes]]


@router.get("/allocations", response_model=SlotResult)
async def read_allocations(backend: Services, request: Request, view: Viewed) -> Response:
    """The newest slot of the run that was started or resumed last.

    The header `Skyband-Run` holds that run's id.
    """
    run = await _run_with_a_slot(backend)
    slot = run.slots_recorded - 1
    if view.gains:
        body = await _render(backend, run.id, slot, view)
    else:  # Many clients poll this, so each slot is rendered once for all of them.
        replies: Replies = request.state.replies
        key = (run.id, run.created_at, slot, view)
        if key not in replies or (replies[key].done() and replies[key].exception()):
            replies[key] = asyncio.ensure_future(_render(backend, run.id, slot, view))
        reply = replies[key]
        if len(replies) > _KEPT_REPLIES:
            del replies[next(iter(replies))]
        body = await asyncio.shield(reply)
    return json_reply(body, {"Skyband-Run": str(run.id)})


@router.get("/runs/{id}/slots", response_model=Slots)
async def list_slots(
    backend: Services,
    request: Request,
    id: RunId,
    offset: SlotOffset = 0,
    limit: Limit = 100,
    every: Every = 1,
) -> Response:
    """Each slot's totals and timings."""
    page = await stored.read_page(backend, id, offset, limit, every)
    slots = [orjson.Fragment(slot.totals_json) for slot in page.slots]
    body = orjson.dumps({"slots": slots, "total": page.run.slots_recorded})
    return packed_json_reply(body, request)


@router.get("/runs/{id}/slots/{n}", response_model=SlotResult)
async def read_slot(backend: Services, id: RunId, n: SlotNumber, view: Viewed) -> Response:
    return json_reply(await _render(backend, id, n, view))


@router.get("/runs/{id}/slots/{n}/frame", response_model=Frame)
async def read_frame(backend: Services, request: Request, id: RunId, n: SlotNumber) -> Response:
    """A slot in compact form, for drawing. The drones come in columns, with rounded figures."""
    slot = await stored.read_stored_slot(backend, id, n)
    return await asyncio.to_thread(lambda: packed_json_reply(render_frame(slot), request))


async def _run_with_a_slot(backend: Backend) -> Run:
    give_up = time.monotonic() + _FIRST_SLOT_S
    while run := await backend.current_run():
        if run.slots_recorded:
            return run
        if run.state != "running" or time.monotonic() > give_up:
            hint = "/readyz says who is missing" if run.state == "running" else f"it is {run.state}"
            raise HTTPException(404, f"run {run.id} has no slot yet: {hint}")
    raise HTTPException(404, "there is no run yet: POST a scenario to /v1/runs")


async def _render(backend: Backend, run_id: int, slot: int, view: View) -> bytes:
    """Narrowing to one operator leaves the totals, the auction and the gaps those of all."""
    result = await stored.read_slot(backend, run_id, slot)
    everyone = [operator.name for operator in result.operators]
    if view.operator is not None:
        stored.check_operator(view.operator, everyone)
    shown = everyone if view.operator is None else [view.operator]
    if view.gains or view.gaps:
        names = everyone if view.gaps else shown
        result, _ = await stored.with_channels(backend, run_id, result, names)

    def render() -> bytes:
        if view.operator is None:
            return orjson.dumps(result.to_dict(view.gains, view.gaps))
        narrowed = [stored.operator_of(result, view.operator).to_dict(view.gains)]
        return orjson.dumps(result.to_dict(gaps=view.gaps) | {"operators": narrowed})

    return await asyncio.to_thread(render)
