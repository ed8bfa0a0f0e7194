"""Why one drone got what it got in one slot."""

import math
from typing import Any

from skyband.errors import InputError, suggest
from skyband.market.book import DemandBook
from skyband.radio.plan import NO_STATION, Links
from skyband.radio.rates import paused_s, reaches, signal_and_interference
from skyband.results.held_back import held_back
from skyband.results.operator import OperatorResult
from skyband.results.slot import SlotResult
from skyband.results.worth import true_book
from skyband.units import TICKS_PER_CREDIT

_OFF = 1e-6  # of a station's highest PSD: power control never takes a serving station to zero


def explain(result: SlotResult, operator: str, drone_id: str, base_price: float) -> dict[str, Any]:
    """A drone's link budget, its place in the auction, and one sentence of reason.

    The demand and the price are the paper's, at the true gains. The oracle never learns what the
    operator bid for one drone. A level in dB is None where there is no power.

    Args:
        result: The slot. The operator's part must hold its true channel.
        operator: The operator's name.
        drone_id: The drone's id.
        base_price: The operator's base price, in credits per MHz.

    Raises:
        InputError: If the slot has no such operator or drone.
    """
    operators = {each.name: each for each in result.operators}
    if operator not in operators:
        raise InputError(f"unknown operator {operator!r}; {suggest(operator, operators)}")
    own = operators[operator]
    if drone_id not in own.drones.ids:
        raise InputError(f"{operator} has no drone {drone_id!r} in slot {result.slot}")
    n, channel = own.drones.ids.index(drone_id), own.known_channel()
    book = true_book(own, base_price)
    heard = signal_and_interference(channel, own.plan.psd_mw_per_mhz, own.plan.licensed)
    signal, interference, noise = heard[0][n], heard[1][n], channel.noise_mw_per_mhz
    mbps, required = own.licensed_mbps + own.unlicensed_mbps, own.drones.required_mbps
    satisfied = bool(reaches(mbps, required)[n])
    pause_s = float(paused_s(channel, own.plan.licensed.station)[n])
    limits = {} if satisfied or own.fault else held_back(result, own, book, n)
    reason = _reason(result, own, book, n, satisfied, pause_s)
    if limits:
        reason = f"{reason.removesuffix('.')}: {'; '.join(limits.values())}."
    return {
        "slot": result.slot,
        "operator": operator,
        "id": drone_id,
        "ground": bool(own.drones.ground[n]),
        "required_mbps": float(required[n]),
        "mbps": float(mbps[n]),
        "satisfied": satisfied if own.asking[n] else None,
        "starved": not reaches(mbps, channel.floor_mbps)[n] if own.asking[n] else None,
        "handover": own.handovers()[n],
        "traffic": own.traffic()[n],
        "licensed": {
            **_link(own, own.plan.licensed, n),
            "mbps": float(own.licensed_mbps[n]),
            "share": int(own.plan.licensed.hz[n]) / channel.licensed_hz,
            "signal_dbm_per_mhz": _db(signal),
            "interference_dbm_per_mhz": _db(interference),
            "noise_dbm_per_mhz": _db(noise),
            "sinr_db": _db(signal / (interference + noise)),
            "paused_s": pause_s,
        },
        "unlicensed": {
            **_link(own, own.plan.unlicensed, n),
            "mbps": float(own.unlicensed_mbps[n]),
            "shortfall_mbps": max(float(required[n] - own.licensed_mbps[n]), 0.0),
            "efficiency": float(book.efficiency[n]),
            "demand_hz": int(book.demand_hz[n]),
            "highest_price_per_mhz": int(book.price_ticks[n]) / TICKS_PER_CREDIT,
            "base_price_per_mhz": base_price,
            "price_per_mhz": result.price_per_mhz,
        },
        "held_back_by": list(limits),
        "reason": reason,
    }


def _link(own: OperatorResult, links: Links, n: int) -> dict[str, Any]:
    station = int(links.station[n])
    name = None if station == NO_STATION else own.stations.ids[station]
    return {"station_id": name, "hz": int(links.hz[n])}


def _db(ratio: float) -> float | None:
    return 10 * math.log10(ratio) if ratio > 0 else None


