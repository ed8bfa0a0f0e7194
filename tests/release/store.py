"""Make `data/format-N`: a store, and the replies that its gateway gave.

It has a finished run, and a run of `hotspots` that is paused with packets in its queues, stations
in flight and a live change to come.
"""

import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from skyband import load_scenario
from skyband_services.oracle.database import FILE, FORMAT
from tests.release.holds import DATA
from tests.support.testbed import up

PATIENT = {"realtime": False, "deadline_s": 60}


def main():
    groups = load_scenario("hotspots").defaults.drones
    few = {f"defaults.drones.{name}.count": 2 for name in groups}
    world = load_scenario("hotspots", PATIENT | few | {"slots": 8}).to_dict()
    first = PATIENT | {"slots": 2, "defaults": {"drones": 4, "required_mbps": 40, "proxy": True}}
    target = DATA / f"format-{FORMAT}"
    target.mkdir()
    with TemporaryDirectory() as folder:
        with up(Path(folder), first) as testbed:
            testbed.run_when(1, lambda run: run["state"] == "finished")
            testbed.start(world, paused=True)
            for _ in range(3):
                testbed.post("/v1/runs/2/step")
            testbed.run_when(2, lambda run: run["slots_recorded"] == 3)
            testbed.post("/v1/runs/2/operators/beta/drones", {"id": "late-comer"})
            replies = [
                {"run": testbed.get(f"/v1/runs/{n}"), "slots": testbed.slots(n)} for n in (1, 2)
            ]
        shutil.copy(testbed.data / FILE, target)
    lines = (json.dumps(reply, separators=(",", ":")) + "\n" for reply in replies)
    (target / "replies.jsonl").write_text("".join(lines))


if __name__ == "__main__":
    main()
