"""Each station's band, handed out where a hertz saves the most packets, and what is left to ask.

A drone's need is a ladder. Its first rung meets its deadlines if the estimate is right. The later
ones still do so if the SINR is lower, and are worth less the less likely that is. One of them also
empties its queue in this slot, which spares a later one. Arrays are [rung, drone].
"""

import numpy as np
from numpy.typing import NDArray

from skyband.radio.channel import Channel
from skyband.radio.link import LinkCurve
from skyband.radio.plan import NO_STATION, Demand, Links
from skyband.radio.rates import paused_s, share_fed, unlicensed_efficiency
from skyband.units import BITS_PER_MBIT, Floats, Ints

_DEVIATIONS = np.array([0, 1, 2, 1, 4, 7, 12])[:, None]
# Far more than a normal law would give, since a link out of sight fades deeply.
_CHANCES = np.array([1, 0.3, 0.1, 0.03, 0.02, 0.01, 0.003])[:, None]
_EMPTYING = 3
# The rungs that keep their place in a full backhaul, ahead of the shared band. So do all those of
# a drone with one chance, whose ask is priced as a mere backup.
_FIRM = 2
_HEADROOM_PER_DB = 0.02  # of a backhaul, for each dB of doubt
_SINR_DOUBT = 1.3  # over a gain's, as the interference is in doubt too
_SHARED_DEVIATIONS, _BACKUP_DEVIATIONS = 1, 3
_SLIVER = 1e-3  # of a slot: the least time that a packet is taken to have


def share_out(
    channel: Channel, station: Ints, sinr: Floats, shared_snr: Floats, doubt_db: float
) -> tuple[Ints, Demand]:
    """Each drone's licensed hertz, and its demand. `shared_snr` is [M, N]."""
    margin, worth = 10 ** (_DEVIATIONS * _SINR_DOUBT * doubt_db / 10), _worth(channel)
    wanted_bps = _wanted_bps(channel, paused_s(channel, station))
    unpaused_bps = _wanted_bps(channel, np.zeros(len(station)))
    in_time = _ratio(unpaused_bps, wanted_bps)
    planned = _planned_efficiency(channel.link, sinr, margin)
    rung_hz = np.ceil(np.minimum(_ratio(wanted_bps, planned), channel.licensed_hz))
    more_hz = np.diff(np.maximum.accumulate(rung_hz), axis=0, prepend=0)
    density = worth * _CHANCES * planned * in_time
    # An overfull backhaul slows all its links, so it is filled as if they were better than thought.
    efficiency = channel.link.efficiency(sinr) * (1 + _HEADROOM_PER_DB * doubt_db)
    granted = _fill(channel, station, more_hz, np.minimum.accumulate(density), efficiency)
    hz = _with_the_rest(station, granted.sum(axis=0).astype(np.int64), channel.licensed_hz)
    lacking_bps = unpaused_bps - hz * channel.link.efficiency(sinr / margin) * in_time
    demand = _ask(channel, lacking_bps.clip(0), unpaused_bps[0], worth, shared_snr, doubt_db)
    if channel.stations.limited:
        firm = (np.arange(len(granted)) < _FIRM)[:, None] | one_chance(channel)
        firm_hz = (granted * firm).sum(axis=0).astype(np.int64)
        hz = _leaving_room(channel, Links(station, hz), firm_hz, efficiency, demand)
    return hz, demand


def one_chance(channel: Channel) -> NDArray[np.bool_]:
    """The drones whose packets are due within the slot in which they arrive."""
    if not (queues := channel.queues):
        return np.zeros(len(channel.drones), bool)
    return (queues.packet_bits > 0) & (queues.deadline_s <= channel.slot_s)


def _wanted_bps(channel: Channel, pause_s: Floats) -> Floats:
    """The rate that each rung needs once a pause is over."""
    queues, slot_s = channel.queues, channel.slot_s
    awake_s = np.maximum(slot_s - pause_s, _SLIVER * slot_s)
    needed = channel.drones.required_mbps * BITS_PER_MBIT * slot_s / awake_s
    if queues:
        open_s = np.maximum(queues.left_s(slot_s) - pause_s[queues.drone], _SLIVER * slot_s)
        needed = np.where(queues.packet_bits, queues.largest(queues.unsent_bits() / open_s), needed)
    wanted = np.tile(needed, (len(_DEVIATIONS), 1))
    wanted[_EMPTYING] = np.maximum(needed, channel.drones.backlog_bits / awake_s)
    return wanted


