"""The manual says what the schema does: the generated keys, and the guide's examples and limits."""

import re
from functools import cache

import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError

from scripts.reference import keys
from skyband import Scenario, limits, load_scenario
from skyband.readers.sources import Source
from skyband.scenario.document import parse_document
from skyband.scenario.load import BUILTIN
from tests.support.manual import blocks, page, section

UNITS = {
    "income_per_s": "credits per second",
    "_dbm_per_mhz": "dBm/MHz",
    "_dbm_per_hz": "dBm/Hz",
    "_bps_per_hz": "bit/s/Hz",
    "_mhz": "MHz",
    "_ghz": "GHz",
    "_mbps": "Mbit/s",
    "_mps": "m/s",
    "_m": "metres",
    "_s": "seconds",
    "_db": "dB",
    "_dbi": "dBi",
    "_deg": "degrees",
    "_price": "credits per MHz",
    "value": "credits per Mbit/s",
}
each_section = pytest.mark.parametrize("model", keys.SECTIONS, ids=lambda model: model.__name__)


def table(text):
    lines = [line for line in text.splitlines() if line.startswith("|")][2:]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    return {row[0].strip("`"): row[1:] for row in rows}


@cache
def rows_of(model):
    parts = "\n".join(keys.page()).split("\n## ")
    return table(next(part for part in parts if part.startswith(f"{keys.SECTIONS[model][0]}\n")))


def figure(text):
    text = text.replace(",", "").replace("−", "-").replace("2⁶³ - 1", str(2**63 - 1))
    text = re.sub("10(?=[⁻⁰¹²³⁴-⁹])", "1e", text).translate(
        str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    )
    return float(text) if "." in text or "e" in text else int(text)


def takes(field, value):
    try:
        TypeAdapter(field.rebuild_annotation()).validate_python(value)
    except ValidationError:
        return False
    return True


def test_every_section_has_a_table():
    reachable = Scenario.model_json_schema()["$defs"].keys()
    packed = {"TrackData", "SiteData", "GainData", "PatternData", "CellData", "Cell", "Cut"}
    assert reachable - packed <= {model.__name__ for model in keys.SECTIONS}


@each_section
def test_every_key_is_there_with_its_default_and_its_unit(model):
    listed = {key for each in model.__mro__ if each in keys.SECTIONS for key in rows_of(each)}
    assert model is Source or listed == model.model_fields.keys()
    for key, (default, _, meaning) in rows_of(model).items():
        field = model.model_fields[key]
        if field.is_required():
            assert default == "required", key
        elif not (field.default_factory or isinstance(field.default, BaseModel)):
            assert parse_document(default.strip("`"), key) == field.default, key
        assert meaning.endswith("."), key
        unit = next((f"in {unit}" for end, unit in UNITS.items() if key.endswith(end)), "")
        assert unit in meaning, key


@each_section
def test_a_key_takes_the_stated_values_and_no_others(model):
    for key, (_, allowed, _) in rows_of(model).items():
        field = model.model_fields[key]
        if stated := re.fullmatch(r"a (whole )?number from (\S+) to (\S+|2⁶³ − 1)", allowed):
            low, high = figure(stated[2]), figure(stated[3])
            under, over = (1, 1) if stated[1] else (abs(low) / 1e6 or 1e-9, abs(high) / 1e6)
            tried = [takes(field, value) for value in (low - under, low, high, high + over)]
            assert tried == [False, True, True, False], key
        elif allowed.startswith("`"):
            assert all(takes(field, choice) for choice in re.findall("`(.+?)`", allowed)), key
            assert not takes(field, "other"), key


def test_the_limits_are_those_in_force():
    sizes = {"": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}
    cells = table(section("scenario", "Limits")).values()
    stated = [cell.replace(",", "").partition(" ") for (cell,) in cells]
    names = """OPERATORS DRONES STATIONS LINKS TOTAL_LINKS GROUPS CHANGES ID_CHARACTERS
        QUEUED_PACKETS REPORT_SLOTS LINK_STEPS ACCESS_POINTS
        SCENARIO_BYTES JSON_VALUES MAPPING_KEYS YAML_BYTES YAML_NODES YAML_DEPTH
        FILE_BYTES DOCUMENT_BYTES XML_DEPTH FILE_LINES TRACK_S PACKED_VALUES"""
    in_force = [getattr(limits, name) for name in names.split()]
    assert [int(number) * sizes[unit] for number, _, unit in stated] == in_force


@pytest.mark.parametrize("name", BUILTIN)
def test_each_built_in_scenario_is_listed_with_its_drones(name):
    scenario = load_scenario(name)
    drones = ", ".join(str(scenario.operator(each).drone_count) for each in scenario.operators)
    assert f"| `{name}` | {drones} |" in page("scenario")


@pytest.mark.parametrize("text", blocks("scenario", "yaml"))
def test_each_example_loads(text):
    given = parse_document(text, "example")
    assert load_scenario(given).model_fields_set == given.keys()
