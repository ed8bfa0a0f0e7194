"""Loading a user's own code, as its file is when a run begins."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from traceback import extract_tb
from types import ModuleType
from typing import Any

from skyband.errors import InputError
from skyband.plugins.catalog import file_of, in_file, is_policy
from skyband.plugins.policy import Policy

_module_sources: dict[str, bytes] = {}  # of each imported module, when it was last loaded here


@dataclass(frozen=True)
class Code:
    """A loaded function, with the source that it came from."""

    function: Callable[..., Any]
    file: Path | None  # None if it has no source, as in a notebook's cell
    source: bytes

    @property
    def edited(self) -> bool:
        """A file that cannot be read any more leaves the loaded code in force."""
        try:
            return self.file is not None and self.file.read_bytes() != self.source
        except OSError:
            return False


class Loader:
    """Loads each reference once, so that an edit in the middle of a run changes nothing."""

    def __init__(self) -> None:
        self._loaded: dict[str, Code] = {}

    def __getitem__(self, reference: str) -> Callable[..., Any]:
        if reference not in self._loaded:
            self._loaded[reference] = load_code(reference)
        return self._loaded[reference].function

    def forget_edited(self) -> None:
        """For a service's next run. Loading the rest anew could make its first slot late."""
        self._loaded = {name: code for name, code in self._loaded.items() if not code.edited}


def anchor_code(reference: str, folder: Path) -> str:
    """Make the file of a reference absolute, so that it means the same in any process."""
    file = file_of(reference)
    return in_file(reference, (folder / Path(file).expanduser()).resolve()) if file else reference


def load_code(reference: str) -> Code:
    """What `file.py:name`, `module:name` or `file.onnx` names. A class is made, unconfigured."""
    if is_policy(reference):
        return load_policy_file(Path(reference))
    place, _, attribute = reference.rpartition(":")
    try:
        module = _new_module(Path(place)) if place.endswith(".py") else import_module(place)
        file = _source_of(module)
        source = file.read_bytes() if file else b""
        if place.endswith(".py") or _module_sources.setdefault(place, source) != source:
            # Python's bytecode cache would miss an edit of the same length within the same second.
            exec(compile(source, str(file), "exec"), module.__dict__)
            _module_sources[place] = source
        found = getattr(module, attribute)
        found = found() if isinstance(found, type) else found
    except (Exception, SystemExit) as error:  # a user's module may raise anything
        lines = [f.lineno for f in extract_tb(error.__traceback__) if f.filename == place]
        where = f"{reference}: line {lines[-1]}" if lines else reference
        raise InputError(f"cannot load {where}: {type(error).__name__}: {error}") from error
    if not callable(found):
        raise InputError(f"cannot load {reference}: it is not a function or a callable class")
    return Code(found, file, source)


def load_policy_file(file: Path) -> Code:
    try:
        content = file.read_bytes()
        return Code(Policy(content), file, content)
    except OSError as error:
        raise InputError(f"cannot load {file}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot load {file}: {error}") from error


def _new_module(path: Path) -> ModuleType:
    path.stat()
    name = "skyband_plugin_" + sha256(bytes(path.resolve())).hexdigest()[:12]
    module = sys.modules[name] = ModuleType(name)  # dataclasses and pickle look for it there
    module.__file__ = str(path)
    return module


def _source_of(module: ModuleType) -> Path | None:
    """The running script has none for this purpose, since it must not be run again."""
    file = Path(getattr(module, "__file__", None) or "")
    has_source = file.suffix == ".py" and file.is_file() and module.__name__ != "__main__"
    return file if has_source else None
