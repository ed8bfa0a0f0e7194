"""Starting, steering, reading and removing runs."""

import asyncio
import time
from typing import Annotated, Any, Literal

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from skyband.results.summary import Summary
from skyband.scenario.cautions import cautions
from skyband.scenario.load import receive_scenario
from skyband.scenario.overrides import parse_assignments
from skyband.v1 import run_pb2 as pb
from skyband_services.gateway.backend import Backend, Services
from skyband_services.gateway.parameters import Limit, Offset, RunId
from skyband_services.gateway.replies import json_reply
from skyband_services.gateway.schemas import RunSummary
from skyband_services.rpc.wire import scenario_to_wire

router = APIRouter(prefix="/v1/runs", tags=["Runs"])

_STEP_S = 30.0
_PURGE_S = 3600.0


class Run(BaseModel):
    id: int
    name: str = Field(description="The scenario's name.")
    state: Literal["running", "paused", "stopped", "finished", "failed"]
    reason: str | None = Field(description="Why, if no user asked for that state.")
    slots: int = Field(description="How many slots the scenario has.")
    slots_recorded: int
    created_at: str
    version: str = Field(description="Of the Skyband that started it.")
    operators: list[str]


class Runs(BaseModel):
    runs: list[Run] = Field(description="Newest first.")
    total: int


class NewRun(Run):
    cautions: list[str] = Field(description="Warnings, such as of a channel model's range.")


class WholeRun(Run):
    scenario: dict[str, Any] = Field(description="Resolved, with its data and live changes.")
    summary: RunSummary = Field(description="Means over the slots so far.")


def run_fields(run: pb.Run) -> dict[str, Any]:
    fields = {key: getattr(run, key) for key in Run.model_fields}
    return fields | {"reason": run.reason or None, "operators": list(run.operators)}


@router.get("", response_model=Runs)
async def list_runs(backend: Services, offset: Offset = 0, limit: Limit = 100) -> Any:
    request = pb.ListRunsRequest(offset=offset, limit=limit)
    page = await backend.call_in_turn(backend.runs.ListRuns, request)
    return {"runs": [run_fields(run) for run in page.runs], "total": page.total}


_SCENARIO_BODY = {
    "required": True,
    "description": "A scenario as JSON or YAML, or the name of a built-in one.",
    "content": {
        "application/json": {
            "schema": {"anyOf": [{"type": "object"}, {"type": "string"}]},
            "example": {"slots": 100, "operators": {"alpha": {}, "beta": {"drones": 200}}},
        },
        "application/yaml": {"schema": {"type": "string"}, "example": "paper-2"},
    },
}


@router.post(
    "", status_code=201, response_model=NewRun, openapi_extra={"requestBody": _SCENARIO_BODY}
)
async def start_run(
    backend: Services,
    request: Request,
    response: Response,
    assignments: Annotated[
        list[str] | None, Query(alias="set", description="KEY=VALUE, to override a dotted key.")
    ] = None,
    paused: Annotated[bool, Query(description="Wait to be stepped or resumed.")] = False,
) -> Any:
    """Start a run. One that was playing is paused, and can be resumed."""
    content = await request.body()

    def resolve() -> tuple[bytes, list[str]]:
        overrides = parse_assignments(assignments or [])
        scenario = receive_scenario(content, overrides)
        return orjson.dumps(scenario.to_dict()), cautions(scenario, overrides)

    resolved, remarks = await asyncio.to_thread(resolve)
    creation = scenario_to_wire(resolved, paused)
    run = (await backend.call_in_turn(backend.runs.CreateRun, creation)).run
    response.headers["Location"] = f"/v1/runs/{run.id}"
    return run_fields(run) | {"cautions": remarks}


@router.get("/{id}", response_model=WholeRun)
async def read_run(backend: Services, id: RunId) -> Response:
    request = pb.GetRunRequest(run_id=id, scenario=True, summary=True)
    reply = await backend.call_in_turn(backend.runs.GetRun, request)
    whole = run_fields(reply.run) | {
        "scenario": orjson.Fragment(reply.scenario_json),
        "summary": Summary.restore(reply.summary).to_dict(),
    }
    return json_reply(orjson.dumps(whole))


@router.get("/{id}/summary", response_model=RunSummary)
async def read_summary(backend: Services, id: RunId) -> Response:
    """The summary alone, without the scenario and its data."""
    request = pb.GetRunRequest(run_id=id, summary=True)
    reply = await backend.call_in_turn(backend.runs.GetRun, request)
    summary = Summary.restore(reply.summary).to_dict()
    return json_reply(orjson.dumps(summary))


@router.delete("/{id}", status_code=204)
async def remove_run(backend: Services, id: RunId) -> None:
    """Remove a run and all its slots, even if it is playing."""
    await backend.call(backend.runs.DeleteRun, pb.DeleteRunRequest(run_id=id), _PURGE_S)


@router.post("/{id}/pause", response_model=Run)
async def pause_run(backend: Services, id: RunId) -> Any:
    """No slot is recorded after the reply."""
    return run_fields(await _steer(backend, id, "pause"))


@router.post("/{id}/step", response_model=Run)
async def step_run(backend: Services, id: RunId) -> Any:
    """Play one more slot and stay paused. The reply waits up to 30 s for the slot."""
    run = before = await _steer(backend, id, "step")
    give_up = time.monotonic() + _STEP_S
    while run == before and time.monotonic() < give_up:
        current = await backend.current_run()
        if current is None or current.id != id:
            return run_fields(await backend.run(id))
        run = current
    return run_fields(run)


@router.post("/{id}/resume", response_model=Run)
async def resume_run(backend: Services, id: RunId) -> Any:
    """Go on with a paused run. Another that was playing is paused."""
    return run_fields(await _steer(backend, id, "resume"))


@router.post("/{id}/stop", response_model=Run)
async def stop_run(backend: Services, id: RunId) -> Any:
    """End a run for good. Its slots are kept."""
    return run_fields(await _steer(backend, id, "stop"))


async def _steer(backend: Backend, run_id: int, action: str) -> pb.Run:
    request = pb.SteerRunRequest(run_id=run_id, action=action)
    run: pb.Run = (await backend.call_in_turn(backend.runs.SteerRun, request)).run
    return run
