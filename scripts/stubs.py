"""Generate the Python stubs from proto/. With --check, fail if the committed ones differ."""

import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STUBS = ROOT / "common/skyband/v1"


def generate() -> dict[str, bytes]:
    plugin = Path(sysconfig.get_path("scripts"), "protoc-gen-mypy")
    sources = sorted(map(str, (ROOT / "proto").rglob("*.proto")))
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(
            [
                *(sys.executable, "-m", "grpc_tools.protoc", f"--proto_path={ROOT / 'proto'}"),
                *(f"--python_out={out}", f"--grpc_python_out={out}"),
                *(f"--plugin=protoc-gen-mypy={plugin}", f"--mypy_out=quiet:{out}"),
                *sources,
            ],
            check=True,
        )
        files = {path.name: path.read_bytes() for path in Path(out, "skyband/v1").iterdir()}
    # A file with no service gets a gRPC module with nothing in it.
    return {name: code for name, code in files.items() if "_grpc" not in name or b"Stub" in code}


def main() -> None:
    fresh = generate()
    committed = {path.name: path.read_bytes() for path in STUBS.glob("*_pb2*")}
    stale = sorted(name for name in fresh | committed if fresh.get(name) != committed.get(name))
    if "--check" in sys.argv:
        sys.exit(f"stale stubs, run `make stubs`: {', '.join(stale)}" if stale else 0)
    for name in stale:
        if name in fresh:
            (STUBS / name).write_bytes(fresh[name])
        else:
            (STUBS / name).unlink()


if __name__ == "__main__":
    main()
