"""A store of each released format opens whole. These folders are never written again.

Each holds three runs (finished, with input files, and paused after a live change) and the replies
that the gateway gave for them.
"""

import json
import shutil
from pathlib import Path

import pytest

from skyband_services.oracle.database import FORMAT
from tests.support.command import skyband
from tests.support.testbed import up

STORES = Path(__file__).with_name("stores")


def assert_holds(found, expected):
    """Later releases may add fields. Gains are computed again, so their last digits may differ."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_holds(*pair)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-9, abs=0)
    else:
        assert found == expected


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_it_is_served_verified_and_resumed(tmp_path, version):
    data = shutil.copytree(STORES / f"format-{version}", tmp_path / "data")
    replies = [json.loads(line) for line in (data / "replies.jsonl").read_text().splitlines()]
    with up(tmp_path) as testbed:
        for reply in replies:
            path = f"/v1/runs/{reply['run']['id']}"
            for slot in reply["slots"]:
                assert_holds(testbed.get(f"{path}/slots/{slot['slot']}", gains=True), slot)
            if reply["run"]["state"] == "finished":
                assert_holds(testbed.get(path), reply["run"])
        testbed.http.post("/v1/runs/3/resume")
        testbed.run_when(3, lambda run: run["state"] == "finished")
        beta = testbed.get("/v1/runs/3/slots/3")["operators"][1]
        assert (beta["status"], beta["drones"][-1]["id"]) == ("ok", "late-comer")
    for run_id, slots in ((1, 3), (2, 2), (3, 4)):
        assert (
            f"in {slots} slots is confirmed" in skyband("verify", run_id, f"--data={data}").stdout
        )
