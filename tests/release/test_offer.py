import json

import pytest

from tests.release.holds import DATA, assert_holds
from tests.release.results import CASES
from tests.release.surface import surface

RESULTS = {
    (path.stem, name): result
    for path in sorted(DATA.glob("results-*.jsonl"))
    for name, result in map(json.loads, path.read_text().splitlines())
}


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
def test_every_released_name_flag_route_and_key_is_still_there(version):
    released = set((DATA / f"surface-{version}.txt").read_text().splitlines())
    assert len(released) > 500
    assert sorted(released - surface()) == []


@pytest.mark.parametrize(("release", "name"), RESULTS)
def test_a_released_scenario_gives_the_released_numbers(release, name):
    assert_holds(CASES[name](name), RESULTS[release, name], rel=1e-6)
