"""A slot against the release's own, in one process and over gRPC. The two take turns."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

from benchmarks.live import idle_testbed, watch
from benchmarks.timing import report_turns
from tests.support.release import release_environment

LAPS = 15
SMALL = {f"operators.{name}.drones": 20 for name in ("alpha", "beta", "gamma")}
# Each is a scenario, the keys that both get, and the largest share of the release's time.
IN_ONE_PROCESS = [("paper-1", SMALL, 0.33), ("paper-1", {}, 1), ("paper-3", {}, 0.5)]
# Here only today's code gets the keys, which the release does not know.
OVER_GRPC = [("paper-1", {}, 1), ("paper-3", {}, 0.75), ("paper-3", {"proxy": True}, 0.4)]
# Each line that it reads names a scenario and any overrides, and gets one slot's CPU seconds.
PLAYER = """
import json, sys, time, skyband
for line in sys.stdin:
    name, _, keys = line.strip().partition(" ")
    keys = json.loads(keys or "{}") | {"slots": 60}
    results = skyband.simulate(skyband.load_scenario(name, keys))
    began = time.process_time()
    for result in results:
        result.totals
    print((time.process_time() - began) / 60, flush=True)
"""


@contextmanager
def in_one_process(env, python=sys.executable, code=PLAYER):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([python, "-c", code], env=env, **pipes) as player:

        def slot_s(name):
            print(name, file=player.stdin, flush=True)
            return float(player.stdout.readline())

        yield slot_s


@contextmanager
def over_grpc(env):
    with idle_testbed(env=env) as testbed:

        def slot_s(name, keys):
            scenario = testbed.get("/v1/scenarios")["scenarios"][name]
            for own in scenario["operators"].values():
                own.update(keys)
            return watch(testbed, scenario | {"slots": 10**7, "realtime": False}, seconds=2)[0]

        yield slot_s


def compare(what, ours, released, at_most):
    report_turns(what, ours, released, "of the release's time", laps=LAPS, at_most=at_most)


def main():
    with in_one_process(os.environ) as ours, in_one_process(release_environment()) as released:
        for name, keys, target in IN_ONE_PROCESS:
            what = f"A {name} slot{' of 60 drones' if keys else ''} in one process"
            line = f"{name} {json.dumps(keys)}"
            compare(what, partial(ours, line), partial(released, line), target)
    with over_grpc(os.environ) as ours, over_grpc(release_environment()) as released:
        for name, keys, target in OVER_GRPC:
            what = f"A {name} slot over gRPC{', by proxy' if keys else ''}"
            compare(what, partial(ours, name, keys), partial(released, name, {}), target)


if __name__ == "__main__":
    main()
