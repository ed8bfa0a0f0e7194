"""The process of the operator under test, when the kit is the one to start it."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress

from skyband.errors import InputError
from skyband.phrases import how_it_ended

_GRACE_S = 3.0
_OURS_TO_SET = ("SKYBAND_TLS_DIR", "SKYBAND_SUPERVISED")


class Candidate:
    def __init__(self, command: Sequence[str], variables: Mapping[str, str]) -> None:
        self._command = command
        inherited = {key: value for key, value in os.environ.items() if key not in _OURS_TO_SET}
        self._environment = inherited | dict(variables)
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, variables: Mapping[str, str]) -> None:
        """`variables` replace the usual ones, for this start only."""
        try:
            self._process = subprocess.Popen(
                self._command,
                env=self._environment | dict(variables),
                stdin=subprocess.DEVNULL,
                stdout=sys.stderr,  # the report has standard output to itself
                start_new_session=True,  # so that whatever it starts can be stopped with it
            )
        except OSError as error:
            raise InputError(f"cannot start {self._command[0]}: {error.strerror}") from error

    def ending(self, wait_s: float = 0) -> str | None:
        """How its process ended, if it has."""
        if self._process is None:
            return None
        try:
            code = self._process.wait(wait_s)
        except subprocess.TimeoutExpired:
            return None
        return f"its process {how_it_ended(code)}"

    @property
    def exit_code(self) -> int | None:
        return self._process.poll() if self._process else None

    def send(self, number: signal.Signals) -> None:
        if self._process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, number)

    def stop(self) -> None:
        for number in (signal.SIGTERM, signal.SIGKILL):
            self.send(number)
            self.ending(_GRACE_S)
        self._process = None
