r"""Spectral efficiencies in bit/s/Hz, and the rates that a plan reaches in Mbit/s.

Station $m$ sends at the power spectral density (PSD) $p_m$, and reaches drone $n$ with the gain
$g_{mn}$. The noise's PSD is $N_0$, and $r(\gamma)$ is the `LinkCurve` at the SINR $\gamma$.
"""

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
    r"""The efficiency that each station would give each drone on the licensed band.

    $$r_{mn} = r\left(\frac{p_m g_{mn}}{\sum_{j \ne m} \ell_j p_j g_{jn} + N_0}\right)$$

    The load $\ell_j$ is 1, or under `interference: load` the share of its band that station $j$
    hands out. With Shannon's curve and full load this is the paper's (8). Operators have bands of
    their own, and never interfere with each other.

    Args:
        channel: Of M stations and N drones.
        psd_mw_per_mhz: [M], each station's PSD.
        links: The licensed links that set the loads. With None every load is 1.

    Returns:
        [M, N], in bit/s/Hz.
    """
    received = psd_mw_per_mhz[:, None] * channel.licensed_gains
    load = 1.0 if links is None or channel.interference == "full" else _load(channel, links)
    # Total minus own would cancel to nothing for a drone on top of its station.
    others = ((1 - np.eye(len(received))) * load) @ received
    return channel.link.efficiency(received / (others + channel.noise_mw_per_mhz))


def signal_and_interference(
    channel: Channel, psd_mw_per_mhz: Floats, links: Links
) -> tuple[Floats, Floats]:
    """What each drone receives from its own station and from the rest, each [N], in mW/MHz."""
    carried = _carry(channel, psd_mw_per_mhz, links, _NO_LINKS)
    return carried[4], carried[5]


def _load(channel: Channel, links: Links) -> Floats:
    """The share of its PSD with which each station interferes, under `interference: load`."""
    used_hz = np.bincount(links.station.clip(0), links.hz, len(channel.stations))
    return used_hz / channel.licensed_hz


def equal_shares_hz(band_hz: int, station: Ints) -> Ints:
    r"""Share each station's band equally among its drones, as in the paper's (9).

    A drone on a station with $K$ drones gets $\lfloor B / K \rfloor$ hertz.

    Args:
        band_hz: The licensed band $B$.
        station: [N], each drone's station, as an index.

    Returns:
        [N], in whole hertz.
    """
    return band_hz // np.bincount(station)[station]


@inner()
def hands_over(last_station: int, station: int) -> bool:
    """A drone's first station is no handover, and nor is a slot with none."""
    return station != last_station and station != NO_STATION and last_station != NO_STATION


def paused_s(channel: Channel, station: Ints) -> Floats:
    """For how long from the slot's start each drone has no licensed rate.

    A drone that hands over pauses for `handover_s`, and any other for what remains of an earlier
    pause. What does not fit in this slot runs into the next. The paper's handovers are free. Here
    they cost time, but never fail, and do not pause the shared band.

    Args:
        channel: Of N drones.
        station: [N], each drone's licensed station in this slot, as an index.

    Returns:
        [N], in seconds, and at most the slot's length.
    """
    drones = channel.drones
    return _paused(drones.last_station, station, drones.pause_s, channel.handover_s, channel.slot_s)


@pure
def _paused(last: Ints, station: Ints, left_s: Floats, handover_s: float, slot_s: float) -> Floats:
    pause_s = np.empty(len(station))
    for n in range(len(station)):
        pause_s[n] = min(handover_s if hands_over(last[n], station[n]) else left_s[n], slot_s)
    return pause_s


class Rates(NamedTuple):
    """What a plan's links carry.

    Attributes:
        licensed_mbps: [N], each drone's rate on the licensed band, as a mean over the slot.
        unlicensed_mbps: [N], the same on the shared band.
        licensed_sinr: [N], its linear SINR on the licensed band, or 0 where it has no signal.
        unlicensed_sinr: [N], the same on the shared band.
        offered_mbps: [M], the sum of each station's links before its backhaul, or None if no
            backhaul is limited.
    """

    licensed_mbps: Floats
    unlicensed_mbps: Floats
    licensed_sinr: Floats
    unlicensed_sinr: Floats
    offered_mbps: Floats | None


def rates(
    channel: Channel, psd_mw_per_mhz: Floats, licensed: Links, unlicensed: Links | None = None
) -> Rates:
    r"""The rates of a plan's links, as means over the slot. All scoring goes through this.

    Drone $n$ has $b_n$ hertz from station $m$ on the licensed band, and $q_n$ hertz from station
    $k$ on the shared band. In a slot of length $T$ it gets

    $$R_n^l = b_n\, r_{mn}\, f_m \left(1 - \frac{\tau_n}{T}\right), \qquad
    R_n^u = q_n\, r_{kn}^u\, f_k.$$

    The efficiencies are `licensed_efficiency` and `unlicensed_efficiency`, and the pause $\tau_n$
    is `paused_s`. The factor $f_m = \min(1, C_m / O_m)$ fits $O_m$, the sum of a station's links on
    both bands before any pause, into its backhaul $C_m$. With no backhaul limit and no pause, these
    are the paper's (9) and (11). Only the downlink is modelled, with no overhead.

    Args:
        channel: Of M stations and N drones.
        psd_mw_per_mhz: [M], each station's PSD on the licensed band.
        licensed: Each drone's station and hertz on that band.
        unlicensed: The same on the shared band, or None to leave it unused.
    """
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
    r"""The efficiency of each drone's link on the shared band.

    $$r_{kn}^u = r\left(\frac{p_k^u\, g_{kn}^u}{N_0}\right)$$

    With Shannon's curve this is the paper's (10). Only one link uses any hertz of that band, so
    there is no interference. Nor is there any from Wi-Fi.

    Args:
        channel: Of N drones.
        station: [N], each drone's UAV station $k$, as an index, or −1 for none.

    Returns:
        [N], in bit/s/Hz. It is 0 for a drone with no station.
    """
    psd, noise = channel.stations.unlicensed_psd_mw_per_mhz, channel.noise_mw_per_mhz
    return _unlicensed(channel.unlicensed_gains, psd, station, noise, as_numbers(channel.link))


@pure
def _unlicensed(gains: Floats, psd: Floats, station: Ints, noise: float, curve: Floats) -> Floats:
    efficiency = np.empty(len(station))
    _fill_unlicensed(efficiency, np.empty(len(station)), gains, psd, station, noise, curve)
    return efficiency


def reaches(mbps: Floats, target_mbps: Floats | float) -> NDArray[np.bool_]:
    """Whether each rate meets its target, with a millionth allowed for rounding."""
    return mbps >= target_mbps * (1 - TOLERANCE)
