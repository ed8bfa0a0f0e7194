"""A run as a table, streamed."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from typing import Literal

from skyband.errors import InputError, suggest
from skyband.export.formats import WRITERS
from skyband.export.tables import TABLES
from skyband.result import SlotResult

Per = Literal["slot", "operator", "drone"]
Format = Literal["csv", "parquet", "jsonl"]

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "parquet": "application/vnd.apache.parquet",
    "jsonl": "application/jsonl",
}


def export(results: Iterable[SlotResult], per: Per, format: Format) -> Iterator[bytes]:
    """The pieces of a file with one row per slot, per operator and slot, or per drone and slot.

    Raises:
        InputError: at once, before any result is read, if the file cannot be written.
    """
    if per not in TABLES:
        raise InputError(f"cannot export per {per!r}; {suggest(per, TABLES)}")
    if format not in WRITERS:
        raise InputError(f"unknown format {format!r}; {suggest(format, WRITERS)}")
    if format == "parquet" and find_spec("pyarrow") is None:
        raise InputError("Parquet needs an extra: pip install 'skyband[parquet]'")
    columns, rows_of = TABLES[per]
    return WRITERS[format](columns, (rows for result in results for rows in rows_of(result)))
