"""Playing drops, wherever the process runs. A drop is one job at one seed."""

import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from skyband.errors import SkybandError
from skyband.plugins.catalog import file_of, import_builtin, in_file
from skyband.scenario.code import code_references
from skyband.scenario.overrides import apply_overrides
from skyband.scenario.schema import Scenario, validate
from skyband.study.job import Job
from skyband.study.measure import Rows
from skyband.study.reuse import forget_plans

Batch = list[tuple[Job, int]]

# A Dask worker may have threads, and they would share the plans and a user's loaded code.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Drop:
    """One job's rows at one seed, or the error that left it with none."""

    rows: Rows
    error: str = ""
    cpu_s: float = 0.0


def play_batch(batch: Batch) -> list[Drop]:
    """Play each job at its seed. Drops of one batch share Algorithm 1's plans."""
    # A user's own strategy may print, and must not spoil the results.
    with _one_at_a_time, redirect_stdout(sys.stderr):
        try:
            return [_play(job, seed) for job, seed in batch]
        finally:
            forget_plans()


def _play(job: Job, seed: int) -> Drop:
    start_s = time.thread_time()
    try:
        scenario = _with_its_code(job).model_copy(update={"seed": seed})
        options = job.options | ({"warm_up_slots": job.warm_up_slots} if job.warm_up_slots else {})
        rows, error = import_builtin(job.measure)(scenario, **options), ""
    except SkybandError as failure:
        rows, error = {}, str(failure)
    except Exception as failure:  # one drop's failure must not cost the others
        frame = traceback.extract_tb(failure.__traceback__)[-1]
        place = f"{frame.filename}, line {frame.lineno}"
        rows, error = {}, f"{type(failure).__name__} at {place}: {failure}"
    return Drop(rows, error, time.thread_time() - start_s)


def _with_its_code(job: Job) -> Scenario:
    """The scenario, with a user's files as they were when the sweep began."""
    moved = {}
    for key, reference in code_references(job.scenario):
        path = file_of(reference)
        if path in job.files and not _holds(Path(path), job.files[path]):
            moved[key] = in_file(reference, _copy(Path(path).name, job.files[path]))
    if not moved:
        return job.scenario
    return validate(apply_overrides(job.scenario.to_dict(), moved, "scenario"), "scenario")


def _holds(path: Path, code: bytes) -> bool:
    """False on another machine, and for a file that was edited after the sweep began."""
    try:
        return path.read_bytes() == code
    except OSError:
        return False


@cache
def _copy(name: str, code: bytes) -> Path:
    path = Path(_scratch().name, sha256(code).hexdigest()[:16], name)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(code)
    return path


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="skyband-")


class WorkerDiedError(Exception):
    """The process that played a batch ended without an answer."""


@dataclass(frozen=True)
class Pool:
    """What the schedule needs of any place where drops are played."""

    submit: Callable[[Batch], Future[list[Drop]]]
    room: Callable[[], int]  # how many batches to have under way; a cluster may grow
