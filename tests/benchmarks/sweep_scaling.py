"""A sweep on two cores against one, from the command's start to its end. Needs a quiet machine."""

import sys
import tempfile
import time
from functools import partial

from tests.benchmarks.timing import against, race, report
from tests.support.command import skyband

DROPS = int(sys.argv[1]) if sys.argv[1:] else 400


def sweep(workers, drops=DROPS):
    words = ["--vary", "defaults.fairness=0,0.5", "--vary", "auction.mechanism=fixed,dao"]
    with tempfile.TemporaryDirectory() as out:
        words += ["--drops", drops, "--workers", workers, "--out", out]
        done = skyband("sweep", "paper-1", "paper-3", *words, timeout=3600)
    assert done.returncode == 0, done.stderr


def main():
    one_s, two_s = race(partial(sweep, 1), partial(sweep, 2), laps=1, clock=time.perf_counter)
    report(
        "Two cores against one", one_s / two_s, "times", at_least=1.7, detail=against(two_s, one_s)
    )


if __name__ == "__main__":
    main()
