"""When enough operators are there for a slot to be played."""

import time
from collections.abc import Collection, Iterable

from skyband_services.hap_ac.seat import Seat


class Gate:
    """No slot is played with nobody, and a run's first slot waits for those still starting.

    So does its first slot after another run was the current one, which begins a new stint.
    It does not wait for an operator named in `without`, or one that also missed the slot before.
    """

    def __init__(self, join_wait_s: float, without: Iterable[str]) -> None:
        self._join_wait_s, self._without = join_wait_s, set(without)
        self._stint = 0
        self._wait_until = 0.0
        self._missed_last: set[str] = set()

    def opens(self, stint: int, seats: Collection[Seat]) -> bool:
        now = time.monotonic()
        if stint != self._stint:
            self._stint, self._wait_until = stint, now + self._join_wait_s
        missing = {seat.name for seat in seats if not seat.connected}
        awaited = missing - self._without - self._missed_last
        if len(missing) == len(seats) or (awaited and now < self._wait_until):
            return False
        self._wait_until, self._missed_last = 0.0, missing
        return True
