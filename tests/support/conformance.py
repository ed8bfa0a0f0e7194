"""Running `skyband conformance`, and reading its report."""

import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass

from skyband_services.conformance.cases import CASES
from tests.support.command import SKYBAND
from tests.support.testbed import PATIENCE_S, wait_for

PATIENT = f"--timeout-s={PATIENCE_S}"


@dataclass
class Verdict:
    case: str
    passed: bool
    rows: list[tuple[str, str]]

    def __getitem__(self, label):
        return "\n".join(text for each, text in self.rows if each == label)


def verdicts(report):
    """In the order played, with each wrapped row on one line."""
    found = []
    for line in re.sub(r"\n {19}", " ", report).splitlines():
        if line.startswith(("pass ", "FAIL ")):
            found.append(Verdict(line.split()[1], line.startswith("pass"), []))
        elif line.startswith(" " * 6):
            found[-1].rows.append((line[:17].strip(), line[17:]))
    return found


def all_pass(*skipped):
    """Each verdict's case and whether it passed, for a lawful operator."""
    return [(case, True) for case in ("join", *CASES) if case not in skipped]


def figures(report, label):
    """One row of the comparison: the operator's figure, and ours."""
    row = next(line for line in report.splitlines() if line.startswith(label))
    return [float(word.rstrip("%")) for word in row.split()[-2:]]


class Waiting:
    """A kit that waits for an operator to be started by hand."""

    def __init__(self, process, log):
        self.process, self.log = process, log
        self.wait_for("Ctrl-C")
        self.variables = dict(re.findall(r"export (\w+)='?([^'\n]*)", self.output))

    @property
    def output(self):
        return self.log.read_text()

    def wait_for(self, text):
        wait_for(lambda: text in self.output or self.process.poll() is not None, repr(text))
        assert text in self.output


@contextmanager
def waiting_kit(folder, *words):
    log = folder / "conformance.log"
    with log.open("w") as output:
        process = subprocess.Popen([*SKYBAND, "conformance", *words], stdout=output, stderr=output)
    try:
        yield Waiting(process, log)
    finally:
        process.terminate()
        process.wait()
        print(log.read_text())
