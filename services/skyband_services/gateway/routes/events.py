"""Server-sent events."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request
from fastapi.responses import StreamingResponse

from skyband import limits
from skyband_services.gateway.feed import BATCH_S, Feed

router = APIRouter(tags=["Testbed"])


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.get("/v1/events", response_class=EventStream)
async def follow_events(
    request: Request,
    batch_s: Annotated[
        float, Query(ge=BATCH_S, le=2, description="Events may wait this long, to come together.")
    ] = BATCH_S,
) -> EventStream:
    """An endless stream of events about the current run.

    - `run`: the run, or null. It comes first, and again when the run or its state changes.
    - `slot`: a slot's totals as in `/v1/runs/{id}/slots`, with the id as `run`.
    - `unavailable`: the oracle does not answer. A `run` event follows when it is back.

    A subscriber that reads too slowly loses the oldest events.
    """
    feed: Feed = request.state.feed
    if len(feed) >= limits.SUBSCRIBERS:
        raise HTTPException(429, f"the limit of {limits.SUBSCRIBERS} event subscribers is reached")
    return EventStream(feed.subscribe(batch_s), headers={"Cache-Control": "no-store"})
