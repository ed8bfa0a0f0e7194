"""A whole scenario. The defaults are the paper's Table I."""

from collections.abc import Iterator
from numbers import Integral
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from skyband import limits
from skyband.errors import InputError, Problem, ScenarioError
from skyband.readers.packed import Origin
from skyband.readers.sources import Source
from skyband.scenario.auction import AuctionSettings
from skyband.scenario.changes import Change, first_fault
from skyband.scenario.channel import ChannelSettings
from skyband.scenario.consistency import (
    check_cells,
    check_movement,
    check_operators,
    check_queues,
    check_reports,
    check_wifi,
)
from skyband.scenario.link import LinkSettings
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.params import merge_params
from skyband.scenario.wifi import WifiSettings
from skyband.section import Metres, Rate, Section, check_name, validate_section

DEFAULT_OPERATORS = ("alpha", "beta", "gamma")


def check_operator_name(name: str) -> str:
    return check_name(name, "an operator")


def _check_span(span: list[float]) -> list[float]:
    if span[0] > span[1]:
        raise ValueError(f"the lower bound comes first, but got {span}")
    return span


OperatorName = Annotated[str, AfterValidator(check_operator_name)]
Span = Annotated[list[Metres], Field(min_length=2, max_length=2), AfterValidator(_check_span)]


class Volume(Section):
    """The box in which drones and UAV stations with no track fly."""

    x_m: Span = Field([-1000.0, 1000.0], description="The west and east bounds, in metres.")
    y_m: Span = Field([-1000.0, 1000.0], description="The south and north bounds, in metres.")
    z_m: Span = Field(
        [22.5, 1000.0], description="The lowest and the highest height above the ground, in metres."
    )


class Scenario(Section):
    """What to simulate, checked and read-only. `load_scenario` makes one, or a changed copy."""

    name: str = Field(
        "", max_length=200, description="A label for people. A file with none takes its own name."
    )
    recorded_by: str = Field(
        "",
        max_length=40,
        description="The version of Skyband that recorded the scenario as a run. The oracle sets "
        "it.",
    )
    seed: int = Field(
        1,
        ge=0,
        lt=2**63,
        description="Fixes everything that is random, such as positions, gains and packets.",
    )
    slots: int = Field(
        600,
        ge=1,
        le=limits.SLOTS,
        description="The number of slots in a run. If it is not given, track or gains files set "
        "it.",
    )
    slot_s: float = Field(
        0.1, ge=1e-6, le=86_400, description="The simulated length of a slot, in seconds."
    )
    realtime: bool = Field(
        True,
        description="Whether the services pace the slots by the clock. If not, they go as fast as "
        "they can, as `skyband run` always does.",
    )
    deadline_s: float = Field(
        5.0,
        ge=0.01,
        le=3_600,
        description="The real time that an operator has for its answers in a slot over the "
        "network, in seconds.",
    )
    floor_mbps: Rate = Field(
        0.1, description="The rate below which a drone counts as starved, in Mbit/s."
    )
    origin: Origin | None = Field(None, description="The place on Earth at which x = y = 0.")
    volume: Volume = Field(Volume(), description="The box in which drones fly at random.")
    channel: ChannelSettings = Field(
        ChannelSettings(), description="Propagation, antennas and noise."
    )
    link: LinkSettings = Field(
        LinkSettings(), description="The link curve, which turns a signal's quality into a rate."
    )
    wifi: WifiSettings = Field(
        WifiSettings(), description="The Wi-Fi access points that also use the unlicensed band."
    )
    auction: AuctionSettings = Field(
        AuctionSettings(), description="The sale of the unlicensed band."
    )
    defaults: OperatorSettings = Field(
        OperatorSettings(),
        description="The settings of every operator that does not say otherwise.",
    )
    operators: dict[OperatorName, OperatorSettings] = Field(
        default_factory=lambda: dict.fromkeys(DEFAULT_OPERATORS, OperatorSettings()),
        description="Each operator by name, with the keys in which it differs from `defaults`. "
        "Without it, they are `alpha`, `beta` and `gamma`.",
    )
    changes: list[Change] = Field(
        [],
        max_length=limits.CHANGES,
        fail_fast=True,
        description="Drones that are added, changed or removed during the run.",
    )

    def operator(self, name: str) -> OperatorSettings:
        """An operator's settings, with `defaults` filled in.

        Args:
            name: The operator's name, as in `operators`.

        Returns:
            An object with each of an operator's keys as an attribute.
        """
        own = self.operators[name]
        given = {key: getattr(own, key) for key in own.model_fields_set}
        if "params" in given:
            given["params"] = merge_params(self.defaults.params, own.params)
        filled = self.defaults.model_copy(update=given)
        return filled.with_sectors() if self.channel.antenna == "sectors" else filled

    def resolved_operators(self) -> dict[str, OperatorSettings]:
        """Every operator's settings by its name, with `defaults` filled in."""
        return {name: self.operator(name) for name in self.operators}

    def key_of(self, operator: str, key: str) -> str:
        """The dotted key at which one of an operator's settings is given."""
        own = key in self.operators[operator].model_fields_set
        return f"operators.{operator}.{key}" if own else f"defaults.{key}"

    def sources(self) -> Iterator[tuple[str, Source]]:
        """Each section that names a file or holds one's contents, by its dotted key."""
        for place, own in operator_sections(self).items():
            for key, source in own.sources():
                yield f"{place}.{key}", source
        if self.channel.pattern:
            yield "channel.pattern", self.channel.pattern
        if isinstance(self.wifi.access_points, Source):
            yield "wifi.access_points", self.wifi.access_points

    def to_dict(self) -> dict[str, Any]:
        """Every setting as plain data, which `load_scenario` takes back.

        Operators keep only their own keys, so `defaults` still governs them.
        """
        data = self.model_dump(mode="json")
        data["operators"] = {
            name: {key: value for key, value in data["operators"][name].items() if key in given}
            for name, given in ((n, own.model_fields_set) for n, own in self.operators.items())
        }
        return data

    @field_validator("operators", mode="before")
    @classmethod
    def _count_operators(cls, operators: Any) -> Any:
        if not isinstance(operators, dict):
            raise ValueError("should map names to settings, as in `alpha: {drones: 100}`")
        if not 1 <= len(operators) <= limits.OPERATORS:
            raise ValueError(f"needs 1 to {limits.OPERATORS} operators, but got {len(operators)}")
        return {name: {} if own is None else own for name, own in operators.items()}

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        check_reports(self.channel.reports, self.slot_s)
        # Until its files are read, nobody knows how many drones and stations it has.
        if all(source.file is None for _, source in self.sources()):
            operators = self.resolved_operators()
            if self.channel.antenna == "sectors":
                check_cells(operators, self.key_of)
            check_operators(operators, dict(self.sources()), self.origin, self.slots)
            check_wifi(self.wifi, operators)
            check_movement(operators, self.key_of)
            check_queues(operators, self.key_of, self.slot_s)
            if fault := first_fault(self.changes, operators, self.slot_s):
                raise ValueError(f"changes.{fault[0]}.{fault[1]}")
        return self


