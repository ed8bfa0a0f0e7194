"""From a built-in name, a file or plain data to a checked scenario."""

import logging
import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from glob import glob
from os import PathLike
from pathlib import Path
from typing import Any

from skyband import limits
from skyband.errors import InputError, Problem, ScenarioError, suggest
from skyband.plugins.catalog import file_of
from skyband.readers.text import WESTERN, decode, read_bytes, to_utf8
from skyband.scenario.cautions import cautions, group_cautions
from skyband.scenario.code import import_code, refuse_code
from skyband.scenario.document import parse_document
from skyband.scenario.overrides import apply_overrides, plain
from skyband.scenario.schema import Scenario, validate

_FILES = Path(__file__).with_name("builtin").glob("*.yaml")
BUILTIN = {
    path.stem: path
    for path in sorted(_FILES, key=lambda path: (not path.stem.startswith("paper"), path.stem))
}
"""The paper's come first, since a list's first is its default."""

_NO_PATHS = (
    "a scenario sent over the network may not name a file; "
    "`skyband start FILE` sends a scenario with its files' contents to a running testbed"
)
TOO_LARGE = (
    f"a request is at most {limits.SCENARIO_BYTES // 2**20} MiB, apart from the values of a "
    "scenario's files; `skyband up` takes a larger scenario"
)
_PACKED = re.compile(rb'"packed": ?"[A-Za-z0-9+/=]*+"')

ScenarioSource = str | PathLike[str] | Mapping[str, Any] | Scenario


class TooLargeError(InputError):
    """A scenario is too large to be sent over the network."""


def load_scenario(source: ScenarioSource, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a scenario, apply any overrides, and check all of it.

    The files that it names are read into it. Warnings, such as of rows that were left out or of a
    key that does nothing, go to the logger `skyband`. Code that it names is imported, so load only
    scenarios that you trust.

    Args:
        source: A built-in name such as `"paper-1"`, the path of a YAML or JSON file, a mapping of
            the same keys, or another `Scenario`.
        overrides: Dotted keys with the values that replace the source's, as in
            `{"auction.band_mhz": 40}`. They apply in order.

    Returns:
        The scenario, with a default for each key that was not given.

    Raises:
        ScenarioError: If it cannot be read or played. The error names each key at fault.
    """
    if isinstance(source, Scenario | Mapping):
        data = source.to_dict() if isinstance(source, Scenario) else plain(source)
        label, folder = "scenario", Path()
    else:
        label, path = str(source), _find(source)
        data, folder = _read(path, label), Path() if label in BUILTIN else path.parent
    folder_of = partial(_folder_of, folder, set(_texts(plain(overrides))))
    scenario = _checked(data, overrides, label)
    warnings: list[str] = []
    if any(source.file is not None for _, source in scenario.sources()):
        from skyband.scenario.embed import embed_files

        scenario, warnings = embed_files(scenario, folder_of, label)
    warnings += group_cautions(data, overrides or ())
    for warning in [*warnings, *cautions(scenario, overrides or ())]:
        _warn_once(warning)
    return import_code(scenario, folder_of, label)


def receive_scenario(content: bytes, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Load a scenario that came over the network: it opens no path and imports no code.

    `content` is a YAML or JSON document that holds a scenario or a built-in name.
    """
    label = "scenario"
    check_sendable(content)
    data = _parse(content, label)
    if isinstance(data, str):
        if data not in BUILTIN:
            cause = f"no built-in scenario is named {data[:100]!r}; {suggest(data[:100], BUILTIN)}"
            if data.lower().endswith((".yaml", ".yml", ".json")):
                cause = _NO_PATHS
            raise ScenarioError(label, [Problem("", cause)])
        data = _read(BUILTIN[data], label)
    scenario = _checked(data, overrides, label)
    refuse_code(scenario, label)
    if named := [key for key, source in scenario.sources() if source.file is not None]:
        raise ScenarioError(label, [Problem(key, _NO_PATHS) for key in named[:20]])
    return scenario


def check_sendable(content: bytes) -> None:
    """Packed values have a limit of their own, so they do not count here."""
    size = len(content)
    if limits.SCENARIO_BYTES < size <= limits.BODY_BYTES:
        size -= sum(found.end() - found.start() for found in _PACKED.finditer(content))
    if size > limits.SCENARIO_BYTES:
        raise TooLargeError(TOO_LARGE)


@lru_cache(maxsize=1024)
def _warn_once(warning: str) -> None:
    """A study loads one scenario many times over."""
    logging.getLogger("skyband").warning("warning: %s", warning)


def _folder_of(folder: Path, overriding: set[str], name: str) -> Path:
    """A path in a scenario starts at its folder. One in an override starts here, if it can."""
    here = name in overriding and glob(file_of(name) or name)  # noqa: PTH207
    return Path() if here else folder


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _find(source: str | PathLike[str]) -> Path:
    path = BUILTIN[source] if isinstance(source, str) and source in BUILTIN else Path(source)
    if not path.exists():
        cause = f"no such file or built-in scenario; the built-in ones are {', '.join(BUILTIN)}"
        raise ScenarioError(str(source), [Problem("", cause)])
    return path


def _read(path: Path, label: str) -> Any:
    # A program wrote it: a run with its files' contents, which must replay to the letter.
    is_json = ".json" in map(str.lower, path.suffixes[-2:])
    try:
        most = limits.FILE_BYTES if is_json else limits.SCENARIO_BYTES
        content, encoding = to_utf8(read_bytes(path, most), label)
    except InputError as error:
        raise _unreadable(error, label) from error
    if not is_json:
        content = unicodedata.normalize("NFC", content.decode()).encode()
    data = _parse(content, label, any_size=is_json)
    if encoding == WESTERN and not repr(data).isascii():
        _warn_once(f"{label} is not UTF-8; if a name in it looks wrong, save it as UTF-8")
    return {"name": path.stem[:200], **data} if isinstance(data, dict) else data


def _parse(content: bytes, label: str, any_size: bool = False) -> Any:
    try:
        return parse_document(decode(content, label), label, any_size)
    except InputError as error:
        raise _unreadable(error, label) from error


def _unreadable(error: InputError, label: str) -> ScenarioError:
    return ScenarioError(label, [Problem("", str(error).removeprefix(f"{label}: "))])


def _checked(data: Any, overrides: Mapping[str, Any] | None, label: str) -> Scenario:
    if data is None:
        raise ScenarioError(label, [Problem("", "it is empty; write {} to take every default")])
    if isinstance(data, dict):
        data = apply_overrides(data, overrides or {}, label)
    return validate(data, label)
