"""Where a valid scenario may not give what its user expects."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from skyband.plugins.catalog import MECHANISMS
from skyband.readers.packed import STEPS_PER_UNIT, GainData
from skyband.readers.sources import SiteFile, loaded
from skyband.scenario.channel import (
    PAPER_LOWEST_M,
    RANGE_M,
    STANDARD_HIGHEST_M,
    STATION_M,
    ChannelSettings,
)
from skyband.scenario.link import KEYS_OF_MODEL, LinkSettings
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.schema import Scenario, Volume, operator_sections
from skyband.scenario.wifi import WifiSettings
from skyband.units import Floats
from skyband.version import __version__

_WIFI_RANGE_M = 5000


def cautions(scenario: Scenario, overridden: Iterable[str]) -> list[str]:
    """What the user of a valid scenario should be told once, each in one line."""
    operators = (scenario.operator(name) for name in scenario.operators)
    found = [text for own in operators for text in _operator_cautions(scenario, own)]
    found.extend(_below_ground(scenario))
    found.extend(_idle_keys(scenario))
    found.extend(_far_access_points(scenario))
    found.extend(_bursts(scenario))
    found.extend(_antenna(scenario.channel))
    if scenario.recorded_by not in ("", __version__):
        found.append(
            f"Skyband {scenario.recorded_by} recorded this run, and this is {__version__}; "
            "a result that was corrected between them will differ"
        )
    found.extend(_idle_overrides(scenario, overridden))
    return list(dict.fromkeys(found))


def below_ground(key: str, z_m: float) -> list[str]:
    """Autopilots count z downward, so a height under 0 is most likely a slip of sign."""
    if z_m >= 0:
        return []
    return [
        f"{key}: z = {z_m:g} m is below the ground; z points up, not down as in north-east-down"
    ]


def _below_ground(scenario: Scenario) -> Iterator[str]:
    """The lowest in each key."""
    yield from below_ground("volume.z_m", scenario.volume.z_m[0])
    for place, own in operator_sections(scenario).items():
        if len(masts_m := own.macro_positions_m(scenario.channel.model)):
            yield from below_ground(f"{place}.macro_stations", masts_m[:, 2].min())
    if isinstance(listed := scenario.wifi.access_points, list) and listed:
        yield from below_ground("wifi.access_points", min(z_m for _, _, z_m in listed))
    placed = [(c.position_m[2], n) for n, c in enumerate(scenario.changes) if c.position_m]
    if placed:
        z_m, index = min(placed)
        yield from below_ground(f"changes.{index}.position_m", z_m)


def _idle_keys(scenario: Scenario) -> Iterator[str]:
    link, usual = scenario.link, LinkSettings()
    for model, keys in KEYS_OF_MODEL.items():
        for key in keys:
            if link.model != model and getattr(link, key) != getattr(usual, key):
                yield f"link.{key} does nothing unless link.model is {model}"
    if not scenario.wifi.access_points and scenario.wifi != WifiSettings():
        yield "wifi does nothing without access_points"
    mechanism = scenario.auction.mechanism
    if scenario.auction.warm_start and mechanism != "dao" and mechanism in MECHANISMS.builtin:
        yield f"auction.warm_start does nothing under {mechanism}"
    for name, own in scenario.resolved_operators().items():
        if own.bidding == "paced" and not own.budget:
            yield f"{scenario.key_of(name, 'bidding')} is truthful for an operator with no budget"
        if own.placement != "hover" and not own.station_speed_mps:
            yield f"{scenario.key_of(name, 'placement')} does nothing while station_speed_mps is 0"
        if own.observation and not own.policy:
            yield f"{scenario.key_of(name, 'observation')} does nothing without a policy"
        for group_name, group in own.groups().items():
            if group.traffic and group.required_mbps is not None:
                yield f"required_mbps does nothing in the group {group_name}, which has traffic"
        taken = [own.traffic_of(group) for group in own.groups().values()]
        if own.traffic and own.drone_count and not any(each is own.traffic for each in taken):
            yield (
                f"{scenario.key_of(name, 'traffic')} is only for drones that are added, "
                "since every group has its own traffic or rate"
            )


def _far_access_points(scenario: Scenario) -> Iterator[str]:
    if not isinstance(given := scenario.wifi.access_points, SiteFile):
        return
    data, operators = loaded(given.data), scenario.resolved_operators().values()
    places_m = np.column_stack([data.x_m, data.y_m])
    gaps_m = [_gap_m(places_m, *_airspace_m(scenario, own)) for own in operators if own.drone_count]
    if (nearest_m := min(gaps_m, default=0)) > _WIFI_RANGE_M:
        yield (
            f"{data.source}: the nearest access point is {nearest_m / 1000:,.1f} km from any "
            "drone; check `origin`"
        )


def _gap_m(places_m: Floats, low_m: Floats, high_m: Floats) -> float:
    """Over the ground, from a box to the nearest of [K, 2] places."""
    gaps_m = np.maximum(np.maximum(low_m[:2] - places_m, places_m - high_m[:2]), 0)
    return float(np.hypot(*gaps_m.T).min())


def _antenna(channel: ChannelSettings) -> Iterator[str]:
    usual = ChannelSettings()
    if not channel.pattern:
        if channel.antenna == "omni" and channel.mechanical_tilt_deg:
            yield "channel.mechanical_tilt_deg does nothing while channel.antenna is omni"
        return
    data = loaded(channel.pattern.data)
    for key in ("elements", "spacing_wavelengths"):
        if getattr(channel, key) != getattr(usual, key):
            yield f"channel.{key} does nothing beside channel.pattern"
    if channel.tilt_deg != data.tilt_deg:
        yield (
            f"{data.source} is tilted {data.tilt_deg:g}°, and was shifted to channel.tilt_deg, "
            f"{channel.tilt_deg:g}°; a real antenna's side lobes would change too"
        )
    mhz = 1000 * channel.licensed_ghz
    if data.mhz and not 0.8 * data.mhz[0] <= mhz <= 1.25 * data.mhz[-1]:
        yield f"{data.source} is for {data.mhz[0]:g} MHz, and channel.licensed_ghz is {mhz:g} MHz"
    if channel.antenna == "omni" and max(data.horizontal.loss_db) > 6:
        yield (
            f"{data.source} is a sector's antenna, and each site has only one; "
            "`channel.antenna: sectors` gives it three"
        )


def _bursts(scenario: Scenario) -> Iterator[str]:
    for own in scenario.resolved_operators().values():
        for name, group in own.groups().items():
            traffic = own.traffic_of(group)
            if traffic and scenario.slot_s > max(traffic.deadline_s, traffic.period_s):
                yield (
                    f"slot_s is longer than the period and the deadline of the group {name}: "
                    "a slot's packets all arrive at its start, so too many of them are late"
                )


def _idle_overrides(scenario: Scenario, keys: Iterable[str]) -> Iterator[str]:
    for key in keys:
        section, _, name = key.partition(".")
        replaced = (name in own.model_fields_set for own in scenario.operators.values())
        if section == "defaults" and name != "params" and all(replaced):
            yield f"{key} does nothing, since every operator sets its own"
        place, inside, _ = key.partition(".budget.")
        own = scenario.operators.get(place.removeprefix("operators."))
        if inside and own and own.budget and (usual := scenario.defaults.budget):
            for lost in sorted(usual.model_fields_set - own.budget.model_fields_set):
                yield f"{key} replaces all of defaults.budget, so {place}.budget.{lost} is 0"


def group_cautions(data: Mapping[str, Any], keys: Iterable[str]) -> Iterator[str]:
    """For keys inside a group that `data`, before its overrides, does not have in that place."""
    usual = _drones_of(data.get("defaults"))
    for key in keys:
        place, _, rest = key.partition(".drones.")
        group, inside, _ = rest.partition(".")
        section, _, name = place.partition(".")
        operators = data.get("operators")
        own = usual
        if section == "operators":
            own = _drones_of(operators.get(name) if isinstance(operators, dict) else None)
        if own is None and group in (usual or ()):
            yield (
                f"{key} replaces all of defaults.drones for {name}; to keep the rest, set "
                f"defaults.drones.{rest}, or give {name} all its groups in a file"
            )
        elif (
            own and inside and group not in own and own.keys().isdisjoint({"count", "file", "data"})
        ):
            yield f"{key} adds the group {group}, beside {', '.join(map(str, own))}"


def _drones_of(operator: Any) -> dict[Any, Any] | None:
    drones = operator.get("drones") if isinstance(operator, dict) else None
    return drones if isinstance(drones, dict) else None


def _operator_cautions(scenario: Scenario, own: OperatorSettings) -> Iterator[str]:
    model, sites = scenario.channel.model, own.macro_stations
    tracked = any(group.data and not group.ground for group in own.groups().values())
    if own.gains:
        yield from _unused_gains(loaded(own.gains.data), own)
    if own.gains or not own.macro_ids() or not own.drone_count:
        return
    if isinstance(sites, SiteFile) and sites.height_m is None:
        data = loaded(sites.data)
        if missing := data.height_m.count(None):
            yield (
                f"{data.source}: {missing} of {len(data.ids)} sites have no antenna height, and "
                f"take {STATION_M[model]:g} m; `height_m` sets another"
            )
    if isinstance(sites, SiteFile) and scenario.channel.antenna == "sectors":
        data = loaded(sites.data)
        yield from (f"{data.source}: {note}" for note in data.cells.notes)
    for name, group in own.groups().items():
        if group.ground and group.data and group.data.unpack()[3].max() > 30 * STEPS_PER_UNIT[3]:
            yield f"the group {name} is marked `ground`, but its tracks rise above 30 m"
    volume, usual = scenario.volume, Volume()
    if own.wrapped_grid and (volume.x_m, volume.y_m) != (usual.x_m, usual.y_m):
        yield "volume.x_m and y_m do nothing on a grid that wraps, whose users fill its cells"
    if model == "paper" and not tracked and not isinstance(sites, SiteFile):
        return
    low_m, high_m = _airspace_m(scenario, own)
    if model == "paper" and tracked and low_m[2] < PAPER_LOWEST_M:
        yield (
            f"the paper's channel takes a drone under {PAPER_LOWEST_M} m to be at "
            f"{PAPER_LOWEST_M} m; `channel.model: uma-av` reaches the ground"
        )
    if model != "paper" and high_m[2] > STANDARD_HIGHEST_M:
        yield (
            f"TR 36.777 ends at {STANDARD_HIGHEST_M:g} m, and drones fly up to {high_m[2]:,.0f} m; "
            f"its formulas take them to be at {STANDARD_HIGHEST_M:g} m"
        )
    if own.wrapped_grid:
        return
    range_m = RANGE_M[model]
    macros_m = own.macro_positions_m(model)[:, :2]
    if (nearest_m := _gap_m(macros_m, low_m, high_m)) > range_m:
        yield (
            f"the nearest macro station is {nearest_m / 1000:,.1f} km from any drone, and the "
            f"channel model is made for up to {range_m / 1000:g} km; check `origin`"
        )


def _unused_gains(data: GainData, own: OperatorSettings) -> Iterator[str]:
    """A station that is left out does not interfere, which changes every rate."""
    used = {"stations": own.station_count, "drones": own.drone_count}
    for (kind, count), given in zip(used.items(), data.shape[2:], strict=True):
        if count < given:
            yield f"{data.source}: it has {given} {kind}, and an operator uses only {count} of them"


def _airspace_m(scenario: Scenario, own: OperatorSettings) -> tuple[Floats, Floats]:
    """The lowest and the highest x, y and z that its drones reach."""
    volume, corners = scenario.volume, []
    for group in own.groups().values():
        if group.data:
            steps = group.data.unpack()[1:]
            corners += [
                ends / STEPS_PER_UNIT[1:] for ends in (steps.min(axis=1), steps.max(axis=1))
            ]
        elif group.count:
            z_m = [PAPER_LOWEST_M] * 2 if group.ground else volume.z_m
            corners += list(np.array([volume.x_m, volume.y_m, z_m]).T)
    return np.min(corners, axis=0), np.max(corners, axis=0)
