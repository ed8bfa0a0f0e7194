"""Every key of a scenario, from its Pydantic schema."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from scripts.reference.markdown import anchor, either, table
from skyband.plugins import catalog
from skyband.readers.packed import Origin
from skyband.readers.sources import GainFile, PatternFile, SiteFile, Source, TrackFile
from skyband.scenario.auction import AuctionSettings
from skyband.scenario.changes import Change
from skyband.scenario.channel import ChannelSettings, ReportSettings
from skyband.scenario.grid import SiteGrid
from skyband.scenario.group import Ground, Group, Swarm
from skyband.scenario.link import LinkSettings
from skyband.scenario.operator import BudgetSettings, OperatorSettings
from skyband.scenario.schema import Scenario, Volume
from skyband.scenario.strategy import CODE_KEYS, StrategySettings
from skyband.scenario.traffic import Traffic
from skyband.scenario.wifi import WifiSettings

Schema = dict[str, Any]

_INTRODUCTION = """\
# Scenario keys

A scenario is a YAML or JSON file of these keys. [Writing a scenario](../scenario.md) shows how they
fit together, and the [glossary](../glossary.md) explains the terms. A UAV station is a base station
on an unmanned aerial vehicle. A range includes its ends, unless it says "above"."""
_ANY_FILE = "It also takes the keys of [any file](#any-file)."

SECTIONS: dict[type[BaseModel], tuple[str, str]] = {
    Scenario: ("Top level", ""),
    Origin: ("`origin`", "Files in degrees are projected around this point."),
    Volume: ("`volume`", "Drones and UAV stations that have no track start anywhere in this box."),
    ChannelSettings: ("`channel`", "[Channels](../channels.md) has the formulas."),
    ReportSettings: (
        "`channel.reports`",
        "By default an operator knows the true gains. See [Reports](../world.md#reports).",
    ),
    LinkSettings: ("`link`", "See [the link curve](../world.md#the-link-curve)."),
    WifiSettings: ("`wifi`", "See [Wi-Fi](../limits.md#wi-fi)."),
    AuctionSettings: ("`auction`", "See [the mechanisms](../algorithms.md#mechanisms)."),
    OperatorSettings: (
        "An operator",
        "These keys, and [those of its decisions](#an-operators-decisions), go under `defaults` "
        "or under an operator's name in `operators`.",
    ),
    StrategySettings: (
        "An operator's decisions",
        "These go beside [its other keys](#an-operator). [Algorithms](../algorithms.md) explains "
        "the choices.",
    ),
    BudgetSettings: ("`budget`", "See [Budgets](../limits.md#budgets)."),
    Group: (
        "A group of drones",
        "A group has `count`, or else the keys of a [track file](#a-track-file). What it leaves "
        "`null` [comes from its operator](../scenario.md#drones).",
    ),
    Traffic: ("`traffic`", "[Traffic](../world.md#traffic) says how packets arrive and leave."),
    Swarm: ("`swarm`", ""),
    Ground: ("`ground`", "See [Phones](../cells.md#phones)."),
    SiteGrid: ("A grid", "Macro sites on a [hexagonal grid](../cells.md#grids-and-wrap-around)."),
    Source: ("Any file", "These keys say how to read [your own data](../own-data.md)."),
    TrackFile: ("A track file", _ANY_FILE),
    SiteFile: ("A site list", _ANY_FILE),
    GainFile: ("A gains file", _ANY_FILE),
    PatternFile: (
        "A pattern file",
        "It also takes `encoding`. See [Antenna patterns](../own-data.md#antenna-patterns).",
    ),
    Change: ("A change", "An entry in the list [`changes`](../scenario.md#changes-during-a-run)."),
}
_HEADINGS = {model.__name__: heading for model, (heading, _) in SECTIONS.items()}
_CATALOGS = {**CODE_KEYS, "power_solver": catalog.POWER_SOLVERS, "mechanism": catalog.MECHANISMS}
_PLAIN = {"boolean": "`true` or `false`", "string": "text", "object": "a mapping"}


def page() -> Iterator[str]:
    yield _INTRODUCTION
    for model, (heading, introduction) in SECTIONS.items():
        yield f"## {heading}"
        yield introduction
        yield table(("Key", "Default", "Takes", "Meaning"), _rows(model))


def _rows(model: type[BaseModel]) -> Iterator[tuple[str, str, str, str]]:
    schemas = model.model_json_schema()["properties"]
    for key in model.__annotations__:
        if key in schemas and not (model is Source and key in ("file", "data")):
            takes = _algorithms(key) if key in _CATALOGS else _takes(schemas[key])
            meaning = model.model_fields[key].description or ""
            yield f"`{key}`", _default(model, key), takes, meaning


def _default(model: type[BaseModel], key: str) -> str:
    field = model.model_fields[key]
    if field.is_required():
        return "required"
    if field.default_factory or isinstance(field.default, BaseModel):
        return ""
    return f"`{json.dumps(_whole(field.default))}`".replace('"', "" if field.default else '"')


def _whole(value: Any) -> Any:
    if isinstance(value, list):
        return [_whole(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _algorithms(key: str) -> str:
    own = ["[your own](../own-code.md)"] * bool(_CATALOGS[key].entry_point_group)
    return either([*(f"`{name}`" for name in _CATALOGS[key].builtin), *own])


def _takes(schema: Schema) -> str:
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        return either([_takes(form) for form in forms if form.get("type") != "null"])
    if "$ref" in schema:
        return _section(schema["$ref"].rpartition("/")[2])
    if "enum" in schema:
        return either([f"`{choice}`" for choice in schema["enum"]])
    if schema["type"] in ("number", "integer"):
        return ("a whole number" if schema["type"] == "integer" else "a number") + _range(schema)
    if schema["type"] == "array":
        return _list(schema)
    if isinstance(inner := schema.get("additionalProperties"), dict) and "$ref" in inner:
        return f"names, each with {_takes(inner)}"
    longest = f" of up to {schema['maxLength']:,} characters" if "maxLength" in schema else ""
    return _PLAIN[schema["type"]] + longest


def _section(name: str) -> str:
    if name.endswith("Data"):
        return "packed values"
    heading = _HEADINGS[name]
    title = f"the keys of {heading}" if heading[0] == "`" else heading.lower()
    return f"[{title}]({anchor(heading)})"


def _list(schema: Schema) -> str:
    items, most = schema["items"], schema.get("maxItems")
    if most and most == schema.get("minItems"):
        return f"{most} numbers{_range(items)}"
    return f"a list{f' of up to {most:,}' if most else ''}, each {_takes(items)}"


def _range(schema: Schema) -> str:
    high = schema.get("maximum")
    if "exclusiveMaximum" in schema:  # only whole numbers have one
        high = schema["exclusiveMaximum"] - 1
    if "exclusiveMinimum" in schema:
        upper = "" if high is None else f" and up to {_figure(high)}"
        return f" above {_figure(schema['exclusiveMinimum'])}{upper}"
    if "minimum" in schema:
        return f" from {_figure(schema['minimum'])}" + f" to {_figure(high)}" * (high is not None)
    return ""


def _figure(number: float) -> str:
    if number == 2**63 - 1:
        return "2⁶³ − 1"
    digits, _, exponent = f"{number:.9e}".partition("e")
    if abs(float(digits)) == 1 and abs(int(exponent)) >= 6:
        raised = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        return f"{'−' * (number < 0)}10{raised}"
    return f"{_whole(number):,}".replace("-", "−")
