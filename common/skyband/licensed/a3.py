"""The strategy `a3`: the handover rule of real networks, event A3 of 3GPP's TS 36.331."""

import numpy as np

from skyband.licensed.memory import recall, remember
from skyband.radio.channel import Channel
from skyband.radio.plan import NO_STATION, LicensedPlan
from skyband.scenario.strategy import StrategySettings
from skyband.units import from_db, to_slots

_TAG = b"a3"


def a3(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    r"""Move a drone once another station has been stronger by an offset, for a time to trigger.

    In slots of length $T$, drone $n$ leaves station $m$ for station $j$ once

    $$10 \log_{10} \frac{p_j g_{jn}}{p_m g_{mn}} > \text{offset}$$

    has held in $1 + \lceil \text{trigger} / T \rceil$ reports in a row. Each other station has a
    timer of its own, and the strongest of those that run out wins. A new drone takes its strongest
    station. Stations send at their highest power $p$, and share their band equally among the drones
    that ask for any.

    This is event A3 of TS 36.331, with the reports $g$ taken as they come: there is no filter, and
    no offset for a single cell.

    Args:
        channel: The operator's channel. Its `memory` holds the timers.
        settings: Gives `a3_offset_db` and `a3_trigger_s`.
    """
    psd, drones = channel.stations.max_psd_mw_per_mhz, channel.drones
    received = psd[:, None] * channel.licensed_gains
    serving = np.where(drones.last_station == NO_STATION, received.argmax(0), drones.last_station)
    needed = 1 + to_slots(settings.a3_trigger_s, channel.slot_s)
    in_a_row = np.zeros(received.shape, np.min_scalar_type(needed))
    recall(channel, _TAG, in_a_row)
    bar = received[serving, np.arange(len(drones))] * from_db(settings.a3_offset_db)
    in_a_row += 1
    in_a_row *= received > bar
    triggered = in_a_row >= needed
    moves = triggered.any(axis=0)
    station = np.where(moves, (received * triggered).argmax(axis=0), serving)
    in_a_row *= ~moves
    asking = drones.required_mbps > 0
    sharing = np.bincount(station[asking], minlength=len(psd))
    hz = asking * (channel.licensed_hz // np.maximum(sharing, 1))[station]
    return LicensedPlan(psd, station, hz, remember(channel, _TAG, in_a_row))
