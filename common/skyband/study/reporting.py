"""What the reports of a sweep, a comparison and the paper's evaluation share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import StringIO
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from rich.console import Console
from rich.table import Table

from skyband.errors import SkybandError


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Around the writing of a study's results, once its drops are in the journal."""
    try:
        yield
    except OSError as error:
        raise SkybandError(
            f"{error.filename or folder}: {error.strerror or error}. The drops are saved, so "
            "the same command will not play them again."
        ) from error


def as_text(parts: Sequence[str | Table]) -> str:
    """Lines and tables as plain text, which is never wrapped."""
    text = StringIO()
    console = Console(file=text, width=10_000, markup=False, emoji=False, highlight=False)
    for part in parts:
        console.print(part)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def as_html(template: Path, **values: object) -> str:
    """Fill a Jinja template. Every value is escaped, since names come from users."""
    templates = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return templates.from_string(template.read_text("utf-8")).render(values)
