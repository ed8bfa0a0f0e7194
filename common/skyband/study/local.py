"""Worker processes on this machine.

`multiprocessing` would run a user's script again in each worker unless it has a `__main__`
guard, and loses the whole pool when one worker dies. These are plain child processes that speak
pickle on a pipe, and leave when it closes.
"""

import json
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from skyband.errors import SkybandError
from skyband.study.drop import Batch, Drop, Pool, WorkerDiedError, play_batch
from skyband.study.job import library_digest

_START = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from {} import serve; serve()"


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def this_process() -> Pool:
    """A pool that plays each batch at once, where a debugger can follow it."""

    def submit(batch: Batch) -> Future[list[Drop]]:
        future: Future[list[Drop]] = Future()
        future.set_result(play_batch(batch))
        return future

    return Pool(submit, lambda: 1)


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    """A pool of so many processes. Each starts on first use, and again if it dies."""
    started: list[subprocess.Popen[bytes]] = []
    own = threading.local()

    def play(batch: Batch) -> list[Drop]:
        if getattr(own, "process", None) is None or own.process.poll() is not None:
            own.process = _start()
            started.append(own.process)
            _greet(own.process)
        return _ask(own.process, batch)

    threads = ThreadPoolExecutor(workers)
    try:
        # With a batch waiting behind each, no worker stands idle while the journal is written.
        yield Pool(lambda batch: threads.submit(play, batch), lambda: 2 * workers)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for process in started:
            process.kill()
        threads.shutdown()
        for process in started:
            with suppress(OSError), process:
                process.kill()


def python_serving(module: str) -> list[str]:
    """The command that calls a module's `serve`, and finds modules where this process does."""
    return [sys.executable, "-P", "-c", _START.format(module), json.dumps(list(map(str, sys.path)))]


def _start() -> subprocess.Popen[bytes]:
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return subprocess.Popen(
        python_serving(__name__),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=one_thread | dict(os.environ),
        process_group=0,  # Ctrl-C is for the parent, which then ends its workers
    )


def _greet(process: subprocess.Popen[bytes]) -> None:
    assert process.stdout is not None
    if not (digest := process.stdout.readline().decode().strip()):
        raise SkybandError(f"a worker process could not start (exit code {process.wait()})")
    if digest != library_digest():
        raise SkybandError("Skyband's source has changed since this program began; start it again")


def _ask(process: subprocess.Popen[bytes], batch: Batch) -> list[Drop]:
    assert process.stdin is not None
    assert process.stdout is not None
    try:
        pickle.dump(batch, process.stdin)
        process.stdin.flush()
        drops: list[Drop] = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        process.kill()
        raise WorkerDiedError(f"exit code {process.wait()}") from error
    return drops


def serve() -> None:
    """A worker's whole life."""
    # Whatever a strategy writes to standard output, even from C, must stay out of the pipe.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), answers:
        answers.write(f"{library_digest()}\n".encode())
        while True:
            answers.flush()
            pickle.dump(play_batch(pickle.load(sys.stdin.buffer)), answers)
