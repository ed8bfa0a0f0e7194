"""The pieces of Markdown that the pages share."""

import re
from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row) + " |"
        for row in (headings, *rows)
    )
    return "\n".join([head, "|---" * len(headings) + "|", *body]) if body else ""


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def either(choices: Sequence[str]) -> str:
    *others, last = choices
    comma = "," if any(", " in choice for choice in choices) else ""
    return f"{', '.join(others)}{comma} or {last}" if others else last
