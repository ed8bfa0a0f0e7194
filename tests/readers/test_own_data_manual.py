"""docs/file-formats.md says what the readers and the exports do."""

import re

import pytest

from skyband.readers.tables.headings import parse_heading
from skyband.readers.tables.roles import CELL, GAIN, SITE, TRACK
from skyband.results.export import TABLES
from tests.support.manual import section


@pytest.mark.parametrize(
    ("part", "roles"), [("Tracks", TRACK), ("Sites", SITE | CELL), ("Gains", GAIN)]
)
def test_each_heading_plays_its_role(part, roles):
    rows = re.findall(r"(?m)^\| `(\w+)` \| (`.*?) \|", section("file-formats", part))
    assert rows
    for role, headings in rows:
        for heading in re.findall("`(.+?)`", headings):
            assert parse_heading(heading).name in roles[role].names


def test_each_exported_column_is_listed():
    listed = set(re.findall(r"`(\w+)`", section("file-formats", "Exported tables")))
    assert listed >= {name for columns, _ in TABLES.values() for name in columns}
