"""Making every service's credentials, so that a testbed needs no set-up step."""

import os
import secrets
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path

from skyband.errors import InputError
from skyband_services.rpc import credentials as names
from skyband_services.rpc.auth import Caller, Role, sign

AUTHORITY = "authority.pem"  # the private key that signs certificates, and its own certificate


class Issuer:
    """Keeps its secrets in `home`, and writes each service's own folder under `out`.

    An operator named in `seats` gets the folder given there instead. That is a volume which only
    its container mounts, under any user, so its files are readable by all. The servers'
    certificates also name `hosts`.
    """

    def __init__(
        self,
        home: Path,
        out: Path,
        seats: Mapping[str, Path],
        tls: bool,
        hosts: Collection[str] = (),
    ) -> None:
        self._out, self._seats, self._hosts = out, seats, set(hosts)
        self.key = _kept(home / names.SIGNING_KEY, lambda: secrets.token_bytes(32))
        self._authority = None
        self._issued: set[str] = set()
        if tls:
            from skyband_services.oracle.certificates import Authority, new_authority

            self._authority = Authority(_kept(home / AUTHORITY, new_authority))
        self.tls = self._authority.issue("oracle", server=True) if self._authority else None
        api_token = sign(self.key, Caller(Role.USER)).encode()
        self._deliver(Caller(Role.HAP_AC), out / "hap-ac", {names.SIGNING_KEY: self.key})
        self._deliver(Caller(Role.GATEWAY), out / "gateway", {names.API_TOKEN: api_token})
        self.issue(seats)

    def issue(self, operators: Iterable[str]) -> None:
        for name in set(operators) - self._issued:
            folder = self._seats.get(name) or names.operator_folder(self._out, name)
            self._deliver(Caller(Role.OPERATOR, name), folder, {})
            self._issued.add(name)

    def issue_oracle(self, folder: Path) -> None:
        """For an oracle elsewhere. It gets no authority, so it can make no certificate."""
        files = self._certificates("oracle", folder, server=True) | {names.SIGNING_KEY: self.key}
        for name, content in files.items():
            _write(folder / name, content, 0o600)

    def _deliver(self, caller: Caller, folder: Path, files: dict[str, bytes]) -> None:
        files |= self._certificates(str(caller), folder, server=caller.role == Role.HAP_AC)
        files[names.TOKEN] = sign(self.key, caller).encode()  # last: it says that all is there
        for name, content in files.items():
            _write(folder / name, content, 0o644 if caller.name in self._seats else 0o600)

    def _certificates(self, holder: str, folder: Path, server: bool) -> dict[str, bytes]:
        """New ones, unless those in the folder will do. No host that they name is forgotten."""
        if self._authority is None:
            return {}
        from skyband_services.oracle.certificates import hosts_of

        whole = all((folder / name).is_file() for name in (names.CERTIFICATE, names.PRIVATE_KEY))
        hosts = set()
        if whole and _holds(folder / names.CA, self._authority.certificate):
            if not (server and self._hosts):
                return {}
            if self._hosts <= (hosts := hosts_of((folder / names.CERTIFICATE).read_bytes())):
                return {}
        return self._authority.issue(holder, server, hosts | self._hosts).files()


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _kept(path: Path, make: Callable[[], bytes]) -> bytes:
    if not path.is_file():
        _write(path, make(), 0o600)
    return path.read_bytes()


def _write(path: Path, content: bytes, mode: int) -> None:
    """Whole or not at all, since the reader may already be waiting for it."""
    try:
        if _holds(path, content):
            return
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        draft = path.with_name(f".{path.name}")
        with open(draft, "wb", opener=lambda at, flags: os.open(at, flags, mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write the credential {path}: {error.strerror}") from error
