"""The kit's words for people."""

import shlex
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean

from skyband.phrases import counted, printable
from skyband.results.slot import SlotResult
from skyband_services.conformance.runs import SEAT
from skyband_services.conformance.transcript import Failure

_FIGURES = {
    "throughput_mbps": ("Throughput, Mbit/s", ".1f"),
    "served_mbps": ("Served, Mbit/s", ".1f"),
    "satisfaction": ("Satisfied", ".1%"),
    "starved": ("Starved", ".1%"),
}


def invitation(variables: Mapping[str, str]) -> str:
    folder = Path(variables["SKYBAND_TOKEN_FILE"]).parent
    words = ["docker", "run", "--rm", "--init", "--network", "host", "-v", f"{folder}:{folder}:ro"]
    for key, value in variables.items():
        words += ["-e", f"{key}={value}"]
    return "\n".join(
        [
            "Start your operator with these variables:\n",
            *(f"  export {key}={shlex.quote(value)}" for key, value in variables.items()),
            "\nOr in a container:\n",
            f"  {shlex.join(words)} IMAGE",
            "\nWaiting for it to join. Press Ctrl-C to stop.\n",
        ]
    )


def verdict(name: str, about: str, failure: Failure | None) -> str:
    heading = f"{'FAIL' if failure else 'pass'}  {name:<16} {printable(about)}"
    if failure is None:
        return heading
    rows = [("in", failure.where)] * bool(failure.where)
    rows += [*failure.lines, ("fault", failure.fault), ("rule", failure.rule)]
    return "\n".join([heading, *(_row(label, text) for label, text in rows), ""])


def skip(name: str, lacking: str) -> str:
    return f"skip  {name:<16} It needs {lacking}"


def _row(label: str, text: str) -> str:
    start = f"      {label:<10} "
    hanging = " " * (len(start) + 2)
    return textwrap.TextWrapper(100, start, hanging, break_on_hyphens=False).fill(printable(text))


def comparison(theirs: Sequence[SlotResult], ours: Sequence[SlotResult]) -> str:
    """Means over the same channels, against the same rivals."""
    lines = [f"{f'As {SEAT} in `ordinary`':<24}{'Yours':>9}{'Ours':>9}"]
    totals = [
        [each.totals for result in slots for each in result.operators if each.name == SEAT]
        for slots in (theirs, ours)
    ]
    for key, (label, form) in _FIGURES.items():
        means = (fmean(getattr(each, key) for each in column) for column in totals)
        lines.append(f"{label:<24}" + "".join(f"{mean:>9{form}}" for mean in means))
    return "\n".join(lines)


def tally(passed: int, failed: Sequence[str], cases: int, skipped: int) -> str:
    text = f"Passed {passed} of {counted(cases, 'case')}."
    if left := cases - passed - len(failed):
        text += f" Not played: {left}."
    if skipped:
        text += f" Skipped: {skipped}."
    if failed:
        flags = " ".join(f"--case {name}" for name in dict.fromkeys(failed))
        text += f" To play only what failed: {flags}"
    return text
