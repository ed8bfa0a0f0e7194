"""Remove from this Python's packages what no program loads. The Dockerfile runs it after pip."""

import os
import shutil
import struct
import sysconfig
from pathlib import Path

ELF_64_LITTLE_ENDIAN = b"\x7fELF\x02\x01"


def strip(library):
    """Cut off all that follows the last segment: symbols and debugging data, which no loader reads.

    Unlike binutils' strip it moves nothing, so the code stays as it is, byte for byte.
    """
    with library.open("rb") as file:
        header = file.read(64)
        if not header.startswith(ELF_64_LITTLE_ENDIAN):
            return
        table_at, entry_size, count = struct.unpack_from("<32xQ14xHH", header)
        file.seek(table_at)
        segments = [struct.unpack_from("<8xQ16xQ", file.read(entry_size)) for _ in range(count)]
    end = max(table_at + entry_size * count, *(start + size for start, size in segments))
    if end < library.stat().st_size:  # or a file of an earlier layer would be stored twice
        with library.open("r+b") as file:
            file.write(header[:40] + bytes(8) + header[48:60] + bytes(4))  # no table of sections
        os.truncate(library, end)


def slim(packages):
    for tests in list(packages.rglob("tests/")):
        shutil.rmtree(tests, ignore_errors=True)
    for byte_code in list(packages.glob("pip/**/__pycache__")):
        shutil.rmtree(byte_code)
    for library in packages.rglob("*.so*"):
        if library.is_file():
            strip(library)


if __name__ == "__main__":
    slim(Path(sysconfig.get_path("platlib")))
