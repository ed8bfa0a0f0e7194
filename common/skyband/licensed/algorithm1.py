"""Algorithm 1: matching, then the coalition game and power control in turn."""

from collections import deque
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from skyband.compiled import pure
from skyband.errors import SolverError
from skyband.licensed.coalition import coefficients, fill_terms, form_coalitions
from skyband.licensed.efficiency import fill_efficiency
from skyband.licensed.matching import match
from skyband.licensed.power.fast import UNSETTLED, settle
from skyband.licensed.power.problem import LOWEST_LEVEL, optimise_power, separate
from skyband.licensed.utility import as_solved
from skyband.plugins.catalog import POWER_SOLVERS
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.scenario.strategy import StrategySettings
from skyband.units import Floats, Ints

_MOST_ITERATIONS = 10_000
_NO_LIMIT = 2**62
_SETTLED, _POWER_UNSETTLED, _LOOP_UNSETTLED = 0, 1, 2
_TROUBLE = {
    _POWER_UNSETTLED: UNSETTLED,
    _LOOP_UNSETTLED: f"Algorithm 1 did not settle in {_MOST_ITERATIONS} iterations",
}


def algorithm1(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    r"""Choose the stations and the powers that maximise the α-fair utility of the licensed rates.

    Drone $n$ takes the station $m_n$, and shares its band $B$ equally with the $K_{m_n}$ drones
    there, itself included. Over those choices and the powers $0 \le p_m \le p_m^\text{max}$, it
    maximises

    $$\sum_n \frac{R_n^{1 - \alpha}}{1 - \alpha}, \qquad
    R_n = \frac{B}{K_{m_n}} \log_2\left(1 +
    \frac{p_{m_n} g_{m_n n}}{\sum_{j \ne m_n} p_j g_{jn} + N_0}\right),$$

    or $\sum_n \log R_n$ at $\alpha = 1$. It starts from `match` at full power. Then
    `form_coalitions` and power control take turns until neither gains, which is a local optimum.

    At $\alpha = 0$ this is the paper's problem (15) and its Algorithm 1, which starves nearly every
    drone. It plans with Shannon's curve and full interference whatever the scenario has, and
    ignores requests, queues, backhauls and the cost of a handover.

    Args:
        channel: The operator's channel.
        settings: Gives $\alpha$ as `fairness`, and `power_solver` and `max_switches`.

    Raises:
        SolverError: If power control, or the loop, does not settle.
    """
    if settings.power_solver != "fast":
        return deque(iterates(channel, settings), maxlen=1).pop()
    game = _Game(channel, channel.stations.max_psd_mw_per_mhz, settings)
    game.play(with_power=True)
    return game.plan()


def at_powers(channel: Channel, settings: StrategySettings, psd: Floats) -> LicensedPlan:
    """The matching and the coalition game alone, for powers that someone else has chosen."""
    game = _Game(channel, psd, settings)
    game.play(with_power=False)
    return LicensedPlan(psd, game.station)


def iterates(channel: Channel, settings: StrategySettings) -> Iterator[LicensedPlan]:
    """The plan after the matching, and after each turn of the loop. None is worse than the last.

    The loop ends when the powers are optimal for the coalitions and no switch gains at those
    powers, which is when the objective can rise no further, or when `max_switches` are used up.
    """
    game = _Game(channel, channel.stations.max_psd_mw_per_mhz, settings)
    yield game.plan()
    if not len(game.station):
        return
    snr = channel.licensed_gains * game.full[:, None]
    # Better powers early on can lead the game to a worse end, so `global` starts where `fast` ends.
    chosen = settings.power_solver
    for name in ["fast", chosen] if chosen == "global" else [chosen]:
        solver = POWER_SOLVERS[name]
        for iteration in range(_MOST_ITERATIONS):
            before = game.station
            game.play(with_power=False)
            if iteration and np.array_equal(before, game.station):
                break
            game.level = optimise_power(snr, game.station, settings.fairness, solver, game.level)
            yield game.plan()
        else:
            raise SolverError(_TROUBLE[_LOOP_UNSETTLED])


class _Game:
    """Each drone's station and each station's level of `psd`, from the matching on."""

    def __init__(self, channel: Channel, psd: Floats, settings: StrategySettings) -> None:
        self._gains, self._psd = channel.licensed_gains, psd
        self._fairness = as_solved(settings.fairness)
        self._left = _NO_LIMIT if settings.max_switches is None else settings.max_switches
        self.full = psd / channel.noise_mw_per_mhz
        self.station, self.level = match(self._gains, psd), _ones(len(psd))

    def play(self, with_power: bool) -> None:
        scale, offset = coefficients(len(self.station), self._fairness)
        self.station, self.level, self._left, ending = _alternate(
            self._gains,
            self.full,
            self.station,
            self.level,
            self._fairness,
            scale,
            offset,
            self._left,
            with_power,
        )
        if ending != _SETTLED:
            raise SolverError(_TROUBLE[ending])

    def plan(self) -> LicensedPlan:
        return LicensedPlan(self._psd * self.level, self.station)


_ones = lru_cache(maxsize=64)(np.ones)


@pure
def _alternate(
    gains: Floats,
    full: Floats,
    first_station: Ints,
    first_level: Floats,
    fairness: float,
    scale: Floats,
    offset: Floats,
    left: int,
    with_power: bool,
) -> tuple[Ints, Floats, int, int]:
    """The coalition game, and `with_power`, the whole loop of `iterates` with the solver `fast`."""
    stations, drones = gains.shape
    snr, term = np.empty((stations, drones)), np.empty((stations, drones))
    station, size = np.empty(drones, np.int64), np.empty(stations, np.int64)
    level, start = np.empty(stations), np.empty(stations)
    per_station, per_drone = np.empty((5, stations)), np.empty((2, drones))
    for m in range(stations):
        level[m], factor = first_level[m], full[m]
        for n in range(drones):
            snr[m, n] = gains[m, n] * factor
    for n in range(drones):
        station[n] = first_station[n]
    if not drones:
        return station, level, left, _SETTLED
    for iteration in range(_MOST_ITERATIONS):
        fill_efficiency(term, snr, level, per_drone)
        for m in range(stations):
            fill_terms(term[m], fairness)
        before = left
        left = form_coalitions(station, size, term, scale, offset, left, per_station, per_drone)
        # Each switch gains, so the game never ends where it began.
        if not with_power or (iteration and left == before):
            return station, level, left, _SETTLED
        serving, own, direct, cross, share = separate(snr, station)
        for k in range(len(serving)):
            start[k] = max(level[serving[k]], LOWEST_LEVEL)
        if len(serving) and not settle(start[: len(serving)], own, direct, cross, share, fairness):
            return station, level, left, _POWER_UNSETTLED
        for m in range(stations):
            level[m] = 0.0
        for k in range(len(serving)):
            level[serving[k]] = start[k]
    return station, level, left, _LOOP_UNSETTLED
