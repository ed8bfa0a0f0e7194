"""The keys that take several forms, such as a count, a list or a file, and telling them apart."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag

from skyband import limits
from skyband.readers.sources import SiteFile, Source, TrackFile
from skyband.scenario.grid import SiteGrid
from skyband.scenario.group import Group
from skyband.section import Name, Position

_NEVER_A_GROUP = {
    *("file", "columns", "units", "where", "encoding", "decimal", "data", "ground_m", "speed_mps"),
    *("align", "start_s", "count", "required_mbps", "value", "max_speed_mps"),
}
"""Any other key of a group, such as `swarm`, may also be the name of one."""


def _form_of(given: Any) -> str:
    """Which form a key takes, so that a message speaks of that form alone."""
    if isinstance(given, str):
        return "[plain]" if given.lstrip("-").replace(".", "", 1).isdigit() else "[file]"
    names = isinstance(given, list) and given and all(isinstance(each, str) for each in given)
    return "[file]" if names or isinstance(given, dict | Source) else "[plain]"


def _sites_form(given: Any) -> str:
    own_keys = SiteGrid.model_fields.keys() - SiteFile.model_fields.keys()
    is_grid = isinstance(given, dict) and not own_keys.isdisjoint(given) and "file" not in given
    return "[grid]" if is_grid or isinstance(given, SiteGrid) else _form_of(given)


def _fleet_form(given: Any) -> str:
    groups = isinstance(given, dict) and not any(_is_key(*each) for each in given.items())
    return "[groups]" if groups else _form_of(given)


def _is_key(name: str, held: Any) -> bool:
    """A group is a file's name, or holds one of the keys that say where its drones come from."""
    sourceless = isinstance(held, dict) and held.keys().isdisjoint(_NEVER_A_GROUP)
    return name in _NEVER_A_GROUP or (name in Group.model_fields and sourceless)


def _points_form(given: Any) -> str:
    return "[list]" if isinstance(given, list) and _form_of(given) == "[plain]" else _form_of(given)


Fleet = Annotated[
    Annotated[int, Field(ge=0, le=limits.DRONES), Tag("[plain]")]
    | Annotated[Group, Tag("[file]")]
    | Annotated[dict[Name, Group], Field(max_length=limits.GROUPS), Tag("[groups]")],
    Discriminator(_fleet_form),
]
MacroStations = Annotated[
    Annotated[list[Position], Field(max_length=limits.STATIONS), Tag("[plain]")]
    | Annotated[SiteGrid, Tag("[grid]")]
    | Annotated[SiteFile, Tag("[file]")],
    Discriminator(_sites_form),
]
UavStations = Annotated[
    Annotated[int, Field(ge=0, le=limits.STATIONS), Tag("[plain]")]
    | Annotated[TrackFile, Tag("[file]")],
    Discriminator(_form_of),
]
AccessPoints = Annotated[
    Annotated[int, Field(ge=0, le=limits.ACCESS_POINTS), Tag("[plain]")]
    | Annotated[list[Position], Field(max_length=limits.ACCESS_POINTS), Tag("[list]")]
    | Annotated[SiteFile, Tag("[file]")],
    Discriminator(_points_form),
]
