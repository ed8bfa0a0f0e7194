"""NumPy's and MATLAB's files, as arrays by name. Each is loaded only when it is asked for."""

import io
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from skyband import limits
from skyband.readers.extra import library
from skyband.readers.report import Report
from skyband.readers.tables.headings import parse_heading

BARE = "array"
"""The name of an .npy file's only array."""

_MOST_BYTES = 8 * limits.PACKED_VALUES + 2**20
_SIGNS = {
    "npy": rb"\x93NUMPY",
    "mat v7.3": rb"MATLAB.{506}\x89HDF",
    "mat": rb"[^\0]{4}.{120}(\0\x01IM|\x01\0MI)|MATLAB \d\.\d MAT-file",
    "mat v4": rb"([\0-\x34]\0{3}.{3}\0.{3}\0[\0\x01]\0{3}[\x02-\x40]\0{3}"
    rb"|\0\0[\x03\x04].\0.{3}\0.{3}\0{3}[\0\x01]\0{3}[\x02-\x40])[A-Za-z]\w*\0",
}
_DAMAGED = "cannot read it as arrays of numbers or text"
_STRUCT = "{0} is a struct; save its fields, as in save('gains.mat', '-struct', '{0}')"
_MATRIX, _COMPRESSED = 14, 15
_SPARSE, _PLAIN, _COMPLEX = 5, range(4, 16), 0x800  # classes of array, and a flag
_OBJECT = 17  # the class of a string, a table, a datetime and the like
_DATA_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)


@dataclass(frozen=True)
class Arrays:
    sizes: dict[str, int]  # each array's bytes, as doubles or as stored
    _load: Callable[[str], Any]
    report: Report

    def load(self, names: list[str]) -> dict[str, Any]:
        if sum(self.sizes[name] for name in names) > _MOST_BYTES:
            raise self.report.fault(
                f"its arrays are over the limit of {limits.PACKED_VALUES:,} gains"
            )
        with self.report.refusing_damage(_DAMAGED):
            return {name: np.asarray(self._load(name)) for name in names}


def array_format(content: bytes) -> str | None:
    return next((name for name, sign in _SIGNS.items() if re.match(sign, content, re.DOTALL)), None)


def read_arrays(name: str, content: bytes, report: Report) -> Arrays:
    report.layout["format"] = name
    with report.refusing_damage(_DAMAGED):
        if name == "npy":
            return Arrays({BARE: len(content)}, lambda _: _npy(io.BytesIO(content)), report)
        if name == "npz":
            archive = zipfile.ZipFile(io.BytesIO(content))
            members = [each for each in archive.infolist() if each.filename.endswith(".npy")]
            sizes = {each.filename[:-4]: each.file_size for each in members}
            return Arrays(sizes, lambda key: _npy(archive.open(f"{key}.npy")), report)
        return _hdf5(content, report) if name == "mat v7.3" else _mat(name, content, report)


def _npy(file: Any) -> Any:
    return np.lib.format.read_array(file, allow_pickle=False)


def _mat(name: str, content: bytes, report: Report) -> Arrays:
    matlab = library("scipy.io", "a MATLAB file", report)
    if name == "mat":
        order = "<" if content[126:128] == b"IM" else ">"
        _check_elements(memoryview(content)[128:], order, report, limits.DOCUMENT_BYTES)
        content = _without_objects(content, order, report)
    found = matlab.whosmat(io.BytesIO(content))

    def load(key: str) -> Any:
        array = matlab.loadmat(io.BytesIO(content), variable_names=[key])[key]
        if hasattr(array, "toarray"):
            array.tocsc().check_format()
            return array.toarray()
        if array.dtype.names:
            raise ValueError(_STRUCT.format(key))
        if array.dtype == object:  # a cell array of ids
            if any(np.size(cell) > 1 for cell in array.ravel()):
                raise ValueError(f"{key} is a cell array; save one array, [slot, station, drone]")
            return [str(np.ravel(cell)[0]) for cell in array.ravel()]
        return np.char.strip(array) if array.dtype.kind == "U" else array

    sizes = {key: 8 * math.prod(shape) for key, shape, _ in found if not key.startswith("__")}
    return Arrays(sizes, load, report)


