"""No wait is silent: one that lasts says what it is for, and the likely cause."""

import logging
import os
import threading
import time

log = logging.getLogger(__name__)

_TICK_S = 1.5  # a shorter wait is an ordinary start or restart
_SUPERVISED_S = 10.0  # `skyband up` chose every path and address, and reports a service that dies
_REMINDER_S = 60.0

_open: set["Wait"] = set()


def is_waiting() -> bool:
    """Whether this process waits for anything."""
    return bool(_open)


class Wait:
    """A thread of its own does the telling, so the one that waits may block.

    Each cause is told once, and the present one again every minute. So a cause should hold nothing
    that changes with each try.
    """

    def __init__(self, what: str) -> None:
        self._what, self._cause = what, ""
        self._ended: threading.Event | None = None

    @property
    def begun(self) -> bool:
        return self._ended is not None

    def because(self, cause: str) -> None:
        """Begin to wait, or go on."""
        self._cause = cause
        if not self.begun:
            self._ended = threading.Event()
            _open.add(self)
            threading.Thread(target=self._tell, args=[self._ended], daemon=True).start()

    def close(self) -> None:
        if self._ended is not None:
            self._ended.set()
            self._ended = None
            _open.discard(self)

    def _tell(self, ended: threading.Event) -> None:
        told: set[str] = set()
        remind_at = 0.0
        ended.wait(_SUPERVISED_S if os.environ.get("SKYBAND_SUPERVISED") else _TICK_S)
        while not ended.is_set():
            if (cause := self._cause) not in told or time.monotonic() > remind_at:
                log.warning("waiting for %s: %s", self._what, cause)
                told.add(cause)
                remind_at = time.monotonic() + _REMINDER_S
            ended.wait(_TICK_S)
        if told:
            log.warning("no longer waiting for %s", self._what)
