"""The gateway's process."""

import asyncio
import logging
import os
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from math import ceil
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI
from prometheus_client import Gauge

from skyband_services import addresses
from skyband_services.gateway.app import build_app
from skyband_services.gateway.backend import Backend
from skyband_services.gateway.feed import Feed
from skyband_services.gateway.routes.runs import run_fields
from skyband_services.gateway.stopping import GRACE_S, Stopping
from skyband_services.lifetime import keep_beating, run_until_signalled
from skyband_services.rpc.credentials import API_TOKEN, TOKEN, Identity, read_when_written
from skyband_services.rpc.status import new_registry
from skyband_services.rpc.transport import dial_async
from skyband_services.rpc.watch import HAP_AC, ORACLE, watching

log = logging.getLogger(__name__)

_NICENESS = 8  # on a busy host, the slots come before the people who watch them


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # every service ends in the same way, by being cancelled


def serve_gateway(
    listen: str, oracle: str, hap_ac: str, credentials: Path, tls: bool, published_on: str
) -> None:
    listener = addresses.listen(listen)
    exposed = not addresses.is_loopback(published_on or addresses.split_address(listen)[0])
    if exposed:
        log.info("other hosts can reach it, so users need the token in %s", credentials / API_TOKEN)
    servers = {ORACLE: oracle, HAP_AC: hap_ac}
    with watching(servers, credentials / TOKEN, credentials if tls else None) as identity:
        api_token = read_when_written(credentials / API_TOKEN).decode()
        run_until_signalled(_serve(listener, oracle, hap_ac, identity, api_token, exposed))


async def _serve(
    listener: socket.socket, oracle: str, hap_ac: str, me: Identity, api_token: str, exposed: bool
) -> None:
    async with dial_async(oracle, me.tls) as to_oracle, dial_async(hap_ac, me.tls) as to_hap_ac:
        backend = Backend(to_oracle, to_hap_ac, me)
        feed, registry = Feed(backend, run_fields), new_registry("gateway")
        subscribers = Gauge("skyband_event_subscribers", "Open event streams.", registry=registry)
        subscribers.set_function(lambda: len(feed))

        @asynccontextmanager
        async def lifespan(_: FastAPI) -> AsyncIterator[dict[str, Any]]:
            yield {"backend": backend, "feed": feed, "registry": registry, "replies": {}}

        stopping = Stopping(build_app(lifespan, api_token, exposed))
        config = uvicorn.Config(
            stopping,
            log_config=None,
            access_log=False,
            proxy_headers=False,
            timeout_graceful_shutdown=ceil(GRACE_S + 1),  # for a client that does not read
        )
        server = _Server(config)
        os.nice(_NICENESS)
        serving = asyncio.create_task(server.serve([listener]))
        log.info("listening on %s", addresses.join_address(*listener.getsockname()[:2]))
        try:
            await asyncio.gather(asyncio.shield(serving), keep_beating())
        finally:
            feed.close()
            stopping.begin()
            server.should_exit = True
            await serving
