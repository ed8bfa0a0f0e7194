"""Estimate the gains, arrange the cells for the mean load, and share each band by the queues."""

import numpy as np

from skyband.licensed.placement import mean_demand_mbps
from skyband.licensed.queue_aware.cells import arrange, cost_table
from skyband.licensed.queue_aware.estimate import estimate
from skyband.licensed.queue_aware.shares import one_chance, share_out
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.scenario.strategy import StrategySettings
from skyband.units import BITS_PER_MBIT, Floats

_TOLL_PER_S = 10.0  # a pause of 40 ms must promise a link that needs 1.4 times fewer hertz
_URGENT_MARGIN = 2.0


def queue_aware(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    r"""Send packets by their deadlines, on reports that may be old or wrong.

    It takes three steps in each slot:

    1. `estimate` filters the reports into gains, and says how far they can be trusted.
    2. `arrange` changes the powers and the drones' stations a little, to lower $\sum_m L_m^4$. The
       load is $L_m = \sum_n s_n / (1 + s_n)$ over station $m$'s drones, where $s_n$ is the share of
       the band, or of the backhaul if that is more, that a drone's mean rate needs. It levels off,
       so that one hopeless drone does not decide for all. A handover or a short deadline raises it.
    3. `share_out` gives each station's hertz to the packets that they are most likely to save, and
       asks the shared band for what is still lacking.

    It is a heuristic, and not in the paper. It allows for the link curve, the backhauls and the
    pause of a handover.

    Args:
        channel: The operator's channel. Its `memory` holds the filter and the last powers.
        settings: Not used.
    """
    stations, known = channel.stations, estimate(channel)
    full = (stations.max_psd_mw_per_mhz / channel.noise_mw_per_mhz)[:, None]
    gains = known.lasting if channel.handover_s else known.present
    level, station = arrange(
        np.ascontiguousarray((full * gains[0]).T),
        _load_mbps(channel) * BITS_PER_MBIT / channel.licensed_hz,
        cost_table(channel.link, known.doubt_db),
        channel.licensed_hz / np.maximum(stations.backhaul_mbps * BITS_PER_MBIT, 1),
        channel.drones.last_station,
        1 + _TOLL_PER_S * channel.handover_s,
        np.frombuffer(known.kept) if known.kept else None,
        channel.slot,
    )
    busy = np.bincount(station, channel.drones.required_mbps, len(level)) > 0
    received = (level * busy)[:, None] * full * known.present[0]
    own = station, np.arange(len(station))
    signal, received[own] = received[own], 0
    shared = (stations.unlicensed_psd_mw_per_mhz / channel.noise_mw_per_mhz)[:, None]
    hz, demand = share_out(
        channel,
        station,
        signal / (1 + received.sum(axis=0)),
        shared * known.present[1],
        known.doubt_db,
    )
    psd = stations.max_psd_mw_per_mhz * level * (np.bincount(station, hz, len(level)) > 0)
    return LicensedPlan(psd, station, hz, known.to_memory(channel, level.tobytes()), demand)


def _load_mbps(channel: Channel) -> Floats:
    """The rate to hold for each drone. Packets that are due within their first slot need more."""
    mbps, queues = mean_demand_mbps(channel), channel.queues
    if not queues:
        return mbps
    urgent = one_chance(channel)
    hurry = channel.slot_s / np.where(urgent, queues.deadline_s, 1) * _URGENT_MARGIN
    return np.where(urgent, mbps * hurry, mbps)
