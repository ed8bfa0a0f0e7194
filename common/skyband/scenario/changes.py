"""Drones added, moved, removed or given a new request during a run.

A change is part of the scenario, so a slot's channel stays a pure function of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from skyband import limits
from skyband.errors import Problem, suggest
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.traffic import Traffic
from skyband.section import Id, Position, Rate, Section, Value


class Change(Section):
    """One drone that is added, updated or removed, from a given slot on."""

    slot: int = Field(
        ge=0,
        lt=limits.SLOTS,
        description="The first slot in which the change holds, counted from 0.",
    )
    operator: str = Field(max_length=40, description="The name of the drone's operator.")
    drone: Id = Field(description="The drone's id.")
    action: Literal["add", "update", "remove"] = Field(description="What happens to the drone.")
    position_m: Position | None = Field(
        None,
        description="The x, y and z at which the drone hovers from then on, in metres. A drone "
        "that is added with no position flies at random.",
    )
    required_mbps: Rate | None = Field(
        None,
        description="The rate that the drone asks for, in Mbit/s. A drone with `traffic` cannot "
        "take one.",
    )
    value: Value | None = Field(
        None, description="What serving the drone is worth, in credits per Mbit/s."
    )

    @model_validator(mode="after")
    def _check_action(self) -> Self:
        given = any(each is not None for each in (self.position_m, self.required_mbps, self.value))
        if self.action == "update" and not given:
            raise ValueError("an update needs position_m, required_mbps or value")
        if self.action == "remove" and given:
            raise ValueError("a removal takes no position_m, required_mbps or value")
        return self


def in_order(changes: Iterable[Change]) -> list[tuple[int, Change]]:
    """Each change with its index: by slot, and as listed within a slot."""
    return sorted(enumerate(changes), key=lambda each: each[1].slot)


def first_fault(
    changes: Sequence[Change], settings: Mapping[str, OperatorSettings], slot_s: float
) -> tuple[int, Problem] | None:
    """The index of the first change that cannot be made, and why."""
    if not changes:
        return None
    stations = {name: own.station_count for name, own in settings.items()}
    links = sum(stations[name] * own.drone_count for name, own in settings.items())
    fleets: dict[str, set[str]] = {}
    traffic: dict[str, dict[str, Traffic | None]] = {}
    queued = {name: sum(own.most_queued(slot_s).values()) for name, own in settings.items()}
    for index, change in in_order(changes):
        name, drone = change.operator, change.drone
        if name not in settings:
            return index, Problem("operator", f"there is no {name!r}; {suggest(name, settings)}")
        if name not in fleets:
            traffic[name] = settings[name].traffic_by_drone()
            fleets[name] = set(traffic[name])
        fleet = fleets[name]
        if (drone in fleet) == (change.action == "add"):
            has = "already has a" if drone in fleet else "has no"
            return index, Problem("drone", f"{name} {has} drone {drone!r} in slot {change.slot}")
        if settings[name].gains and (change.position_m or change.action == "add"):
            cause = f"{name} takes its gains from a file, which has none for a new drone or place"
            return index, Problem("action", cause)
        packets = traffic[name].get(drone, settings[name].traffic)
        if packets and change.required_mbps is not None:
            cause = f"{drone!r} has `traffic`, so its queue sets the rate that it asks for"
            return index, Problem("required_mbps", cause)
        if packets and change.action != "update":
            queued[name] += packets.most_queued(slot_s) * (1 if change.action == "add" else -1)
        if change.action == "remove":
            fleet.remove(drone)
            links -= stations[name]
        elif change.action == "add":
            fleet.add(drone)
            links += stations[name]
            if passed := _passed_limit(len(fleet), stations[name], links, queued[name]):
                return index, Problem("drone", f"one more for {name} passes the limit of {passed}")
    return None


def _passed_limit(drones: int, stations: int, total_links: int, queued: float) -> str | None:
    if drones > limits.DRONES:
        return f"{limits.DRONES:,} drones"
    if drones * stations > limits.LINKS:
        return f"{limits.LINKS:,} stations times drones"
    if total_links > limits.TOTAL_LINKS:
        return f"{limits.TOTAL_LINKS:,} stations times drones over all operators"
    if queued > limits.QUEUED_PACKETS:
        return f"{limits.QUEUED_PACKETS:,} queued packets"
    return None
