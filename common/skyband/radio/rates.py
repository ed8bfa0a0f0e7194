"""Spectral efficiencies in bit/s/Hz and rates in Mbit/s, (8) to (11)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skyband.compiled import inner, pure
from skyband.radio.channel import Channel
from skyband.radio.link import as_numbers, fill_on_curve
from skyband.radio.plan import NO_STATION, Links
from skyband.units import HZ_PER_MHZ, TOLERANCE, Floats, Ints

_NO_LINKS = Links.unused(0)


def licensed_efficiency(
    channel: Channel, psd_mw_per_mhz: Floats, links: Links | None = None
) -> Floats:
    """Equation (8) for every station and drone, [M, N], at the loads of `links` or else at full."""
    received = psd_mw_per_mhz[:, None] * channel.licensed_gains
    load = 1.0 if links is None or channel.interference == "full" else _load(channel, links)
    # Total minus own would cancel to nothing for a drone on top of its station.
    others = ((1 - np.eye(len(received))) * load) @ received
    return channel.link.efficiency(received / (others + channel.noise_mw_per_mhz))


def signal_and_interference(
    channel: Channel, psd_mw_per_mhz: Floats, links: Links
) -> tuple[Floats, Floats]:
    """What each drone receives from its own station and from the rest, in mW/MHz."""
    carried = _carry(channel, psd_mw_per_mhz, links, _NO_LINKS)
    return carried[4], carried[5]


def _load(channel: Channel, links: Links) -> Floats:
    """The share of its PSD with which each station interferes, under `interference: load`."""
    used_hz = np.bincount(links.station.clip(0), links.hz, len(channel.stations))
    return used_hz / channel.licensed_hz


def equal_shares_hz(band_hz: int, station: Ints) -> Ints:
    """The bandwidths of (9), rounded down to whole hertz."""
    return band_hz // np.bincount(station)[station]


@inner()
def hands_over(last_station: int, station: int) -> bool:
    """A drone's first station is no handover, and nor is a slot with none."""
    return station != last_station and station != NO_STATION and last_station != NO_STATION


def paused_s(channel: Channel, station: Ints) -> Floats:
    """For how long from the slot's start each drone has no licensed rate, at these stations."""
    drones = channel.drones
    return _paused(drones.last_station, station, drones.pause_s, channel.handover_s, channel.slot_s)


@pure
def _paused(last: Ints, station: Ints, left_s: Floats, handover_s: float, slot_s: float) -> Floats:
    pause_s = np.empty(len(station))
    for n in range(len(station)):
        pause_s[n] = min(handover_s if hands_over(last[n], station[n]) else left_s[n], slot_s)
    return pause_s


class Rates(NamedTuple):
    """What a plan's links carry, each [N]. A SINR is linear, and 0 where there is no signal."""

    licensed_mbps: Floats
    unlicensed_mbps: Floats
    licensed_sinr: Floats
    unlicensed_sinr: Floats
    offered_mbps: Floats | None  # [M], each station's links before its backhaul, if any is limited


def rates(
    channel: Channel, psd_mw_per_mhz: Floats, licensed: Links, unlicensed: Links | None = None
) -> Rates:
    """Equations (9) and (11), then the backhaul, then handover pauses; as means over the slot."""
    carried = _carry(channel, psd_mw_per_mhz, licensed, unlicensed or _NO_LINKS)
    mbps, shared_mbps, offered = carried[0], carried[1], None
    if channel.stations.limited:
        backhaul, sender, sent = channel.stations.backhaul_mbps, licensed.station, mbps
        if unlicensed:
            sender, sent = np.append(sender, unlicensed.station), np.append(sent, shared_mbps)
        offered = np.bincount(sender.clip(0), sent, len(backhaul)).astype(float)
        scale = share_fed(backhaul, offered)
        mbps *= scale[licensed.station]
        if unlicensed:
            shared_mbps *= scale[unlicensed.station]
    if channel.handover_s:
        mbps *= 1 - paused_s(channel, licensed.station) / channel.slot_s
    return Rates(mbps, shared_mbps, carried[2], carried[3], offered)


