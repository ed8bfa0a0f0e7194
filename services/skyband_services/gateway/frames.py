"""A slot as a compact frame: what it takes to draw it, with the drones in columns."""

from typing import Any

import numpy as np
import orjson
from pydantic import BaseModel, Field

from skyband.radio.plan import NO_STATION
from skyband.radio.rates import reaches
from skyband.results.operator import OperatorResult, parts_to_dict, seat_to_dict
from skyband.v1.run_pb2 import StoredSlot
from skyband.world.traffic import NO_TRAFFIC
from skyband_services.gateway import schemas
from skyband_services.rpc.record import unpack_slot

_MET, _UNMET, _STARVED, _IDLE = range(4)


class DroneColumns(BaseModel):
    """Each list has one entry for each drone or phone. Rates have seven significant digits."""

    id: list[str]
    position_m: list[list[float]] = Field(description="To 0.01 m.")
    required_mbps: list[float]
    mbps: list[float] = Field(description="On both bands together.")
    verdict: list[int] = Field(description="0 met, 1 unmet, 2 starved, 3 its queue is empty.")
    sinr_db: list[float | None] = Field(description="Licensed, to 0.1 dB. Null with no signal.")
    licensed_station: list[int] = Field(description="An index into the stations, or -1 for none.")
    unlicensed_station: list[int] = Field(description="The same; -1 also if it got no bandwidth.")
    handover: list[int] = Field(description="1 if it changed its licensed station in this slot.")
    ground: list[int] = Field(description="1 for a person's phone.")
    queued_bits: list[int | None] = Field(description="Null for a drone with no traffic.")
    packets_late: list[int]


class OperatorFrame(schemas.OperatorHead):
    answer_s: float = Field(description="How long the HAP-AC waited for its answers.")
    drones: DroneColumns


class Frame(schemas.SlotHead):
    operators: list[OperatorFrame]


def render_frame(stored: StoredSlot) -> bytes:
    """The JSON of a `Frame`, from a slot that was fetched with its record."""
    result = unpack_slot(stored.record)
    listed = orjson.loads(stored.totals_json)["operators"]
    answers_s = {own["name"]: own["answer_s"] for own in listed}
    frame = {
        "slot": result.slot,
        "time_s": result.time_s,
        "totals": vars(result.totals),
        **parts_to_dict(result.parts if result.has_ground else {}),
        "auction": result.auction_dict(),
        "wifi": result.exposure and result.exposure.to_dict(),
        "operators": [_operator(own, answers_s[own.name]) for own in result.operators],
    }
    return orjson.dumps(frame, option=orjson.OPT_SERIALIZE_NUMPY)


def _operator(own: OperatorResult, answer_s: float) -> dict[str, Any]:
    return {
        **seat_to_dict(own),
        "answer_s": answer_s,
        "totals": vars(own.totals),
        "stations": own.station_dicts(),
        "drones": _drones(own) | _queues(own),
    }


def _drones(own: OperatorResult) -> dict[str, Any]:
    drones, plan, mbps = own.drones, own.plan, own.licensed_mbps + own.unlicensed_mbps
    verdicts = [~own.asking, reaches(mbps, drones.required_mbps), reaches(mbps, own.floor_mbps)]
    nothing = np.zeros(len(drones))  # for what format 1 did not record
    sinr = nothing if own.licensed_sinr is None else own.licensed_sinr
    columns = {
        "position_m": drones.position_m.round(2),
        "required_mbps": drones.required_mbps.astype(np.float32),
        "mbps": mbps.astype(np.float32),
        "verdict": np.select(verdicts, [_IDLE, _MET, _UNMET], _STARVED),
        "sinr_db": (10 * np.log10(np.where(sinr > 0, sinr, np.nan))).round(1),  # NaN becomes null
        "licensed_station": plan.licensed.station,
        "unlicensed_station": np.where(plan.unlicensed.hz > 0, plan.unlicensed.station, NO_STATION),
        "handover": ((nothing if own.moves is None else own.moves) > 0).astype(np.uint8),
        "ground": drones.ground.astype(np.uint8),
    }
    return {"id": drones.ids} | {key: np.ascontiguousarray(each) for key, each in columns.items()}


def _queues(own: OperatorResult) -> dict[str, Any]:
    count, delivery = len(own.drones), own.delivery
    if delivery is None:
        return {"queued_bits": [None] * count, "packets_late": [0] * count}
    bits = (delivery.queued * delivery.packet_bits).astype(object)
    bits[delivery.group == NO_TRAFFIC] = None
    # Its further rows are of drones that have left.
    return {"queued_bits": bits[:count].tolist(), "packets_late": delivery.late[:count].tolist()}
