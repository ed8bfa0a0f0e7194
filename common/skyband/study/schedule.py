"""Playing each drop that the journal lacks, once, on whatever workers there are."""

import sys
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from skyband.errors import InputError
from skyband.scenario.code import code_references
from skyband.study.drop import Batch, Drop, Pool, WorkerDiedError
from skyband.study.job import Job
from skyband.study.journal import open_journal
from skyband.study.local import cores, local_pool, this_process

_BATCH_S = 0.25  # long enough to hide the cost of sending it, short enough to lose little
_MOST_RELATIVES = 128
_MOST_WORKERS = 1024

Played = dict[str, dict[int, Drop]]
"""Drops by their job's key and their seed."""
_LINE_EVERY_S = 10


@dataclass(frozen=True)
class Workers:
    """Where drops are played: `count` local processes (one a core by default), or a cluster."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None and self.scheduler is not None:
            raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
        if self.count is not None and not 1 <= self.count <= _MOST_WORKERS:
            raise InputError(f"workers should be from 1 to {_MOST_WORKERS}, but got {self.count}")

    def open(self, jobs: Iterable[Job]) -> AbstractContextManager[Pool]:
        references = (name for job in jobs for _, name in code_references(job.scenario))
        if any(name.startswith("__main__:") for name in references):
            if self.scheduler is not None or self.count not in {None, 1}:
                raise InputError("no worker can import code from __main__; move it to a file")
            return nullcontext(this_process())
        if self.scheduler is not None:
            from skyband.study.cluster import cluster_pool

            return cluster_pool(self.scheduler)
        if self.count == 1:
            return nullcontext(this_process())
        return local_pool(self.count or cores())


def play_drops(
    wanted: Iterable[tuple[Job, range]],
    folder: Path | None,
    workers: Workers,
    progress: bool,
    check: Callable[[str, int, Drop], None] | None = None,
) -> Played:
    """Every job at each of its seeds. Jobs with one key are played as one.

    `check` is given each new drop with its job's key and its seed, and may raise to stop there.
    """
    jobs: dict[str, Job] = {}
    lacking: dict[str, set[int]] = defaultdict(set)
    played: Played = defaultdict(dict)
    with open_journal(folder) as journal:
        for job, seeds in wanted:
            jobs.setdefault(job.key, job)
            played[job.key] |= journal.read(job.key, seeds)
            lacking[job.key] |= set(seeds) - played[job.key].keys()
        done = sum(map(len, played.values()))
        total = done + sum(map(len, lacking.values()))
        opened = workers.open(jobs.values()) if done < total else nullcontext(this_process())
        with opened as pool, show_progress(done, total, progress) as update:
            for finished in _run(_relatives(jobs, lacking), pool):
                journal.write(finished)
                for key, seed, drop in finished:
                    played[key][seed] = drop
                    if check:
                        check(key, seed, drop)
                done += len(finished)
                update(done)
    return played


def _relatives(jobs: Mapping[str, Job], lacking: Mapping[str, set[int]]) -> Iterator[Batch]:
    """Drops that can share a licensed plan. Seed by seed, so that a broken point shows early."""
    families: dict[str, list[Job]] = defaultdict(list)
    for job in jobs.values():
        families[job.family].append(job)
    for seed in sorted(set().union(*lacking.values())):
        for family in families.values():
            batch = [(job, seed) for job in family if seed in lacking[job.key]]
            for start in range(0, len(batch), _MOST_RELATIVES):
                yield batch[start : start + _MOST_RELATIVES]


def _run(relatives: Iterator[Batch], pool: Pool) -> Iterator[list[tuple[str, int, Drop]]]:
    cost_s: dict[str, float] = {}
    suspects: deque[Batch] = deque()
    under_way: dict[Future[list[Drop]], Batch] = {}
    retried: set[tuple[str, int]] = set()
    while True:
        while len(under_way) < pool.room():
            if not (batch := suspects.popleft() if suspects else _fill(relatives, cost_s)):
                break
            under_way[pool.submit(batch)] = batch
        if not under_way:
            return
        for future in wait(under_way, timeout=1, return_when=FIRST_COMPLETED).done:
            batch = under_way.pop(future)
            try:
                drops = future.result()
            except WorkerDiedError as death:
                # Played again one by one, only a drop that is the cause kills its worker again.
                if len(batch) > 1 or (batch[0][0].key, batch[0][1]) not in retried:
                    retried.update((job.key, seed) for job, seed in batch)
                    suspects.extend([each] for each in batch)
                    continue
                drops = [Drop({}, f"it ended its worker process ({death})")]
            finished = [(j.key, seed, drop) for (j, seed), drop in zip(batch, drops, strict=True)]
            cost_s.update({key: drop.cpu_s for key, _, drop in finished if not drop.error})
            yield finished


def _fill(relatives: Iterator[Batch], cost_s: Mapping[str, float]) -> Batch:
    batch: Batch = []
    expected_s = 0.0
    for more in relatives:
        batch += more
        expected_s += sum(cost_s.get(job.key, _BATCH_S) for job, _ in more)
        if expected_s >= _BATCH_S:
            break
    return batch


@contextmanager
def show_progress(done: int, total: int, shown: bool) -> Iterator[Callable[[int], None]]:
    """Yields the function to call with the number of drops done."""
    console = Console(stderr=True)
    live = shown and (console.is_terminal or console.is_jupyter) and done < total
    if shown and done:
        print(f"Resuming: {done} of {total} drops are already done", file=sys.stderr)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    told_s = time.monotonic()
    with Progress(*columns, console=console, transient=True, disable=not live) as bar:
        task = bar.add_task("Drops", total=total, completed=done)

        def update(done: int) -> None:
            nonlocal told_s
            bar.update(task, completed=done)
            if shown and not live and (done == total or time.monotonic() > told_s + _LINE_EVERY_S):
                told_s = time.monotonic()
                print(f"Played {done} of {total} drops", file=sys.stderr)

        yield update
