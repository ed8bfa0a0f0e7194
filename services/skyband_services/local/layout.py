"""Where a local testbed's services listen and keep their files, and each one's command line."""

import socket
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from skyband_services.addresses import join_address, listen
from skyband_services.rpc.credentials import API_TOKEN, TOKEN, operator_folder

_WILDCARDS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@dataclass(frozen=True)
class Layout:
    """A method named for a service gives the arguments of its `skyband serve`."""

    data: Path
    host: str
    port: int
    grpc_host: str
    oracle_port: int
    hap_ac_port: int
    tls: bool

    @property
    def url(self) -> str:
        return f"http://{_reached_at(self.host, self.port)}"

    @property
    def api_token_file(self) -> Path:
        return self._credentials / "gateway" / API_TOKEN

    def oracle(self, *more: str) -> list[str]:
        listen = join_address(self.grpc_host, self.oracle_port)
        return ["oracle", f"--listen={listen}", f"--data={self.data}", *self._tls, *more]

    def hap_ac(
        self, without: Collection[str] = (), allowed_code: Collection[str] = ()
    ) -> list[str]:
        listen = join_address(self.grpc_host, self.hap_ac_port)
        absent = f"--without={','.join(without)}"
        return [*self._service("hap-ac", listen), absent, *_allowing(allowed_code)]

    def gateway(self) -> list[str]:
        listen = join_address(self.host, self.port)
        hap_ac = _reached_at(self.grpc_host, self.hap_ac_port)
        return [*self._service("gateway", listen), f"--hap-ac={hap_ac}"]

    def operator(self, name: str, allowed_code: Collection[str] = ()) -> list[str]:
        flags = [
            f"--{variable.removeprefix('SKYBAND_').lower().replace('_', '-')}={value}"
            for variable, value in self.operator_variables(name).items()
        ]
        return ["operator", *flags, *_allowing(allowed_code)]

    def operator_variables(self, name: str) -> dict[str, str]:
        """All that an operator in any language is told."""
        folder = operator_folder(self._credentials, name).resolve()
        return {
            "SKYBAND_OPERATOR": name,
            "SKYBAND_ORACLE": _reached_at(self.grpc_host, self.oracle_port),
            "SKYBAND_HAP_AC": _reached_at(self.grpc_host, self.hap_ac_port),
            "SKYBAND_TOKEN_FILE": str(folder / TOKEN),
            **({"SKYBAND_TLS_DIR": str(folder)} if self.tls else {}),
        }

    @property
    def _credentials(self) -> Path:
        return self.data / "credentials"

    @property
    def _tls(self) -> list[str]:
        return ["--tls"] if self.tls else []

    def _service(self, role: str, listen: str) -> list[str]:
        oracle = _reached_at(self.grpc_host, self.oracle_port)
        credentials = f"--credentials={self._credentials / role}"
        return [role, f"--listen={listen}", f"--oracle={oracle}", credentials, *self._tls]


def _allowing(code: Collection[str]) -> list[str]:
    return [f"--allow-code={reference}" for reference in code]


def _reached_at(host: str, port: int) -> str:
    return join_address(_WILDCARDS.get(host, host), port)


@contextmanager
def reserved_port(host: str, port: int) -> Iterator[int]:
    """Check that a port is free, or with 0 find one."""
    with listen(join_address(host, port)) as probe:
        family, port = probe.family, probe.getsockname()[1]
    with socket.socket(family) as holder:
        # Linux lets a server listen on a port that is bound like this, but gives it to no other
        # program that asks for a free one.
        if sys.platform == "linux":
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind((host, port))
        yield port
