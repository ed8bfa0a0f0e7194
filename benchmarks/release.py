"""A slot against the release's own, in one process and over gRPC. The two take turns."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from statistics import median

from benchmarks.live import idle_testbed, watch
from benchmarks.timing import against, report
from tests.support.release import release_environment

LAPS = 15
SMALL = {f"operators.{name}.drones": 20 for name in ("alpha", "beta", "gamma")}
# How many times faster each should be.
IN_ONE_PROCESS = {f"paper-1 {json.dumps(SMALL)}": 3, "paper-1": 1, "paper-3": 2}
OVER_GRPC = {"paper-1": 1, "paper-3": 1}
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

        def slot_s(name):
            scenario = testbed.get("/v1/scenarios")["scenarios"][name]
            return watch(testbed, scenario | {"slots": 10**7, "realtime": False}, seconds=2)[0]

        yield slot_s


def main():
    for where, driver, targets in (
        ("in one process", in_one_process, IN_ONE_PROCESS),
        ("over gRPC", over_grpc, OVER_GRPC),
    ):
        with ExitStack() as stack:
            rivals = [stack.enter_context(driver(e)) for e in (os.environ, release_environment())]
            for name, target in targets.items():
                laps = [[slot_s(name) for slot_s in rivals] for _ in range(1 + LAPS)][1:]
                ratios = sorted(released / ours for ours, released in laps)
                detail = against(*map(median, zip(*laps, strict=True)))
                detail += f"; laps from {ratios[0]:.2f} to {ratios[-1]:.2f}"
                scenario, _, small = name.partition(" ")
                what = f"A {scenario} slot{' of 60 drones' if small else ''} {where}"
                report(what, median(ratios), "times faster", at_least=target, detail=detail)


if __name__ == "__main__":
    main()
