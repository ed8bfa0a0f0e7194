"""An entry as a process that plays a seat, and keeping that process from one drop to the next."""

import atexit
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from skyband.engine.slot import OracleSlot
from skyband.market.auction import Bids, Fault, Outcome
from skyband.scenario.schema import Scenario

_IDLE_S = 60.0  # a Dask worker outlives the comparison


@dataclass(frozen=True)
class Match:
    seat: str
    comparison: str  # new with each command, so that none meets the processes of another
    join_wait_s: float


class Contender(Protocol):
    """A step that fails returns a fault, and none waits past the scenario's `deadline_s`."""

    @property
    def waited_s(self) -> float:
        """How long it has taken to answer in this slot."""

    @property
    def broken(self) -> bool:
        """Whether it must be started again before it plays another slot."""

    def start(self, scenario: Scenario, match: Match) -> None:
        """Be ready for a slot, in a new process if need be, or raise `SkybandError`."""

    def open(self, slot: OracleSlot) -> Fault | None: ...

    def bid(self, prices_ticks: list[int]) -> Bids | Fault: ...

    def award(self, outcome: Outcome) -> Fault | None:
        """Have it hand its plan to the oracle."""

    def dismiss(self, fault: Fault) -> None: ...

    def close(self) -> None:
        """End its process."""


_lock = threading.RLock()
_kept: dict[tuple[str, Hashable], Contender] = {}
_timers: list[threading.Timer] = []


@contextmanager
def kept(match: Match, key: Hashable, make: Callable[[], Contender]) -> Iterator[Contender]:
    """The contender that this worker has for `key`. Starting one can take longer than a drop."""
    with _lock:
        while _timers:
            _timers.pop().cancel()
        if any(comparison != match.comparison for comparison, _ in _kept):
            _close_all()
        if (match.comparison, key) not in _kept:
            _kept[match.comparison, key] = make()
        try:
            yield _kept[match.comparison, key]
        except BaseException:
            _close_all()
            raise
        _timers.append(timer := threading.Timer(_IDLE_S, _close_all))
        timer.daemon = True
        timer.start()


@atexit.register
def _close_all() -> None:
    with _lock:
        while _kept:
            _kept.popitem()[1].close()
