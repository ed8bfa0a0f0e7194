"""What the schedule needs of any place where drops are played."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass

from skyband.study.drop import Batch, Drop


class WorkerDiedError(Exception):
    """The process that played a batch ended without an answer."""


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Batch], Future[list[Drop]]]
    room: Callable[[], int]  # how many batches to have under way; a cluster may grow
