"""A study's progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

_LINE_EVERY_S = 10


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
