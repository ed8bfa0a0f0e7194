"""`skyband conformance`, from starting the services to the last line of the report."""

import asyncio
import math
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from skyband.engine.simulation import simulate
from skyband.results.slot import SlotResult
from skyband_services.addresses import is_loopback
from skyband_services.conformance import report
from skyband_services.conformance.candidate import Candidate
from skyband_services.conformance.cases import CASES, ORDINARY, ORDINARY_RUN, Need, choose
from skyband_services.conformance.examiner import Examiner
from skyband_services.conformance.stage import Stage
from skyband_services.lifetime import run_until_signalled
from skyband_services.local.layout import Layout, reserved_port

_LOOPBACK = "127.0.0.1"
_START_S = 300.0  # a command may have to build the operator first
_INTERRUPTED = 130


def check_operator(
    command: Sequence[str], names: Sequence[str], timeout_s: float, host: str, port: int, tls: bool
) -> int:
    """Returns the exit code. With no command, it waits for an operator started by hand."""
    code = _INTERRUPTED
    tls = tls or not is_loopback(host)
    given = [Need.COMMAND] * bool(command) + [Need.TLS] * tls
    chosen = choose(names, given)
    skipped = {name: lacking for name in chosen if (lacking := CASES[name].lacks(given))}
    cases = [name for name in chosen if name not in skipped]

    async def check(stage: Stage) -> None:
        nonlocal code
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
            signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
        candidate = Candidate(command, stage.variables) if command else None
        async with stage.running():
            try:
                passed = await _examine(stage, candidate, cases, skipped, timeout_s)
            finally:
                if candidate:
                    candidate.stop()
        code = 0 if passed else 1

    with _layouts(host, port, tls) as (inner, outer):
        run_until_signalled(check(Stage(inner, outer)))
    return code


@contextmanager
def _layouts(host: str, port: int, tls: bool) -> Iterator[tuple[Layout, Layout]]:
    with ExitStack() as stack:
        wanted = [(host, port), (host, port and port + 1), (_LOOPBACK, 0), (_LOOPBACK, 0)]
        ports = [stack.enter_context(reserved_port(*each)) for each in wanted]
        data = Path(stack.enter_context(TemporaryDirectory(prefix="skyband-")))
        outer = Layout(data, _LOOPBACK, 0, host, ports[0], ports[1], tls)
        yield replace(outer, grpc_host=_LOOPBACK, oracle_port=ports[2], hap_ac_port=ports[3]), outer


async def _examine(
    stage: Stage,
    candidate: Candidate | None,
    cases: Sequence[str],
    skipped: Mapping[str, str],
    timeout_s: float,
) -> bool:
    ours: list[SlotResult] = []
    theirs: list[SlotResult] = []
    if ORDINARY in cases:  # first, since it also compiles the kernels that the rivals need
        ours = await asyncio.to_thread(list, simulate(ORDINARY_RUN.scenario(timeout_s)))
    if candidate:
        print("Waiting for the operator to join...", file=sys.stderr)
    else:
        print(report.invitation(stage.variables), flush=True)
    examiner = Examiner(stage, candidate, timeout_s)
    absence = await examiner.admit(_START_S if candidate else math.inf)
    joined = "It must take its seat." if absence else f"It is {stage.tap.implementation}."
    print(report.verdict("join", joined, absence), flush=True)
    passed, failed = 0, []
    for name in () if absence else cases:
        case = CASES[name]
        if not (case.starts or examiner.present) and await _stays_away(examiner):
            break
        if case.starts:
            await examiner.dismiss()
        failure = await examiner.examine(case.steps)
        print(report.verdict(name, case.about, failure), flush=True)
        if failure is None:
            passed += 1
            theirs = examiner.slots if name == ORDINARY else theirs
            continue
        failed.append(name)
        if name == ORDINARY or passed + len(failed) == len(cases):
            break  # every other case would fail as `ordinary` did
        await examiner.dismiss()
    for name, lacking in skipped.items():
        print(report.skip(name, lacking))
    if theirs:
        print(f"\n{report.comparison(theirs, ours)}")
    print(f"\n{report.tally(passed, failed, len(cases), len(skipped))}")
    return passed == len(cases)


async def _stays_away(examiner: Examiner) -> bool:
    if not examiner.candidate:
        print("Waiting for it to join again. Start it again if it has ended.\n", flush=True)
    if absence := await examiner.admit(_START_S if examiner.candidate else examiner.timeout_s):
        print(report.verdict("join", "It must take its seat again.", absence))
    return absence is not None
