"""How a file was read: what `skyband inspect` shows, and what loading a scenario warns of."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skyband import limits
from skyband.errors import InputError
from skyband.readers.text import WESTERN

UNCHOSEN = "not chosen by `where`"
LAYOUT = ("format", "exporter", "encoding", "separator", "header_line", "crs")


@dataclass
class Report:
    """What one file's reader found, assumed and left out. It also words the file's errors."""

    source: str
    layout: dict[str, Any] = field(default_factory=lambda: dict.fromkeys(LAYOUT))
    counted_in: str = "line"  # how a place in the file is named
    columns: dict[str, dict[str, str]] = field(default_factory=dict)  # by role: name and unit
    rows: int = 0
    dropped: dict[str, tuple[int, int]] = field(default_factory=dict)  # by reason: count, line
    notes: list[str] = field(default_factory=list)

    def drop(self, reason: str, lines: ArrayLike) -> None:
        """Count the rows at these lines as left out."""
        if count := np.size(lines):
            before, first = self.dropped.get(reason, (0, int(np.min(lines))))
            self.dropped[reason] = (before + count, first)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def at(self, line: Any) -> str:
        return f"{self.counted_in} {line}"

    def fault(self, cause: str, line: Any = None, role: str | None = None) -> InputError:
        """An error to raise, which names the file, and the line and the column if given."""
        place = [self.at(line)] if line else []
        if role in self.columns:
            place.append(f"column {self.columns[role]['name']!r}")
        return InputError(": ".join(filter(None, [self.source, ", ".join(place), cause])))

    @contextmanager
    def refusing_damage(self, cause: str) -> Iterator[None]:
        """Around a library that has no error of its own for a broken file."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise self.fault(f"{cause}: {str(error)[:200]}") from error

    def drops(self) -> list[str]:
        """A sentence for each reason that rows were left out."""
        return [
            f"dropped {count:,} of {self.rows:,} rows: {reason}"
            + (f" (first at {self.at(line)})" if line else "")
            for reason, (count, line) in self.dropped.items()
        ]

    def warnings(self) -> list[str]:
        """All that the user did not ask for."""
        surprises = [text for text in self.drops() if UNCHOSEN not in text] + self.notes
        return [f"{self.source}: {text}" for text in surprises]

    def ids(self, names: Iterable[str]) -> list[str]:
        """Names from the file as ids, all different."""
        ids: dict[str, int] = {}
        for name in names:
            base = id_ = as_id(name)
            while id_ in ids:
                ids[base] += 1
                id_ = f"{base[: limits.ID_CHARACTERS - 10]}-{ids[base]}"
            ids[id_] = 1
        foreign = next((id_ for id_ in ids if not id_.isascii()), None)
        if foreign and self.layout["encoding"] == WESTERN:
            self.note(
                f"the file is not UTF-8, and was read as Western Windows; if {foreign!r} looks "
                "wrong, name its code page, as in `encoding: cp1251`"
            )
        return list(ids)


def visible(text: str) -> str:
    """What a person sees of a name. A stray NUL or zero-width space must not make it another."""
    if not text.isprintable():
        text = "".join(each for each in text if each.isprintable() or each.isspace())
    return " ".join(unicodedata.normalize("NFC", text).split())


def as_id(name: str) -> str:
    id_ = visible(name).replace("/", "-")[: limits.ID_CHARACTERS].strip()
    return id_ if id_.strip(".") else "unnamed"
