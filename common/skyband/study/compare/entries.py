"""What is compared: a seat's methods, or a program that plays the seat."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import file_digest
from pathlib import Path
from shutil import which
from typing import Any

from skyband.errors import InputError, suggest
from skyband.scenario.document import parse_document
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.strategy import StrategySettings

METHOD_KEYS = [key for key in StrategySettings.model_fields if key != "base_price"]
"""The base price is a term of the sale, and `utility` is scored by it, so it is the seat's."""

_LONGEST_NAME = 40


@dataclass(frozen=True)
class Method:
    """Keys that replace the seat's own."""

    keys: dict[str, Any]
    text: str  # as the user gave it


@dataclass(frozen=True)
class Program:
    """A command that starts an operator."""

    command: tuple[str, ...]
    folder: Path  # where it starts

    @property
    def text(self) -> str:
        return shlex.join(self.command)

    def digests(self) -> list[str]:
        """Of its executable, and of each file that one of its words names."""
        paths = [Path(which(self.command[0]) or ""), *(self.folder / w for w in self.command[1:])]
        return [_digest(path) for path in paths]


Entry = Method | Program


def parse_entries(methods: Iterable[str], programs: Iterable[str]) -> dict[str, Entry]:
    """Read `NAME=KEYS` and `NAME=COMMAND` words."""
    entries: dict[str, Entry] = {}
    kinds = (
        (methods, _method, "KEYS, as in 'ours={strategy: mine.py:plan}'"),
        (programs, _program, "COMMAND, as in 'ours=./operator --fast'"),
    )
    for words, read, form in kinds:
        for word in words:
            name, _, text = (part.strip() for part in word.partition("="))
            if not name or not text:
                raise InputError(f"{word!r} should be NAME={form}")
            if len(name) > _LONGEST_NAME or not name.isprintable():
                raise InputError(f"{name!r}: a name has at most {_LONGEST_NAME} visible characters")
            if name in entries:
                raise InputError(f"two entries are named {name}")
            entries[name] = read(name, text)
    if not entries:
        raise InputError("give something to compare, with --entry or --program")
    return entries


def _method(name: str, text: str) -> Method:
    keys = parse_document(text, f"the entry {name}")
    if not isinstance(keys, dict):
        raise InputError(f"the entry {name} should map keys to values, as in {{strategy: {text}}}")
    for key in map(str, keys):
        if key in METHOD_KEYS:
            continue
        if key.partition(".")[0] in OperatorSettings.model_fields.keys() - METHOD_KEYS:
            raise InputError(
                f"the entry {name} may not set {key}: every entry gets the same seat, and chooses "
                f"only how to play it. To change it for all, use --set defaults.{key}=VALUE"
            )
        hint = "put a space after the colon" if ":" in key else suggest(key, METHOD_KEYS)
        raise InputError(f"the entry {name} has the unknown key {key!r}; {hint}")
    return Method(keys, text)


def _program(name: str, text: str) -> Program:
    try:
        command = shlex.split(text)
    except ValueError as error:
        raise InputError(f"the program {name}: {error}") from None
    if not which(command[0]):
        raise InputError(f"the program {name}: cannot start {command[0]!r}: no such executable")
    return Program(tuple(command), Path.cwd())


def _digest(path: Path) -> str:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file_digest(file, "sha256").hexdigest()
    except OSError:  # a word that is too long for a path, or a file that may only be run
        pass
    return ""
