"""Recorded slots, fetched from the oracle and made whole again."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import replace

from anyio import from_thread
from fastapi import HTTPException

from skyband import limits
from skyband.errors import suggest
from skyband.results.operator import OperatorResult
from skyband.results.slot import SlotResult
from skyband.v1.run_pb2 import (
    GetPastChannelRequest,
    ListSlotsRequest,
    ListSlotsResponse,
    Run,
    StoredSlot,
)
from skyband_services.gateway.backend import Backend
from skyband_services.rpc.record import unpack_slot
from skyband_services.rpc.wire import channel_from_wire

_PAGE = 100


async def read_page(
    backend: Backend, run_id: int, offset: int, limit: int, every: int = 1, records: bool = False
) -> ListSlotsResponse:
    request = ListSlotsRequest(
        run_id=run_id, offset=offset, limit=limit, every=every, records=records
    )
    page: ListSlotsResponse = await backend.call_in_turn(backend.runs.ListSlots, request)
    return page


async def read_stored_slot(backend: Backend, run_id: int, slot: int) -> StoredSlot:
    page = await read_page(backend, run_id, slot, 1, records=True)
    if not page.slots:
        count = page.run.slots_recorded
        has = f"its slots so far are 0 to {count - 1}" if count else "it has none yet"
        raise HTTPException(404, f"run {run_id} has no slot {slot}: {has}")
    return page.slots[0]


async def read_slot(backend: Backend, run_id: int, slot: int) -> SlotResult:
    stored = await read_stored_slot(backend, run_id, slot)
    return await asyncio.to_thread(unpack_slot, stored.record)


def read_run(backend: Backend, run: Run) -> Iterator[SlotResult]:
    """The slots that a run had when it was asked for. For use from a worker thread."""
    slot = 0
    while slot < run.slots_recorded:
        limit = min(_PAGE, run.slots_recorded - slot)
        page = from_thread.run(read_page, backend, run.id, slot, limit, 1, True)
        yield from (unpack_slot(stored.record) for stored in page.slots)
        slot = page.slots[-1].slot + 1


async def with_channels(
    backend: Backend, run_id: int, result: SlotResult, names: Sequence[str]
) -> tuple[SlotResult, dict[str, float]]:
    """The slot with those operators' true channels, without queues, and their base prices."""
    operators = {operator.name: operator for operator in result.operators}
    links = sum(len(operators[name].stations) * len(operators[name].drones) for name in names)
    if links > limits.LINKS:
        detail = f"that takes the gains of {links:,} links, over the limit of {limits.LINKS:,}"
        raise HTTPException(422, f"{detail}; ask for one ?operator= at a time")
    base_prices = {}
    for name in names:
        own = operators[name]
        request = GetPastChannelRequest(
            run_id=run_id, slot=result.slot, operator=name, station_m=own.stations.position_m.flat
        )
        reply = await backend.call_in_turn(backend.runs.GetPastChannel, request)
        channel = replace(channel_from_wire(reply.channel), drones=own.drones, queues=None)
        operators[name] = replace(own, channel=channel)
        base_prices[name] = reply.base_price
    return replace(result, operators=tuple(operators.values())), base_prices


def check_operator(name: str, known: Sequence[str]) -> None:
    if name not in known:
        raise HTTPException(404, f"this run has no operator {name!r}; {suggest(name, known)}")


def operator_of(result: SlotResult, name: str) -> OperatorResult:
    operators = {operator.name: operator for operator in result.operators}
    check_operator(name, list(operators))
    return operators[name]