def _worth(channel: Channel) -> Floats:
    """Of a bit. Packets and bits count alike, so a bit of a small packet is worth more."""
    queues, value = channel.queues, channel.drones.value
    if not queues or not (sizes := queues.packet_bits).any():
        return value
    usual_bits = queues.mean_mbps.sum() / _ratio(queues.mean_mbps, sizes).sum()
    return value * np.where(sizes, (1 + usual_bits / np.maximum(sizes, 1)) / 2, 1)


def _planned_efficiency(link: LinkCurve, sinr: Floats, margin: Floats) -> Floats:
    """Under the curve's end more hertz do not help, so a margin stops there."""
    efficiency = np.maximum(link.efficiency(sinr / margin), link.lowest_bps_per_hz)
    return np.where(link.efficiency(sinr) > 0, efficiency, 0)


def _fill(
    channel: Channel, station: Ints, more_hz: Floats, density: Floats, efficiency: Floats
) -> Floats:
    """Grant each station's rungs in falling order of worth, until its band or backhaul is full."""
    order = np.lexsort((-density.ravel(), np.broadcast_to(station, more_hz.shape).ravel()))
    drone, wanted = order % len(station), more_hz.ravel()[order]
    owner = station[drone]

    def ahead(figures: Floats) -> Floats:
        before = np.cumsum(figures) - figures
        return before - before[owner.searchsorted(owner)]

    left_hz, backhaul_mbps = channel.licensed_hz - ahead(wanted), channel.stations.backhaul_mbps
    if channel.stations.limited:
        left_bps = backhaul_mbps[owner] * BITS_PER_MBIT - ahead(wanted * efficiency[drone])
        left_hz = np.minimum(left_hz, _ratio(left_bps, efficiency[drone]))
    granted = np.empty(len(order))
    granted[order] = np.clip(left_hz, 0, wanted)
    return granted.reshape(more_hz.shape)


def _with_the_rest(station: Ints, hz: Ints, band_hz: int) -> Ints:
    """Scale each station's shares up to its band."""
    used = np.bincount(station, hz)[station]
    spare: Ints = (_ratio(hz, used) * (band_hz - used) * (1 - 1e-12)).astype(np.int64)
    return hz + spare


def _leaving_room(
    channel: Channel, links: Links, firm_hz: Ints, efficiency: Floats, demand: Demand
) -> Ints:
    """Cut the hertz beyond the firm ones, so that each backhaul has room for what is asked."""
    assert demand.hz is not None
    assert demand.station is not None

    def mbps(station: Ints, bps: Floats) -> Floats:
        return np.bincount(station.clip(0), bps, len(channel.stations)) / BITS_PER_MBIT

    asked = mbps(demand.station, demand.hz * unlicensed_efficiency(channel, demand.station))
    room = channel.stations.backhaul_mbps - mbps(links.station, firm_hz * efficiency) - asked
    share = share_fed(room.clip(0), mbps(links.station, (links.hz - firm_hz) * efficiency))
    hz: Ints = firm_hz + ((links.hz - firm_hz) * share[links.station]).astype(np.int64)
    return hz


def _ask(
    channel: Channel,
    lacking_bps: Floats,
    needed_bps: Floats,
    worth: Floats,
    shared_snr: Floats,
    doubt_db: float,
) -> Demand:
    """A book has one price for a drone, so each asks at the worth of the first rung that it lacks.

    While the gains are in doubt, a drone with one chance asks for all that it needs, so that the
    shared band can stand in for a licensed link that fails.
    """
    station, drones = shared_snr.argmax(axis=0), np.arange(len(worth))
    snr, backed = shared_snr[station, drones], one_chance(channel) & (doubt_db > 0)
    lacks = lacking_bps > 1
    lacks[-1] |= backed
    rung = lacks.argmax(axis=0)
    further = np.maximum.accumulate(lacking_bps)[np.minimum(rung + 1, len(lacks) - 1), drones]
    bps = np.where(backed, needed_bps, further * lacks[rung, drones])
    margin_db = np.where(backed, _BACKUP_DEVIATIONS, _SHARED_DEVIATIONS) * doubt_db
    efficiency = _planned_efficiency(channel.link, snr, 10 ** (margin_db / 10))
    return Demand(
        hz=np.ceil(np.minimum(_ratio(bps, efficiency), channel.unlicensed_hz)).astype(np.int64),
        price_per_mhz=np.minimum(worth * _CHANCES[rung, 0], channel.drones.value) * efficiency,
        station=np.where(snr > 0, station, NO_STATION),
    )


def _ratio(top: Floats | Ints, bottom: Floats | Ints) -> Floats:
    """0 where there is nothing to divide by."""
    with np.errstate(over="ignore"):
        ratio: Floats = np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0)
    return ratio
