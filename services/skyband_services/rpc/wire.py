"""An operator's messages, to and from the model: channels, bids, plans and settings."""

import json
from dataclasses import fields
from functools import lru_cache

import numpy as np

from skyband.market.auction import Bids
from skyband.market.proxy import DemandCurve
from skyband.radio.channel import Budget, Channel, Drones, Reports, Stations
from skyband.radio.link import LinkCurve
from skyband.radio.plan import Links, Plan
from skyband.radio.queues import Queues
from skyband.radio.wifi import WifiProtection
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, to_ticks
from skyband.v1 import auction_pb2, channel_pb2, oracle_pb2, plan_pb2, run_pb2
from skyband_services.rpc.columns import array, from_columns, to_columns, with_doubles

_PIECE_BYTES = 2**22


def scenario_to_wire(content: bytes, paused: bool) -> list[run_pb2.CreateRunRequest]:
    starts = range(0, len(content), _PIECE_BYTES)
    pieces = (content[start : start + _PIECE_BYTES] for start in starts)
    return [run_pb2.CreateRunRequest(scenario_json=piece, paused=paused) for piece in pieces]


def channel_to_wire(channel: Channel) -> channel_pb2.Channel:
    return channel_pb2.Channel(
        stations=to_columns(channel_pb2.Stations, channel.stations),
        drones=to_columns(channel_pb2.Drones, channel.drones),
        licensed_gains=channel.licensed_gains.astype("<f8", copy=False).tobytes(),
        unlicensed_gains=channel.unlicensed_gains.astype("<f8", copy=False).tobytes(),
        noise_mw_per_mhz=channel.noise_mw_per_mhz,
        licensed_hz=channel.licensed_hz,
        unlicensed_hz=channel.unlicensed_hz,
        floor_mbps=channel.floor_mbps,
        seed=channel.seed,
        memory=channel.memory,
        slot=channel.slot,
        slot_s=channel.slot_s,
        link=_link_to_wire(channel.link),
        reports=channel_pb2.Reports(**vars(channel.reports)),
        queues=to_columns(channel_pb2.Queues, channel.queues) if channel.queues else None,
        handover_s=channel.handover_s,
        station_speed_mps=channel.station_speed_mps,
        volume_m=channel.volume_m.ravel().tolist(),
        interference=channel.interference,
        wifi=_wifi_to_wire(channel.wifi) if channel.wifi else None,
        budget=channel_pb2.Budget(**vars(channel.budget)) if channel.budget else None,
    )


def channel_from_wire(message: channel_pb2.Channel) -> Channel:
    """An oracle of the first release sends none of the fields that follow `seed`."""
    stations, drones = (
        Stations(**from_columns(message.stations)),
        Drones(**from_columns(message.drones)),
    )
    reports = message.reports

    def gains(data: bytes) -> Floats:
        return np.frombuffer(data, "<f8").reshape(len(stations), len(drones))

    return Channel(
        stations=stations,
        drones=drones,
        licensed_gains=gains(message.licensed_gains),
        unlicensed_gains=gains(message.unlicensed_gains),
        noise_mw_per_mhz=message.noise_mw_per_mhz,
        licensed_hz=message.licensed_hz,
        unlicensed_hz=message.unlicensed_hz,
        floor_mbps=message.floor_mbps,
        seed=message.seed,
        memory=message.memory,
        slot=message.slot,
        slot_s=message.slot_s or Channel.slot_s,
        link=_link_from_wire(message.link),
        reports=Reports(reports.fading, reports.delay_slots, reports.error_db, reports.fading_db),
        queues=Queues(**from_columns(message.queues)) if message.HasField("queues") else None,
        handover_s=message.handover_s,
        station_speed_mps=message.station_speed_mps,
        volume_m=array(message.volume_m).reshape(-1, 2),
        interference=message.interference or Channel.interference,
        wifi=_wifi_from_wire(message.wifi) if message.HasField("wifi") else None,
        budget=_budget_from_wire(message.budget) if message.HasField("budget") else None,
    )


