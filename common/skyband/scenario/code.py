"""The places where a scenario names code of the user's own."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import cast

from skyband.errors import InputError, Problem, ScenarioError
from skyband.plugins.catalog import is_code, short_name
from skyband.plugins.loader import Loader, anchor_code
from skyband.plugins.policy import Policy
from skyband.scenario.overrides import apply_overrides
from skyband.scenario.schema import Scenario, operator_sections, validate

MECHANISM_KEY = "auction.mechanism"


def code_references(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Each dotted key that names code, with its reference."""
    for place, settings in operator_sections(scenario).items():
        for key, reference in settings.named_code().items():
            yield f"{place}.{key}", reference
    if is_code(scenario.auction.mechanism):
        yield MECHANISM_KEY, scenario.auction.mechanism


def import_code(scenario: Scenario, folder_of: Callable[[str], Path], source: str) -> Scenario:
    """Import what a local scenario names now, so that a mistake shows before any slot."""
    anchored = {key: anchor_code(name, folder_of(name)) for key, name in code_references(scenario)}
    if not anchored:
        return scenario
    loader = Loader()
    for key, reference in anchored.items():
        try:
            loader[reference]
        except InputError as error:
            raise ScenarioError(source, [Problem(key, str(error))]) from error
    scenario = validate(apply_overrides(scenario.to_dict(), anchored, source), source)
    check_policies(scenario, loader, source)
    return scenario


def check_policies(scenario: Scenario, loader: Loader, source: str) -> None:
    """Refuse an agent that was trained for another kind of seat."""
    for name, own in scenario.resolved_operators().items():
        if not own.policy:
            continue
        label = cast(Policy, loader[own.policy]).label
        try:
            label.check_stations(len(own.macro_ids()), len(own.uav_ids()), own.station_speed_mps)
            label.check_observation(loader[own.observation] if own.observation else None)
        except InputError as error:
            cause = f"{short_name(own.policy)} does not fit {name}: {error}"
            raise ScenarioError(source, [Problem(scenario.key_of(name, "policy"), cause)]) from None


def refuse_code(scenario: Scenario, source: str) -> None:
    """Raise `ScenarioError` for each key that names code, as the network may not."""
    cause = (
        "a scenario sent over the network may name an installed algorithm, but never code or a "
        "policy; give it to `skyband up`, or give those to `skyband serve operator`"
    )
    if problems := [Problem(key, cause) for key, _ in code_references(scenario)]:
        raise ScenarioError(source, problems)
