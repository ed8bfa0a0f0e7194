"""A closed auction, a whole slot and a state, to and from the messages that the oracle stores."""

import zlib
from itertools import accumulate, pairwise

import numpy as np
from isal import isal_zlib

from skyband.market.auction import Fault, Outcome, Status
from skyband.market.terms import Award, Round, Settlement
from skyband.radio.channel import Drones, Stations
from skyband.results.operator import OperatorResult
from skyband.results.slot import SlotResult
from skyband.v1 import channel_pb2, record_pb2
from skyband.world.handover import Attachments
from skyband.world.state import OperatorState, State
from skyband.world.traffic import Backlog, Delivery
from skyband.world.wifi import Exposure
from skyband_services.rpc import wire
from skyband_services.rpc.columns import array, from_columns, optional, to_columns, with_doubles


def fault_to_wire(fault: Fault | None) -> record_pb2.Fault | None:
    return None if fault is None else record_pb2.Fault(status=fault.status, reason=fault.reason)


def fault_from_wire(message: record_pb2.Fault) -> Fault | None:
    return Fault(Status(message.status), message.reason) if message.status else None


def sale_to_wire(outcome: Outcome) -> record_pb2.Sale:
    rounds = outcome.rounds
    return record_pb2.Sale(
        mechanism=outcome.mechanism,
        band_hz=outcome.band_hz,
        price_ticks=outcome.settlement.price_ticks,
        round_sizes=[len(each.prices_ticks) for each in rounds],
        largest_demand_hz=[each.largest_demand_hz for each in rounds],
        prices_ticks=[price for each in rounds for price in each.prices_ticks],
        bidders=[
            record_pb2.Bidder(
                name=name,
                bids_hz=[hz for each in rounds for hz in each.bids_hz[name]],
                awarded_hz=award.hz,
                payment=award.payment,
            )
            for name, award in outcome.settlement.awards.items()
        ],
    )


def sale_from_wire(sale: record_pb2.Sale) -> Outcome:
    spans = pairwise(accumulate(sale.round_sizes, initial=0))
    bidders = [(bidder.name, bidder.bids_hz) for bidder in sale.bidders]
    rounds = [
        Round(sale.prices_ticks[start:end], {name: hz[start:end] for name, hz in bidders}, largest)
        for (start, end), largest in zip(spans, sale.largest_demand_hz, strict=True)
    ]
    awards = {bidder.name: Award(bidder.awarded_hz, bidder.payment) for bidder in sale.bidders}
    return Outcome(sale.mechanism, sale.band_hz, rounds, Settlement(sale.price_ticks, awards))


def pack_slot(result: SlotResult) -> bytes:
    sale = sale_to_wire(result.auction)
    record = record_pb2.SlotRecord(slot=result.slot, time_s=result.time_s, sale=sale)
    for operator in result.operators:
        _add_operator(record, operator)
    # ISA-L writes zlib's format in a sixth of the time. Most of a record is random digits, so a
    # higher level would save nothing.
    return isal_zlib.compress(record.SerializeToString(), 1)


def _add_operator(slot: record_pb2.SlotRecord, operator: OperatorResult) -> None:
    record = slot.operators.add(  # in place, since protobuf copies by encoding and decoding
        name=operator.name,
        implementation=operator.implementation,
        fault=fault_to_wire(operator.fault),
        stations=to_columns(channel_pb2.Stations, operator.stations),
        drones=to_columns(channel_pb2.Drones, operator.drones),
        plan=wire.plan_to_wire(operator.plan),
        floor_mbps=operator.floor_mbps,
        memory_crc32=operator.memory_crc32,
        moves=None if operator.moves is None else operator.moves.astype(np.uint8).tobytes(),
        power_w=None if operator.power_w is None else operator.power_w.tolist(),
        delivery=to_columns(record_pb2.Delivery, operator.delivery) if operator.delivery else None,
        slot_s=operator.slot_s,
        access_points=operator.exposure.access_points if operator.exposure else 0,
        exceeded=operator.exposure.exceeded.tolist() if operator.exposure else None,
        balance=operator.balance,
    )
    names = ("licensed_mbps", "unlicensed_mbps", "licensed_sinr", "unlicensed_sinr", "offered_mbps")
    columns = {name: getattr(operator, name) for name in names}
    with_doubles(record, **{name: own for name, own in columns.items() if own is not None})


def unpack_slot(packed: bytes) -> SlotResult:
    """A stored slot, without its channels."""
    record = record_pb2.SlotRecord.FromString(zlib.decompress(packed))
    outcome = sale_from_wire(record.sale)
    awards = outcome.settlement.awards
    operators = tuple(
        _operator_from_wire(each, awards.get(each.name, Award())) for each in record.operators
    )
    return SlotResult(record.slot, record.time_s, outcome, operators)


def _operator_from_wire(record: record_pb2.OperatorRecord, award: Award) -> OperatorResult:
    moves = np.frombuffer(record.moves, np.uint8).astype(np.int64)
    exposure = Exposure(record.access_points, array(record.exceeded, np.int64))
    format_1 = not record.HasField("moves")
    return OperatorResult(
        name=record.name,
        implementation=optional(record, "implementation"),
        fault=fault_from_wire(record.fault),
        award=award,
        stations=Stations(**from_columns(record.stations)),
        drones=Drones(**from_columns(record.drones)),
        plan=wire.plan_from_wire(record.plan),
        licensed_mbps=array(record.licensed_mbps),
        unlicensed_mbps=array(record.unlicensed_mbps),
        licensed_sinr=None if format_1 else array(record.licensed_sinr),
        unlicensed_sinr=None if format_1 else array(record.unlicensed_sinr),
        moves=None if format_1 else moves,
        power_w=array(record.power_w) if record.power_w else None,
        delivery=Delivery(**from_columns(record.delivery)) if record.HasField("delivery") else None,
        floor_mbps=record.floor_mbps,
        slot_s=record.slot_s,
        channel=None,
        memory_crc32=record.memory_crc32,
        offered_mbps=array(record.offered_mbps) if record.offered_mbps else None,
        exposure=exposure if exposure.access_points else None,
        balance=optional(record, "balance"),
    )


def pack_state(state: State) -> bytes:
    operators = [
        with_doubles(
            record_pb2.OperatorState(
                name=name,
                memory=own.memory,
                attachments=to_columns(record_pb2.Attachments, own.attachments),
                backlog=to_columns(record_pb2.Backlog, own.backlog) if own.backlog.ids else None,
                flown_slots=len(own.flown_m),
                balance=own.balance,
            ),
            flown_m=own.flown_m,
        )
        for name, own in state.operators.items()
    ]
    record = record_pb2.StateRecord(
        slot=state.slot, operators=operators, price_ticks=state.price_ticks
    )
    return record.SerializeToString()


def unpack_state(packed: bytes) -> State:
    record = record_pb2.StateRecord.FromString(packed)
    operators = {
        own.name: OperatorState(
            own.memory,
            Attachments(**from_columns(own.attachments)),
            Backlog(**from_columns(own.backlog)),
            array(own.flown_m).reshape(own.flown_slots, -1 if own.flown_slots else 0, 3),
            optional(own, "balance"),
        )
        for own in record.operators
    }
    return State(record.slot, operators, optional(record, "price_ticks"))