def _wifi_to_wire(wifi: WifiProtection) -> channel_pb2.WifiProtection:
    message = channel_pb2.WifiProtection(
        psd_at_1m_mw_per_mhz=wifi.psd_at_1m_mw_per_mhz,
        highest_psd_mw_per_mhz=wifi.highest_psd_mw_per_mhz,
    )
    return with_doubles(message, access_points_m=wifi.access_points_m)


def _wifi_from_wire(message: channel_pb2.WifiProtection) -> WifiProtection:
    places_m = array(message.access_points_m).reshape(-1, 3)
    return WifiProtection(places_m, message.psd_at_1m_mw_per_mhz, message.highest_psd_mw_per_mhz)


def _budget_from_wire(message: channel_pb2.Budget) -> Budget:
    return Budget(**{field.name: getattr(message, field.name) for field in fields(Budget)})


def _link_to_wire(link: LinkCurve) -> channel_pb2.LinkCurve:
    return channel_pb2.LinkCurve(
        model=link.model,
        attenuation=link.attenuation,
        min_sinr_db=link.min_sinr_db,
        max_bps_per_hz=link.max_bps_per_hz,
        step_sinr_db=[sinr_db for sinr_db, _ in link.steps],
        step_bps_per_hz=[efficiency for _, efficiency in link.steps],
    )


def _link_from_wire(message: channel_pb2.LinkCurve) -> LinkCurve:
    return LinkCurve(
        message.model or LinkCurve.model,
        message.attenuation,
        message.min_sinr_db,
        message.max_bps_per_hz,
        tuple(zip(message.step_sinr_db, message.step_bps_per_hz, strict=True)),
    )


def bids_to_wire(bids: Bids) -> auction_pb2.Bids:
    curve = auction_pb2.DemandCurve(**vars(bids.curve)) if bids.curve else None
    return auction_pb2.Bids(hz=bids.hz, largest_demand_hz=bids.largest_demand_hz, curve=curve)


def bids_from_wire(message: auction_pb2.Bids) -> Bids:
    curve = None
    if message.HasField("curve"):
        curve = DemandCurve(message.curve.prices_ticks[:], message.curve.hz[:])
    return Bids(message.hz[:], message.largest_demand_hz, curve)


def plan_to_wire(plan: Plan) -> plan_pb2.Plan:
    def links(band: Links) -> plan_pb2.Links:
        return plan_pb2.Links(station=band.station.tolist(), hz=band.hz.tolist())

    return plan_pb2.Plan(
        psd_mw_per_mhz=plan.psd_mw_per_mhz.tolist(),
        licensed=links(plan.licensed),
        unlicensed=links(plan.unlicensed),
        memory=plan.memory,
        target_m=None if plan.target_m is None else plan.target_m.ravel().tolist(),
    )


def plan_from_wire(message: plan_pb2.Plan) -> Plan:
    def links(band: plan_pb2.Links) -> Links:
        return Links(array(band.station, np.int64), array(band.hz, np.int64))

    target_m = array(message.target_m)
    if not len(target_m) % 3:  # any other shape is the constraints' to refuse
        target_m = target_m.reshape(-1, 3)
    return Plan(
        array(message.psd_mw_per_mhz),
        links(message.licensed),
        links(message.unlicensed),
        message.memory,
        target_m if len(target_m) else None,
    )


def settings_to_wire(settings: StrategySettings) -> oracle_pb2.Settings:
    return oracle_pb2.Settings(
        strategy=settings.strategy,
        fairness=settings.fairness,
        base_price_ticks=to_ticks(settings.base_price),
        json=settings.model_dump_json(),
        proxy=settings.proxy,
    )


@lru_cache(maxsize=16)
def settings_from_wire(text: str) -> StrategySettings:
    """Keys that a newer oracle adds are passed over, as unknown fields are."""
    known = StrategySettings.model_fields
    return StrategySettings(**{k: value for k, value in json.loads(text).items() if k in known})