def _without_objects(content: bytes, order: str, report: Report) -> bytes:
    """SciPy cannot list a file that holds one. Ids in one may not be lost in silence."""
    at, kept = 128, [content[:128]]
    while at < len(content):
        kind, size = struct.unpack_from(f"{order}II", content, at)
        whole, at = content[at : at + 8 + size], at + 8 + size
        head = zlib.decompressobj().decompress(whole[8:], 128) if kind == _COMPRESSED else whole
        if len(head) < 32 or struct.unpack_from(f"{order}I", head, 16)[0] & 0xFF != _OBJECT:
            kept.append(whole)
            continue
        tag, length = struct.unpack_from(f"{order}II", head, 24)
        name = (head[28 : 28 + (tag >> 16)] if tag >> 16 else head[32 : 32 + length]).decode()
        if parse_heading(name).name in ("stations", "drones"):
            raise ValueError(f"{name} is a string array or another object; use cellstr()")
        report.note(f"{name!r} is a string, a table or another object, which is not read")
    return b"".join(kept)


def _check_elements(content: memoryview, order: str, report: Report, room: int) -> list[int]:
    """Each element's type. SciPy inflates without limit, and a misplaced element crashes it."""
    at, kinds = 0, []
    while at < len(content):
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind >> 16:  # a small element, which holds its data in its tag
            kind, size = kind & 0xFFFF, 0
        body, at = content[at + 8 : at + 8 + size], at + 8 + size
        kinds.append(kind)
        if len(body) < size:
            raise ValueError("it is cut off")
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(body, room + 1)
            if (room := room - len(inflated)) <= 0:
                cause = f"it inflates past the limit of {limits.DOCUMENT_BYTES // 2**20} MiB"
                raise report.fault(f"{cause}; save the gains alone")
            _check_elements(memoryview(inflated), order, report, room)
            continue
        at += -size % 8
        if kind not in (_MATRIX, *_DATA_TYPES):
            raise ValueError("it is damaged")
        if kind == _MATRIX and size:
            parts = _check_elements(body, order, report, room)
            (flags,) = struct.unpack_from(f"{order}I", body, 8)
            # Flags, shape, name and values; a sparse one has two of indices, a complex one more.
            count = 4 + 2 * (flags & 0xFF == _SPARSE) + bool(flags & _COMPLEX)
            if flags & 0xFF in _PLAIN and (len(parts) != count or set(parts) - set(_DATA_TYPES)):
                raise ValueError("it is damaged")
    return kinds


def _hdf5(content: bytes, report: Report) -> Arrays:
    h5py = library("h5py", "a MATLAB v7.3 file", report)
    file = h5py.File(io.BytesIO(content), "r")
    names = [
        key
        for key in file
        if key[0] != "#" and isinstance(file.get(key, getlink=True), h5py.HardLink)
    ]

    def values(node: Any) -> Any:
        kind = node.attrs.get("MATLAB_class", b"double")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if kind == "struct":
            raise ValueError(_STRUCT.format(node.name[1:]))
        if not isinstance(node, h5py.Dataset) or "MATLAB_object_decode" in node.attrs:
            raise ValueError(f"{node.name[1:]} is sparse or a {kind}; use full() or cellstr()")
        if node.size > limits.PACKED_VALUES or node.attrs.get("MATLAB_empty"):
            raise ValueError(f"{node.name[1:]} is empty or too large")
        array = np.asarray(node[()]).T  # MATLAB's first axis runs fastest, and HDF5's last
        if kind == "char":
            return ["".join(map(chr, row)).strip() for row in np.atleast_2d(array)]
        if kind == "cell":
            return [str(np.ravel(values(file[cell]))[0]) for cell in array.ravel()]
        return array["real"] + 1j * array["imag"] if array.dtype.names else array

    sizes = {key: 8 * getattr(file[key], "size", 0) for key in names}
    return Arrays(sizes, lambda key: values(file[key]), report)
