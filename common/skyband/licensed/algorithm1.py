"""Algorithm 1: matching, then the coalition game and power control in turn."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from skyband.errors import SolverError
from skyband.licensed.coalition import form_coalitions
from skyband.licensed.efficiency import efficiency_at
from skyband.licensed.matching import match
from skyband.licensed.power.problem import optimise_power
from skyband.plugins.catalog import POWER_SOLVERS
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, Ints

_MOST_ITERATIONS = 10_000


def algorithm1(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    return deque(iterates(channel, settings), maxlen=1).pop()


def iterates(channel: Channel, settings: StrategySettings) -> Iterator[LicensedPlan]:
    """The plan after the matching, and after each turn of the loop. None is worse than the last.

    The loop ends when the powers are optimal for the coalitions and no switch gains at those
    powers, which is when the objective can rise no further, or when `max_switches` are used up.
    """
    gains, max_psd = channel.licensed_gains, channel.stations.max_psd_mw_per_mhz
    level, station = np.ones(len(gains)), match(gains, max_psd)
    yield LicensedPlan(max_psd, station)
    if not len(station):
        return
    snr, switches_left = _snr(channel), _switches(settings)
    # Better powers early on can lead the game to a worse end, so `global` starts where `fast` ends.
    chosen = settings.power_solver
    for name in ["fast", chosen] if chosen == "global" else [chosen]:
        solver = POWER_SOLVERS[name]
        for iteration in range(_MOST_ITERATIONS):
            efficiency = efficiency_at(snr, level)
            stable = form_coalitions(efficiency, station, settings.fairness, switches_left)
            if iteration and not np.count_nonzero(stable != station):
                break
            station = stable
            level = optimise_power(snr, station, settings.fairness, solver, level)
            yield LicensedPlan(max_psd * level, station)
        else:
            raise SolverError(f"Algorithm 1 did not settle in {_MOST_ITERATIONS} iterations")


def at_full_power(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    """The matching and the coalition game alone, for powers that someone else has chosen."""
    gains, psd = channel.licensed_gains, channel.stations.max_psd_mw_per_mhz
    efficiency = efficiency_at(_snr(channel), np.ones(len(gains)))
    left = _switches(settings)
    return LicensedPlan(
        psd, form_coalitions(efficiency, match(gains, psd), settings.fairness, left)
    )


def _snr(channel: Channel) -> Floats:
    full = channel.stations.max_psd_mw_per_mhz / channel.noise_mw_per_mhz
    snr: Floats = np.multiply(channel.licensed_gains, full[:, None], order="C")
    return snr


def _switches(settings: StrategySettings) -> Ints | None:
    return None if settings.max_switches is None else np.array([settings.max_switches])
