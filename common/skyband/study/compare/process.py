"""A process that outlives its parent by two seconds at most, and takes its own children along."""

import os
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from typing import Any

from skyband.errors import SkybandError
from skyband.phrases import how_it_ended

_GRACE_S = 2
# A worker may be killed outright. This leads the process group, and acts when its pipe closes.
_GUARD = f"trap '' TERM HUP; read _; rm -rf \"$0\"; kill -TERM 0; sleep {_GRACE_S}; kill -KILL 0"


class GuardedProcess:
    """`scratch` is a folder for it, which goes when it does."""

    def __init__(self) -> None:
        self.scratch = Path(mkdtemp(prefix="skyband-"))
        self._process: subprocess.Popen[bytes] | None = None
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )

    def start(self, command: Sequence[str], **options: Any) -> None:
        """All that it prints goes to standard error."""
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=2,
                process_group=self._guard.pid,
                **options,
            )
        except OSError as error:
            raise SkybandError(f"cannot start {command[0]}: {error.strerror}") from error

    def ending(self, wait_s: float = 0) -> str | None:
        """How it ended, if it has."""
        with suppress(subprocess.TimeoutExpired):
            if self._process:
                return f"its process {how_it_ended(self._process.wait(wait_s))}"
        return None

    def stop(self) -> None:
        for number in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, number)
            self.ending(_GRACE_S)
        self._guard.communicate()
        rmtree(self.scratch, ignore_errors=True)
