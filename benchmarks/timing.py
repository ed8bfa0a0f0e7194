"""How every benchmark measures and prints: as a ratio between rivals within one run."""

import statistics
import time
import tracemalloc


def race(*rivals, laps=5, clock=time.process_time):
    """The median seconds that each function takes, after one call to warm it up.

    The rivals take turns, so a change in the machine's load falls on all alike. The default
    clock counts this process's CPU time; pass `time.perf_counter` for work in other processes.
    """
    seconds = [[] for _ in rivals]
    for _ in range(1 + laps):
        for rival, taken in zip(rivals, seconds, strict=True):
            start = clock()
            rival()
            taken.append(clock() - start)
    return [statistics.median(taken[1:]) for taken in seconds]


def peak_bytes(work):
    """The most memory that a call holds at once, through Python, NumPy and Numba."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(what, figure, unit, *, at_least=None, at_most=None, detail=""):
    """Print one line: the figure, what it was worked out from, and whether it meets its target."""
    line = f"{what}: {figure:,.{2 if figure < 200 else 0}f} {unit}"
    if detail:
        line += f" ({detail})"
    if at_least is not None:
        line += f"; target at least {at_least}: {'met' if figure >= at_least else 'MISSED'}"
    if at_most is not None:
        line += f"; target at most {at_most}: {'met' if figure <= at_most else 'MISSED'}"
    print(line, flush=True)


def report_turns(what, ours, rival, unit, *, laps, at_most):
    """Report the median ratio of two functions that take turns, and each return a time."""
    pairs = [(ours(), rival()) for _ in range(1 + laps)][1:]
    ratios = sorted(own / other for own, other in pairs)
    detail = against(*map(statistics.median, zip(*pairs, strict=True)))
    detail += f"; laps from {ratios[0]:.2f} to {ratios[-1]:.2f}"
    report(what, statistics.median(ratios), unit, at_most=at_most, detail=detail)


def against(seconds, rival_seconds):
    """The `detail` of a ratio of two times."""
    return f"{seconds * 1e3:,.2f} ms against {rival_seconds * 1e3:,.2f} ms"
