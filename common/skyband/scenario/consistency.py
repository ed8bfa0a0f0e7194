"""The checks that span a scenario's sections. What is cheap to refuse is checked first."""

from collections import Counter
from collections.abc import Callable, Mapping

from skyband import limits
from skyband.readers.packed import GainData, Origin, TrackData
from skyband.readers.sources import SiteFile, Source, loaded
from skyband.scenario.channel import ReportSettings
from skyband.scenario.gain_ids import match_ids
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.wifi import WifiSettings
from skyband.units import to_slots

KeyOf = Callable[[str, str], str]


def check_operators(
    settings: Mapping[str, OperatorSettings],
    sources: Mapping[str, Source],
    origin: Origin | None,
    slots: int,
) -> None:
    """Raise `ValueError`, with the dotted key, for the first thing that does not fit."""
    operators = {f"operators.{name}": own for name, own in settings.items()}
    _check_links(operators)
    carried = sum(_size(source) for source in sources.values())
    played = sum(_size(source) for own in operators.values() for _, source in own.sources())
    if max(carried, played) > limits.PACKED_VALUES:
        raise ValueError(
            f"its files hold {max(carried, played):,} values, over the limit of "
            f"{limits.PACKED_VALUES:,} (four for each fix, and one for each gain)"
        )
    for key, source in sources.items():
        _check_contents(key, source, origin)
    for place, own in operators.items():
        if not isinstance(own.drones, int):
            _check_unique(f"{place}.drones", own.drone_ids())
        _check_unique(place, own.macro_ids() + own.uav_ids())
        if own.gains:
            _check_gains(f"{place}.gains", loaded(own.gains.data), own, slots)


def check_reports(reports: ReportSettings, slot_s: float) -> None:
    """Refuse a delay of more slots than can be kept."""
    if (slots := to_slots(reports.delay_s, slot_s)) > limits.REPORT_SLOTS:
        raise ValueError(
            f"channel.reports.delay_s: is {slots:,} slots, "
            f"over the limit of {limits.REPORT_SLOTS:,}"
        )


def check_cells(operators: Mapping[str, OperatorSettings], key_of: KeyOf) -> None:
    """Refuse a site list whose rows cannot be made into sectors."""
    for name, own in operators.items():
        if isinstance(own.macro_stations, SiteFile):
            sites = loaded(own.macro_stations.data)
            if sites.cells.fault:
                key = key_of(name, "macro_stations")
                raise ValueError(f"{key}: {sites.source}: {sites.cells.fault}")


def check_wifi(wifi: WifiSettings, operators: Mapping[str, OperatorSettings]) -> None:
    """Refuse access points whose places, or whose distances to stations, are unknown."""
    for name, own in operators.items():
        placed_at_random = isinstance(own.uav_stations, int) and own.uav_stations
        if wifi.access_points and own.gains and placed_at_random:
            raise ValueError(
                f"wifi needs to know where the UAV stations are, and {name} has a gains file with "
                "only their count; give `uav_stations` a track file"
            )
    grids = (own.wrapped_grid for own in operators.values())
    areas = {grid and (grid.rings, grid.distance_m, *grid.centre_m) for grid in grids}
    if isinstance(wifi.access_points, int) and wifi.access_points and len(areas) > 1:
        raise ValueError(
            "wifi.access_points: a count is spread over one area, but the operators' grids wrap "
            "over different ones; give them one grid, or list the access points"
        )


def check_movement(operators: Mapping[str, OperatorSettings], key_of: KeyOf) -> None:
    """Refuse a speed for stations that a track or a gains file holds in place."""
    for name, own in operators.items():
        if own.station_speed_mps and (own.gains or not isinstance(own.uav_stations, int)):
            bound = "take their gains from a file" if own.gains else "follow their tracks"
            raise ValueError(
                f"{key_of(name, 'station_speed_mps')}: the stations of {name} {bound}, so they "
                f"cannot move; set operators.{name}.station_speed_mps to 0"
            )


def check_queues(operators: Mapping[str, OperatorSettings], key_of: KeyOf, slot_s: float) -> None:
    """Refuse traffic that would queue too many packets if nobody were served."""
    for name, own in operators.items():
        queued = own.most_queued(slot_s)
        if (total := sum(queued.values())) > limits.QUEUED_PACKETS:
            worst = max(queued, key=queued.__getitem__)
            key = key_of(name, "traffic")
            if own.groups()[worst].traffic:
                inside = f".{worst}" if isinstance(own.drones, dict) else ""
                key = f"{key_of(name, 'drones')}{inside}.traffic"
            raise ValueError(
                f"{key}: the queues of {name} could hold {total:,.0f} packets, over the limit of "
                f"{limits.QUEUED_PACKETS:,}; shorten `deadline_s` or `slot_s`, or send larger "
                "packets less often"
            )


def _check_links(operators: dict[str, OperatorSettings]) -> None:
    total = 0
    for place, own in operators.items():
        stations, drones = own.station_count, own.drone_count
        total += stations * drones
        if not 1 <= stations <= limits.STATIONS:
            raise ValueError(f"{place}: needs 1 to {limits.STATIONS} stations, but has {stations}")
        if drones > limits.DRONES:
            raise ValueError(f"{place}: has {drones:,} drones, over the limit of {limits.DRONES:,}")
        if stations * drones > limits.LINKS:
            raise ValueError(
                f"{place}: stations times drones is {stations * drones:,}, "
                f"over the limit of {limits.LINKS:,}"
            )
    if total > limits.TOTAL_LINKS:
        raise ValueError(
            f"operators: stations times drones sums to {total:,}, "
            f"over the limit of {limits.TOTAL_LINKS:,}"
        )


def _size(source: Source) -> int:
    return source.data.size if isinstance(source.data, TrackData | GainData) else 0


def _check_contents(key: str, source: Source, origin: Origin | None) -> None:
    data = loaded(source.data)
    if data.origin and data.origin != origin:
        raise ValueError(
            f"origin: {key} was projected around {data.origin.latitude_deg}, "
            f"{data.origin.longitude_deg}; to move the origin, load its file again"
        )
    if isinstance(data, TrackData | GainData):
        try:
            data.unpack()
        except ValueError as error:
            raise ValueError(f"{key}.data: {error}") from error


def _check_unique(place: str, ids: list[str]) -> None:
    if len(set(ids)) < len(ids):
        raise ValueError(f"{place}: the id {Counter(ids).most_common(1)[0][0]!r} appears twice")


def _check_gains(key: str, data: GainData, own: OperatorSettings, slots: int) -> None:
    _, covered, stations, drones = data.shape
    if 1 < covered < slots:
        raise ValueError(f"{key}: the file covers {covered} slots, but `slots` is {slots}")
    try:
        match_ids("station", own.macro_ids() + own.uav_ids(), data.stations, stations)
        match_ids("drone", own.drone_ids(), data.drones, drones)
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from error
