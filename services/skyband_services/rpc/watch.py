"""A client's watch on the servers that it needs, and on its own credentials."""

import logging
import os
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from skyband.errors import InputError
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.diagnosis import SILENT, diagnose
from skyband_services.rpc.transport import MISDIRECTED, dial
from skyband_services.waiting import Wait, is_waiting

log = logging.getLogger(__name__)

_RETRY_S = 0.5
_ANOTHER = "another service listens there; check that no two addresses are swapped"


@dataclass(frozen=True)
class Server:
    title: str
    service: str  # one that only this server offers


ORACLE = Server("the oracle", "skyband.v1.OracleService")
HAP_AC = Server("the HAP-AC", "skyband.v1.AuctionService")


class Admission:
    """The wait of a service that reaches the oracle, and is refused there."""

    def __init__(self) -> None:
        self._wait = Wait("the oracle to accept its calls")

    def note(self, error: grpc.aio.AioRpcError | None) -> None:
        """Take in how a call ended."""
        if error and error.code() in MISDIRECTED:
            self._wait.because(f"{error.details()}; check --oracle and --credentials")
        else:
            self._wait.close()


@contextmanager
def watching(
    addresses: Mapping[Server, str], token_file: Path, tls_dir: Path | None
) -> Iterator[Identity]:
    """Read the credentials, and from then on say why whenever a server cannot be reached."""
    identity, ended = Identity.read(token_file, tls_dir), threading.Event()
    files = (identity, token_file, tls_dir, ended)
    threading.Thread(target=_restart_when_replaced, args=files, daemon=True).start()
    with ExitStack() as stack:
        for server, address in addresses.items():
            channel = stack.enter_context(dial(address, identity.tls))
            link = (server, address, channel, tls_dir, ended)
            threading.Thread(target=_watch, args=link, daemon=True).start()
        stack.callback(ended.set)
        yield identity


def _watch(
    server: Server,
    address: str,
    channel: grpc.Channel,
    tls_dir: Path | None,
    ended: threading.Event,
) -> None:
    """The health stream is silent while all is well, and breaks when the connection does."""
    wait = Wait(f"{server.title} at {address}")
    wait.because(SILENT)
    health: Any = HealthStub(channel)  # its published types lack Watch
    with suppress(ValueError):  # the channel was closed just now
        while not ended.is_set():
            try:
                for news in health.Watch(HealthCheckRequest(service=server.service)):
                    if news.status == HealthCheckResponse.SERVING:
                        wait.close()
                    else:
                        wait.because(_ANOTHER)
            except grpc.RpcError as error:
                if error.code() == grpc.StatusCode.UNIMPLEMENTED:
                    wait.because(_ANOTHER)
                elif not ended.is_set():
                    if not wait.begun:  # the diagnosis itself may be slow
                        wait.because(SILENT)
                    wait.because(diagnose(address, tls_dir))
            ended.wait(_RETRY_S)


def _restart_when_replaced(
    identity: Identity, token_file: Path, tls_dir: Path | None, ended: threading.Event
) -> None:
    """Channels and servers keep the credentials that they were made with, so start afresh.

    Only a process that waits does so, and only once the new files have stopped changing.
    """
    last = identity
    while not ended.wait(_RETRY_S):
        with suppress(InputError):
            found = Identity.read(token_file, tls_dir) if is_waiting() else identity
            if found == last != identity:
                log.warning("starting again, since its credentials have been replaced")
                os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
            last = found
