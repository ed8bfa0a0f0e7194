"""Run the benchmarks that are named, or else every one that has a target. Needs a quiet machine."""

import subprocess
import sys
from pathlib import Path

WITH_TARGETS = [
    "power",
    "slot",
    "mobile_env",
    "cells",
    "scaling",
    "demand_first",
    "large_log",
    "binary_log",
    "store",
    "start_up",
    "network",
    "release",
    "backhaul",
    "rest_load",
    "large_network",
    "many_operators",
    "reconnect",
    "memory",
    "dashboard",
    "sweep_scaling",
    "reproduction",
    "containers",
]


def main():
    files = Path(__file__).parent.glob("[a-z]*.py")
    known = sorted(file.stem for file in files if "\ndef main(" in file.read_text())
    names = sys.argv[1:] or WITH_TARGETS
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"error: no benchmark is named {unknown[0]!r}; there are {', '.join(known)}")
    failed = []
    for name in names:
        print(f"\n== {name}", flush=True)
        # A process each, so that none inherits another's threads or heap.
        if subprocess.run([sys.executable, "-m", f"{__package__}.{name}"]).returncode:
            failed.append(name)
    sys.exit(f"error: {', '.join(failed)} did not finish" if failed else 0)


main()
