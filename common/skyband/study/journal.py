"""Finished drops on disk, so that an interrupted study repeats and loses none."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from skyband.errors import InputError, SkybandError
from skyband.study.drop import Drop

NAME = "journal.sqlite"
_SCHEMA = """CREATE TABLE IF NOT EXISTS drops (
    job TEXT, seed INTEGER, rows BLOB NOT NULL, cpu_s REAL NOT NULL, PRIMARY KEY (job, seed)
)"""


class Journal:
    """Drops by their job's key and their seed."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def read(self, job: str, seeds: range) -> dict[int, Drop]:
        query = "SELECT seed, rows, cpu_s FROM drops WHERE job = ? AND seed BETWEEN ? AND ?"
        found = self._database.execute(query, (job, seeds[0], seeds[-1]))
        return {
            seed: Drop(json.loads(zlib.decompress(rows)), cpu_s=cpu_s)
            for seed, rows, cpu_s in found
        }

    def write(self, drops: Iterable[tuple[str, int, Drop]]) -> None:
        """A failed drop is not kept, so the next run tries it again."""
        values = [
            (job, seed, zlib.compress(json.dumps(d.rows).encode()), d.cpu_s)
            for job, seed, d in drops
            if not d.error
        ]
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO drops VALUES (?, ?, ?, ?)", values)

    def forget(self, jobs: Iterable[str]) -> None:
        with self._database:
            self._database.executemany("DELETE FROM drops WHERE job = ?", [(job,) for job in jobs])


@contextmanager
def open_journal(folder: Path | None) -> Iterator[Journal]:
    """The journal of a folder, or one that is forgotten afterwards."""
    path = ":memory:" if folder is None else folder / NAME
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            database.execute(_SCHEMA)
            yield Journal(database)
    except sqlite3.Error as error:
        raise SkybandError(f"{path}: {error}") from error


def claim_folder(folder: Path, outputs: Iterable[str]) -> None:
    """Make the folder, unless a study would overwrite files in it that no study wrote."""
    try:
        if not (folder / NAME).exists():
            for name in outputs:
                if (folder / name).exists():
                    raise InputError(f"{folder / name} would be overwritten; choose another folder")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}") from error
