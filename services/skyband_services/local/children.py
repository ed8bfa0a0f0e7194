"""`skyband serve` processes that are restarted when they die, and never outlive their parent."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence

from skyband_services.lifetime import REPLACED

BAD_INPUT = 2
"""The exit code of a service that has said what is wrong with its settings."""
SETTLED_S = 10.0
"""A service that has lived this long starts its back-off afresh."""

# Our own operators are sure to come, though at a first start they compile their kernels.
_DEFAULTS = {"SKYBAND_LOG_LEVEL": "warning", "SKYBAND_JOIN_WAIT_S": "180"}
_PASSED_ON = ("SKYBAND_LOG_LEVEL", "SKYBAND_MAX_STORE_GB", "SKYBAND_JOIN_WAIT_S")


class Child:
    """One `skyband serve` process, started with these arguments."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._arguments = arguments
        self._deaths = 0
        self._restart_at: float | None = None
        self._start()

    def revive(self) -> int | None:
        """Restart it when that is due. Returns its exit code on first finding it dead.

        It is restarted at once, and ever later if it keeps dying, by a signal or otherwise.
        """
        if self._restart_at is not None:
            if time.monotonic() >= self._restart_at:
                self._start()
            return None
        if (code := self.process.poll()) is not None:
            self._let_go()
            if time.monotonic() - self._started_at >= SETTLED_S:
                self._deaths = 0
            delay_s = float("inf") if code == REPLACED else min(self._deaths**2, 30)
            self._deaths += 1
            self._restart_at = time.monotonic() + delay_s
        return code

    def _start(self) -> None:
        # Variables that a user set for an operator of their own are not meant for ours.
        kept = {k: v for k, v in os.environ.items() if k in _PASSED_ON or k[:8] != "SKYBAND_"}
        self.process = subprocess.Popen(
            # -P, since a file such as operator.py in the user's folder would hide a module.
            [sys.executable, "-P", "-m", "skyband_services", "serve", *self._arguments],
            env=_DEFAULTS | kept | {"SKYBAND_SUPERVISED": "1"},
            stdin=subprocess.PIPE,
            # Ctrl-C reaches only the parent, which stops them in order. A session each would do
            # that too, but Linux shares the cores equally among sessions, whatever their niceness.
            process_group=0,
        )
        self._started_at, self._restart_at = time.monotonic(), None

    def _let_go(self) -> None:
        assert self.process.stdin is not None
        self.process.stdin.close()


def stop(children: Iterable[Child], grace_s: float = 3.0) -> None:
    """Ask them all to end, and kill those that are left after `grace_s` seconds."""
    stopping = list(children)
    for child in stopping:
        child.process.terminate()
    kill_at = time.monotonic() + grace_s
    for child in stopping:
        try:
            child.process.wait(max(kill_at - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            child.process.kill()
            child.process.wait()
        child._let_go()
