"""Credentials that are made ahead of time, for hosts that share no disk."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from skyband.errors import InputError
from skyband_services.oracle.issuer import AUTHORITY, Issuer
from skyband_services.rpc import credentials as names
from skyband_services.rpc.auth import verify

HOME, ORACLE = "authority", "oracle"


@dataclass(frozen=True)
class Prepared:
    """The oracle's own folder. It stands in for an `Issuer`."""

    key: bytes
    tls: names.Tls | None

    @classmethod
    def find(cls, credentials: Path, tls: bool) -> "Prepared | None":
        """Also within the whole output of `prepare`, which an `Issuer` would write over."""
        for folder in (credentials, credentials / ORACLE):
            if (folder / names.SIGNING_KEY).exists():
                key = names.read_when_written(folder / names.SIGNING_KEY)
                return cls(key, names.Tls.read(folder) if tls else None)
        if (credentials / names.CA).exists() or (credentials / HOME).exists():
            raise InputError(
                f"{credentials} has no {names.SIGNING_KEY}: give the oracle the folder "
                f"`{ORACLE}` that `skyband credentials` made"
            )
        return None

    def issue(self, operators: Iterable[str]) -> None:
        """Each operator has its own already."""


def prepare(out: Path, operators: Collection[str], hosts: Collection[str]) -> dict[Path, str]:
    """Write a folder for each holder, and say of each whether it is new, kept or renewed.

    What is there stays valid. Only a certificate is ever replaced, and by the same authority.
    """
    folders = [out / name for name in (HOME, ORACLE, "hap-ac", "gateway")]
    folders += [names.operator_folder(out, name) for name in operators]
    try:
        before = {folder: _contents(folder) for folder in folders}
        _check_ours(out, before)
        issuer = Issuer(out / HOME, out, {}, tls=True, hosts=hosts)
        issuer.issue_oracle(out / ORACLE)
        issuer.issue(operators)
        return {
            folder: "new" if not files else "kept" if files == _contents(folder) else "renewed"
            for folder, files in before.items()
        }
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot use {error.filename}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"{out} holds a damaged certificate; choose another --out") from error


def _contents(folder: Path) -> dict[str, bytes]:
    files = folder.iterdir() if folder.exists() else ()
    return {file.name: file.read_bytes() for file in files if file.is_file()}


def _check_ours(out: Path, folders: dict[Path, dict[str, bytes]]) -> None:
    """Refuse before anything is written, if a credential that is there would be lost."""
    from skyband_services.oracle.certificates import Authority

    home = folders[out / HOME]
    if not {names.SIGNING_KEY, AUTHORITY} <= home.keys():
        if any(folders.values()) or any(out.glob("operators/*/*")):
            raise InputError(
                f"{out} holds credentials, but not the keys that made them, so none can be added. "
                f"Put its folder `{HOME}` back, or choose another --out to start anew"
            )
        return
    key = home[names.SIGNING_KEY]
    shared = {names.SIGNING_KEY: key, names.CA: Authority(home[AUTHORITY]).certificate}
    for folder, files in folders.items():
        for name, content in files.items():
            if name in (names.TOKEN, names.API_TOKEN):
                ours = verify(key, content.decode(errors="replace")) is not None
            else:
                ours = content == shared.get(name, content)
            if not ours:
                raise InputError(
                    f"{folder / name} was not made with the keys in {out / HOME}. Nothing was "
                    f"changed: move {folder} away to have it made anew"
                )
