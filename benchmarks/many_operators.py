"""30 operators against 3, over the network, and what a slot costs the oracle and the HAP-AC."""

from benchmarks.live import endless, idle_testbed, operators, watch
from benchmarks.timing import report, report_turns

LAPS = 5
DRONES = 1000


def world(count, drones=DRONES, **defaults):
    return endless({"defaults": {"drones": drones, **defaults}, "operators": operators(count)})


def resident_bytes(testbed):
    """Over all services. Pages that several share count for each, as they would on many hosts."""
    return sum(child.memory_info().rss for child in testbed.children().values())


def cpu_s(process):
    return sum(process.cpu_times()[:2])


def show_costs(testbed, count, drones, seconds=8, **defaults):
    """CPU time, which unlike the wall does not depend on the operators' sharing these cores."""
    oracle, hap_ac = (testbed.children()[name] for name in ("oracle", "hap-ac"))
    before = cpu_s(oracle), cpu_s(hap_ac), oracle.io_counters().write_bytes
    slot_s, _ = watch(testbed, world(count, drones, **defaults), seconds)
    slots = testbed.get("/v1/runs", limit=1)["runs"][0]["slots_recorded"]
    after = cpu_s(oracle), cpu_s(hap_ac), oracle.io_counters().write_bytes
    oracle_s, hap_ac_s, written = ((b - a) / slots for a, b in zip(before, after, strict=True))
    print(
        f"{count} operators of {drones:,} drones{f' with {defaults}' if defaults else ''}: "
        f"a slot of {slot_s * 1e3:,.0f} ms takes {oracle_s * 1e3:,.1f} ms of the oracle's CPU and "
        f"{hap_ac_s * 1e3:,.1f} ms of the HAP-AC's; the oracle writes {written / 1e6:.1f} MB "
        f"and holds {oracle.memory_info().rss / 1e6:,.0f} MB",
        flush=True,
    )


def main():
    with idle_testbed(operators=operators(3)) as few, idle_testbed(operators=operators(30)) as many:
        what = f"30 operators of {DRONES:,} drones against 3"
        rivals = (lambda: watch(many, world(30), 5)[0], lambda: watch(few, world(3))[0])
        report_turns(what, *rivals, "times the time", laps=LAPS, at_most=12)
        more, usual = resident_bytes(many), resident_bytes(few)
        detail = f"{more / 1e9:.2f} GB against {usual / 1e9:.2f} GB"
        report(what, more / usual, "times the memory", at_most=12, detail=detail)

        show_costs(few, 3, DRONES)
        show_costs(many, 10, DRONES)
        show_costs(many, 30, DRONES)
        show_costs(many, 30, DRONES, proxy=True)
        show_costs(many, 10, 10_000, seconds=20)
        show_costs(many, 30, 10_000, seconds=40)


if __name__ == "__main__":
    main()
