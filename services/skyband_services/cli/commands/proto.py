"""`skyband proto`."""

from pathlib import Path
from typing import Annotated

import typer

import skyband
from skyband.errors import InputError, SkybandError
from skyband_services.cli.output import writing_to

_PUBLIC = [f"skyband/v1/{name}.proto" for name in ("auction", "oracle", "channel", "plan")]


def proto(
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The files go in DIR/skyband/v1/. Give DIR to protoc as the import path.",
        ),
    ],
) -> None:
    """Write the protocol's .proto files.

    From these four files, protoc generates the gRPC client for an operator in any language.
    """
    source = _source()
    files = {out / name: (source / name).read_bytes() for name in _PUBLIC}
    with writing_to(out):
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(
                    f"{path} exists and differs from this version's; "
                    "remove it, or choose another --out"
                )
        for path, content in files.items():
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
            print(path)


def _source() -> Path:
    """A wheel has the files beside their stubs, and a checkout has them in proto/."""
    packages = Path(skyband.__file__).resolve().parents[1]
    for folder in (packages, packages.parent / "proto"):
        if all((folder / name).is_file() for name in _PUBLIC):
            return folder
    raise SkybandError("this copy of Skyband lacks its .proto files; install it again")