def operator_sections(scenario: Scenario) -> dict[str, OperatorSettings]:
    """`defaults`, and each operator's own keys as they were written, by dotted key."""
    named = {f"operators.{name}": own for name, own in scenario.operators.items()}
    return {"defaults": scenario.defaults, **named}


def validate(data: Any, source: str) -> Scenario:
    """Check data against the schema. Opens no file and imports no code."""
    return validate_section(Scenario, data, source)


def with_warm_up(scenario: Scenario, slots: int) -> Scenario:
    """The scenario with so many slots more, to be played first and left out of the figures."""
    if not isinstance(slots, Integral) or slots < 0:
        raise InputError(f"the warm-up should be a whole number of slots from 0, but got {slots!r}")
    if not slots:
        return scenario
    longer = scenario.to_dict() | {"slots": scenario.slots + int(slots)}
    return validate(longer, "the scenario with its warm-up")


def with_change(scenario: Scenario, change: Change) -> Scenario:
    """The scenario with one more change. Slots before the change's own stay as they were.

    Raises:
        ScenarioError: for an unknown operator or drone, an id that is taken, or a passed limit.
    """
    changed = scenario.model_copy(update={"changes": [*scenario.changes, change]})
    if change.slot >= scenario.slots:
        cause = f"the run's last slot is {scenario.slots - 1}, but got {change.slot}"
        raise ScenarioError("change", [Problem("slot", cause)])
    if len(changed.changes) > limits.CHANGES:
        cause = f"a run holds at most {limits.CHANGES:,} changes"
        raise ScenarioError("change", [Problem("", cause)])
    if fault := first_fault(changed.changes, changed.resolved_operators(), changed.slot_s):
        raise ScenarioError("change", [fault[1]])
    return changed
