"""10 operators, each with 50 stations and 10,000 drones, over the network."""

import re
from pathlib import Path
from statistics import fmean

from benchmarks.live import endless, idle_testbed, operators, watch
from benchmarks.timing import report

OPERATORS = operators(10)


def peak_resident_bytes(process):
    return 1024 * int(
        re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]
    )


def main():
    large = {"defaults": {"drones": 10_000, "uav_stations": 49}, "operators": OPERATORS}
    with idle_testbed(operators=OPERATORS) as testbed:
        slot_s, slots = watch(testbed, endless(large), seconds=40)
        testbed.get("/v1/allocations")
        peaks = {name: peak_resident_bytes(child) for name, child in testbed.children().items()}
    # The next slot starts once this one is stored, which `duration_s` leaves out.
    scored_s = fmean(slot["duration_s"] for slot in slots)
    detail = f"the mean of {len(slots)} slots, which were scored after {scored_s:.2f} s"
    report("A slot of 100,000 drones", slot_s, "s", at_most=2, detail=detail)
    largest = max(peaks, key=peaks.get)
    report("The largest process", peaks[largest] / 1e9, "GB", at_most=1, detail=largest)


if __name__ == "__main__":
    main()