def _carry(channel: Channel, psd: Floats, licensed: Links, unlicensed: Links) -> Floats:
    """[6, N]: the first four of `Rates`, and the licensed signal and interference."""
    interfering = psd if channel.interference == "full" else psd * _load(channel, licensed)
    return _links(
        channel.licensed_gains,
        psd,
        interfering,
        licensed.station,
        licensed.hz,
        channel.unlicensed_gains,
        channel.stations.unlicensed_psd_mw_per_mhz,
        unlicensed.station,
        unlicensed.hz,
        channel.noise_mw_per_mhz,
        as_numbers(channel.link),
    )


@pure
def _links(
    gains: Floats,
    psd: Floats,
    interfering: Floats,
    station: Ints,
    hz: Ints,
    shared_gains: Floats,
    shared_psd: Floats,
    shared_station: Ints,
    shared_hz: Ints,
    noise: float,
    curve: Floats,
) -> Floats:
    stations, drones = gains.shape
    carried = np.empty((6, drones))
    mbps, shared_mbps, sinr, snr = carried[0], carried[1], carried[2], carried[3]
    signal, interference = carried[4], carried[5]
    for n in range(drones):
        shared_mbps[n] = snr[n] = interference[n] = 0.0
    for m in range(stations):
        power, row = interfering[m], gains[m]
        for n in range(drones):
            interference[n] += 0.0 if station[n] == m else power * row[n]
    _fill_received(signal, gains, psd, station)
    for n in range(drones):
        sinr[n] = signal[n] / (interference[n] + noise)
    fill_on_curve(mbps, sinr, curve)
    for n in range(drones):
        mbps[n] = hz[n] * mbps[n] / HZ_PER_MHZ
    if len(shared_station):
        _fill_unlicensed(shared_mbps, snr, shared_gains, shared_psd, shared_station, noise, curve)
        for n in range(drones):
            shared_mbps[n] = shared_hz[n] * shared_mbps[n] / HZ_PER_MHZ
    return carried


@inner()
def _fill_unlicensed(
    efficiency: Floats,
    snr: Floats,
    gains: Floats,
    psd: Floats,
    station: Ints,
    noise: float,
    curve: Floats,
) -> None:
    _fill_received(snr, gains, psd, station)
    for n in range(len(snr)):
        snr[n] /= noise
    fill_on_curve(efficiency, snr, curve)


@inner()
def _fill_received(signal: Floats, gains: Floats, psd: Floats, station: Ints) -> None:
    for n in range(len(signal)):
        m = station[n]
        signal[n] = psd[m] * gains[m, n] if 0 <= m < len(psd) else 0.0


def share_fed(room_mbps: Floats, offered_mbps: Floats) -> Floats:
    """The one factor that brings each station's links within what its backhaul has room for."""
    over = offered_mbps > room_mbps
    share: Floats = np.divide(room_mbps, offered_mbps, out=np.ones(len(over)), where=over)
    return share


def unlicensed_efficiency(channel: Channel, station: Ints) -> Floats:
    """Equation (10) at each drone's station, and zero for a drone with none."""
    psd, noise = channel.stations.unlicensed_psd_mw_per_mhz, channel.noise_mw_per_mhz
    return _unlicensed(channel.unlicensed_gains, psd, station, noise, as_numbers(channel.link))


@pure
def _unlicensed(gains: Floats, psd: Floats, station: Ints, noise: float, curve: Floats) -> Floats:
    efficiency = np.empty(len(station))
    _fill_unlicensed(efficiency, np.empty(len(station)), gains, psd, station, noise, curve)
    return efficiency


def reaches(mbps: Floats, target_mbps: Floats | float) -> NDArray[np.bool_]:
    return mbps >= target_mbps * (1 - TOLERANCE)
