"""How commands write files, and show their progress."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from skyband.errors import InputError

T = TypeVar("T")


@contextmanager
def writing_to(out: Path) -> Iterator[None]:
    """`out` is a file or a folder that the user named, so a failure to write there is bad input."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot write {error.filename or out}: {cause}") from error


def write_whole(pieces: Iterable[bytes], out: Path | None) -> None:
    """A file appears whole or not at all, so a failure leaves an older one as it was."""
    if out is None:
        sys.stdout.buffer.writelines(pieces)
        return
    special = out.exists() and not out.is_file()  # such as a pipe, which must not be replaced
    draft = out if special else out.with_name(f".{out.name}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        if not special:
            draft.replace(out)
    except OSError as error:
        raise InputError(f"cannot write {out}: {error.strerror}") from error
    finally:
        if not special and draft.is_file():
            draft.unlink()


def with_progress_bar(slots: Iterable[T], label: str, count: int) -> Iterable[T]:
    """The bar is on standard error, and only if that is a terminal."""
    from rich.console import Console
    from rich.progress import track

    console = Console(stderr=True)
    quiet = not console.is_terminal
    return track(slots, label, count, console=console, transient=True, disable=quiet)