def _reason(
    result: SlotResult,
    own: OperatorResult,
    book: DemandBook,
    n: int,
    satisfied: bool,
    pause_s: float,
) -> str:
    packets = own.traffic()[n]
    late = packets["packets_late"] if packets else 0
    lost = f"{late:,} of its packets {'was' if late == 1 else 'were'} late because"
    if own.fault:
        lead = f"{lost} its" if late else "Its"
        return (
            f"{lead} operator was {own.status} in this slot, and served nobody: {own.fault.reason}."
        )
    if not own.drones.required_mbps[n]:
        return "Its queue was empty." if packets else "It asked for nothing."
    if late and satisfied:
        paused = f"{_pause_clause(pause_s)}, which left too little time"
        return f"{lost} {paused if pause_s else 'its rate fell just short'}."
    if packets and satisfied:
        return "None of its packets was late, and its rate keeps up with their deadlines."
    if reaches(own.licensed_mbps, own.drones.required_mbps)[n]:
        return "The licensed band meets its request, so it needs no unlicensed spectrum."
    rest = (
        "the unlicensed band makes up the rest" if satisfied else _why_short(result, own, book, n)
    )
    cause = f"{_licensed_clause(own, n, pause_s)}, and {rest}."
    if packets:
        return (
            f"{lost if late else 'None of its packets was late, but it is falling behind:'} {cause}"
        )
    return cause[0].upper() + cause[1:]


def _licensed_clause(own: OperatorResult, n: int, pause_s: float) -> str:
    station, mbps = own.plan.licensed.station[n], own.licensed_mbps[n]
    name, psd = own.stations.ids[station], own.plan.psd_mw_per_mhz[station]
    if psd <= _OFF * own.stations.max_psd_mw_per_mhz[station]:
        return f"its licensed station, {name}, is all but switched off"
    if not own.plan.licensed.hz[n]:
        return f"its licensed station, {name}, gives it no bandwidth"
    channel = own.known_channel()
    if pause_s >= channel.slot_s:
        return _pause_clause(pause_s)
    if not mbps and channel.link.model != "shannon":
        return f"its SINR from {name} is too low for the link curve to carry anything"
    need = "its deadlines need" if own.drones.backlog_bits[n] else "it asked for"
    rate = f"the licensed band gives it {mbps:.3g} of the {own.drones.required_mbps[n]:.3g} Mbit/s"
    return f"{_pause_clause(pause_s)}, so {rate} that {need}" if pause_s else f"{rate} that {need}"


def _pause_clause(pause_s: float) -> str:
    return f"a handover paused its licensed link for {1000 * pause_s:.4g} ms of this slot"


def _why_short(result: SlotResult, own: OperatorResult, book: DemandBook, n: int) -> str:
    """The first obstacle between a drone and the unlicensed hertz that it lacks."""
    auction, hz = result.auction, own.plan.unlicensed.hz
    price = f"its highest price, {book.price_ticks[n] / TICKS_PER_CREDIT:.7g} credits per MHz,"
    if own.drones.ground[n]:
        return "a phone does not use the unlicensed band"
    if auction.mechanism == "none" or not auction.band_hz:
        return "this scenario shares no unlicensed band"
    if book.station[n] == NO_STATION:
        return "no UAV station reaches it on the unlicensed band"
    if own.backhaul_is_full[own.plan.unlicensed.station[n] if hz[n] else book.station[n]]:
        return "more unlicensed hertz would not help"
    if hz[n] >= book.demand_hz[n]:
        if own.plan.unlicensed.station[n] != book.station[n]:
            return "its operator serves it from a weaker UAV station than its best"
        return "even the whole unlicensed band is too little for the rest"
    if hz[n]:
        return f"it got only {hz[n]:,} of the {book.demand_hz[n]:,} unlicensed Hz that it needs"
    if not own.known_channel().reports.exact:  # its operator bid on other gains than these
        if book.price_ticks[n] <= max(auction.price_ticks, book.base_price_ticks):
            return f"the unlicensed band is too dear for it, as {price} is not above what it costs"
    elif book.price_ticks[n] <= book.base_price_ticks:
        base = book.base_price_ticks / TICKS_PER_CREDIT
        return f"it did not bid, since {price} is not above the base price of {base:.7g}"
    elif book.price_ticks[n] <= auction.price_ticks:
        return f"it was outbid: {price} is not above the deal price of {result.price_per_mhz:.7g}"
    if not own.award.hz:
        return "its operator was awarded no unlicensed spectrum"
    if (idle := own.award.hz - int(hz.sum())) > 0:
        return f"its operator gave it no unlicensed spectrum, though {idle:,} awarded Hz lay idle"
    return f"its operator's award of {own.award.hz:,} Hz went to other drones"
