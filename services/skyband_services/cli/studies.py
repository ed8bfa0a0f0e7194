"""What `skyband sweep` and `skyband reproduce` share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import SkybandError

WorkersOption = Annotated[
    int | None, typer.Option(help="How many local processes.", show_default="one a core")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Play on this Dask scheduler's workers.")
]
_MOST_WARNINGS = 20


@contextmanager
def resumable(folder: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        print(
            f"Interrupted. Finished drops are in {folder}: run it again to resume.", file=sys.stderr
        )
        raise typer.Exit(130) from None


def report_failures(lines: list[str], listing: Path) -> None:
    for line in lines[:_MOST_WARNINGS]:
        print(f"warning: {line}", file=sys.stderr)
    if lines:
        raise SkybandError(f"the means leave out drops that failed; {listing} lists each")
