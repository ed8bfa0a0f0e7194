"""The files in a service's folder of credentials.

The oracle writes them at its start, unless `skyband credentials` has made them ahead of time.
"""

import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from skyband.errors import InputError
from skyband_services.waiting import Wait

TOKEN = "token"
SIGNING_KEY = "signing-key"  # for the two servers, which check tokens
API_TOKEN = "api-token"  # for the gateway's users
CA, CERTIFICATE, PRIVATE_KEY = "ca.pem", "cert.pem", "key.pem"


@dataclass(frozen=True)
class Tls:
    ca: bytes
    certificate: bytes
    private_key: bytes

    @classmethod
    def read(cls, folder: Path) -> "Tls":
        return cls(*(read_when_written(folder / name) for name in (CA, CERTIFICATE, PRIVATE_KEY)))

    def files(self) -> dict[str, bytes]:
        """In the order of writing: the authority's certificate says that the others are there."""
        return {PRIVATE_KEY: self.private_key, CERTIFICATE: self.certificate, CA: self.ca}


@dataclass(frozen=True)
class Identity:
    """What a client shows."""

    token: str
    tls: Tls | None

    @classmethod
    def read(cls, token_file: Path, tls_dir: Path | None) -> "Identity":
        token = read_when_written(token_file).decode(errors="replace").strip()
        if not (token.isascii() and token.isprintable()):
            raise InputError(f"{token_file} does not hold a token")
        return cls(token, Tls.read(tls_dir) if tls_dir else None)

    @property
    def metadata(self) -> tuple[tuple[str, str]]:
        return (("authorization", f"Bearer {self.token}"),)


def operator_folder(credentials: Path, name: str) -> Path:
    return credentials / "operators" / name


def read_when_written(path: Path) -> bytes:
    """Services start in any order, so a file that is missing may yet be written."""
    with closing(Wait(f"the file {path}")) as wait:
        while True:
            try:
                return path.read_bytes()
            except FileNotFoundError:
                wait.because(_why_missing(path))
                time.sleep(0.05)
            except OSError as error:
                raise InputError(f"cannot read {path}: {error.strerror}") from error


def _why_missing(path: Path) -> str:
    missing = "it does not exist" if path.parent.is_dir() else "its folder does not exist"
    if path.name in (CA, CERTIFICATE, PRIVATE_KEY):
        return f"{missing}; check the path, and that the oracle, which writes it, runs with --tls"
    return (
        f"{missing}; check the path, and that the oracle has started. "
        "It writes an operator's token only once a run names that operator"
    )
