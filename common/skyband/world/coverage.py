"""A coverage map: the strongest station and its SINR, for a drone anywhere at one height."""

import math
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from skyband import limits
from skyband.errors import InputError, suggest
from skyband.propagation.draws import DroneDraws
from skyband.propagation.gains import draw_gains
from skyband.propagation.macro import MacroLoss
from skyband.propagation.phones import Footing
from skyband.radio.channel import Stations
from skyband.radio.plan import NO_STATION
from skyband.scenario.load import ScenarioSource, load_scenario
from skyband.scenario.schema import Scenario
from skyband.units import HZ_PER_MHZ, Floats, Ints, from_db
from skyband.world.mobility import Area
from skyband.world.stations import Network

PHONE_BELOW_M = 2.0

_BLOCK_LINKS = 100_000


@dataclass(frozen=True, eq=False)
class Coverage:
    """A map of Y rows from south to north, and X columns from west to east.

    Attributes:
        operator: Whose network it is.
        height_m: The drone's height.
        step_m: The side of a square of the map.
        x_m: [X], the middle of each column.
        y_m: [Y], the middle of each row.
        stations: The operator's stations.
        station: [Y, X], the strongest one, as an index. It is −1 outside a wrapped grid's cells.
        sinr_db: [Y, X], its SINR, or NaN outside those cells.
    """

    operator: str
    height_m: float
    step_m: float
    x_m: Floats
    y_m: Floats
    stations: Stations
    station: Ints
    sinr_db: Floats


def coverage(
    scenario: ScenarioSource,
    height_m: float,
    operator: str | None = None,
    points: int = 200,
    stations_m: Floats | None = None,
) -> Coverage:
    r"""Map the strongest station and its SINR on the licensed band, for a user at one height.

    Every station sends at its highest power spectral density $p_m$ and at full load, and the fading
    is at its mean. With the gains $g_m$ to a place and the noise $N_0$, the strongest station $s$
    has the ratio of signal to interference plus noise

    $$\text{SINR} = \frac{p_s g_s}{\sum_{m \ne s} p_m g_m + N_0}.$$

    The line of sight and the shadowing are those that a drone meets with the scenario's seed.

    Args:
        scenario: A `Scenario`, or what `load_scenario` takes.
        height_m: Above the ground. Up to 2 m the user is a phone outdoors, and not a drone.
        operator: Whose network to map. With None it is the first operator's.
        points: How many along the longer side of the volume, or of a wrapped grid.
        stations_m: [M, 3], where its stations are, in metres. With None they are where they start.

    Returns:
        The map.

    Raises:
        ValueError: For an unknown operator, one that has a gains file, or too large a map.
    """
    scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
    name = next(iter(scenario.operators)) if operator is None else operator
    _check(scenario, name, height_m, points)
    area, settings = Area.of(scenario, name), scenario.channel.model_copy(update={"fading": "none"})
    stations = Network(scenario, name, area).first
    if stations_m is not None:
        stations = replace(
            stations, position_m=np.array(stations_m, float).reshape(len(stations), 3)
        )
    step_m = max(np.ptp(area.bounds_m[:2], axis=1).max(), 1) / points
    x_m, y_m = (_middles(low, high, step_m) for low, high in area.bounds_m[:2])
    east, north = np.meshgrid(x_m, y_m)
    places_m = np.column_stack([east.ravel(), north.ravel(), np.full(east.size, height_m)])
    inside = np.arange(east.size)
    if area.wrap:
        inside = inside[(area.wrap.fold(places_m[:, :2]) == places_m[:, :2]).all(axis=1)]
    phones = height_m <= PHONE_BELOW_M
    macro = MacroLoss(settings, scenario.operator(name), scenario.seed, name, phones=phones)
    noise = from_db(settings.noise_dbm_per_hz) * HZ_PER_MHZ
    station, sinr_db = np.full(east.shape, NO_STATION), np.full(east.shape, np.nan)
    for block in np.array_split(inside, 1 + len(inside) * len(stations) // _BLOCK_LINKS):
        draws = DroneDraws.numbered(len(block))
        footing = Footing.aloft(len(block))._replace(ground=block >= 0) if phones else None
        gains, _ = draw_gains(settings, macro, stations.position_m, places_m[block], footing, draws)
        received = gains * stations.max_psd_mw_per_mhz[:, None]
        station.flat[block] = best = received.argmax(axis=0)
        signal = received.max(axis=0)
        received[best, np.arange(len(block))] = 0
        sinr_db.flat[block] = 10 * np.log10(signal / (received.sum(axis=0) + noise))
    return Coverage(name, height_m, float(step_m), x_m, y_m, stations, station, sinr_db)


def _middles(low_m: float, high_m: float, step_m: float) -> Floats:
    count = max(math.ceil((high_m - low_m) / step_m - 1e-9), 1)
    return (low_m + high_m) / 2 + step_m * (np.arange(count) - (count - 1) / 2)


def _check(scenario: Scenario, name: str, height_m: float, points: int) -> None:
    if name not in scenario.operators:
        raise InputError(f"no operator {name!r}; {suggest(name, scenario.operators)}")
    own = scenario.operator(name)
    if own.gains:
        raise InputError(f"{name} takes its gains from a file, which has none for other places")
    if not 0 <= height_m <= 1e5:
        raise InputError(f"the height should be from 0 to 100,000 m, but got {height_m!r}")
    most = min(math.isqrt(limits.COVERAGE_LINKS // own.station_count), 2000)
    if not isinstance(points, Integral) or not 2 <= points <= most:
        raise InputError(
            f"with {own.station_count:,} stations, a map has 2 to {most:,} points a side, "
            f"but got {points!r}"
        )
