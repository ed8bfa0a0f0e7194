"""What lies on a run's ground: coverage maps, and Wi-Fi's access points."""

import asyncio
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from skyband.results.operator import OperatorResult
from skyband.scenario.schema import Scenario, validate
from skyband.v1.run_pb2 import GetRunRequest
from skyband.world.coverage import coverage
from skyband.world.wifi import access_points_m
from skyband_services.gateway import stored
from skyband_services.gateway.backend import Backend, Services
from skyband_services.gateway.parameters import OperatorName, RunId, SlotNumber
from skyband_services.gateway.replies import json_reply
from skyband_services.gateway.schemas import Station

router = APIRouter(prefix="/v1/runs/{id}", tags=["Slots"])


class AccessPoints(BaseModel):
    position_m: list[list[float]]


class Coverage(BaseModel):
    """Rows run from south to north. Squares outside a wrapped grid's cells are null."""

    slot: int
    operator: str
    height_m: float
    step_m: float = Field(description="The side of a square.")
    x_m: list[float] = Field(description="The middle of each column.")
    y_m: list[float] = Field(description="The middle of each row.")
    stations: list[Station]
    station: list[list[int | None]] = Field(description="The strongest, as an index.")
    sinr_db: list[list[float | None]] = Field(description="To 0.01 dB.")


@router.get("/slots/{n}/operators/{operator}/coverage", response_model=Coverage)
async def read_coverage(
    backend: Services,
    id: RunId,
    n: SlotNumber,
    operator: OperatorName,
    height_m: Annotated[float, Query(ge=0, le=1e5, description="The drone's.")] = 100,
    points: Annotated[int, Query(ge=2, le=200, description="Along the longer side.")] = 100,
) -> Response:
    """The strongest station and its SINR, with the stations where they were, at full power."""
    own = stored.operator_of(await stored.read_slot(backend, id, n), operator)
    found = await asyncio.to_thread(_map, await _scenario(backend, id), own, height_m, points)
    return json_reply(orjson.dumps({"slot": n, **found}))


@router.get("/access-points")
async def list_access_points(backend: Services, id: RunId) -> AccessPoints:
    """Where the run's Wi-Fi access points are."""
    return AccessPoints(position_m=access_points_m(await _scenario(backend, id)).tolist())


async def _scenario(backend: Backend, run_id: int) -> Scenario:
    request = GetRunRequest(run_id=run_id, scenario=True)
    text = (await backend.call_in_turn(backend.runs.GetRun, request)).scenario_json
    return await asyncio.to_thread(lambda: validate(orjson.loads(text), "the run's scenario"))


def _map(scenario: Scenario, own: OperatorResult, height_m: float, points: int) -> dict[str, Any]:
    found = coverage(scenario, height_m, own.name, points, own.stations.position_m)
    return {
        "operator": own.name,
        "height_m": height_m,
        "step_m": found.step_m,
        "x_m": found.x_m.tolist(),
        "y_m": found.y_m.tolist(),
        "stations": own.station_dicts(),
        "station": [[None if m < 0 else m for m in row] for row in found.station.tolist()],
        "sinr_db": found.sinr_db.round(2).tolist(),  # NaN is written as null
    }
