"""What `skyband sweep`, `compare` and `reproduce` share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import SkybandError

FirstSeedOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="The first drop's seed. The others count up from it.",
        show_default="the scenario's",
    ),
]
WorkersOption = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="How many processes play drops at once.", show_default="one for each core"
    ),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Play on a Dask cluster, whose scheduler is at this address, as in "
        "tcp://127.0.0.1:8786.",
    ),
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
