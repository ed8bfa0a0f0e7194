"""The HAP-AC's process."""

import asyncio
import logging
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from skyband import limits
from skyband.v1.auction_pb2_grpc import add_AuctionServiceServicer_to_server
from skyband.v1.status_pb2_grpc import add_StatusServiceServicer_to_server
from skyband_services.hap_ac.gate import Gate
from skyband_services.hap_ac.lobby import Lobby
from skyband_services.hap_ac.metrics import Metrics
from skyband_services.hap_ac.rhythm import Rhythm
from skyband_services.lifetime import keep_beating, run_until_signalled
from skyband_services.rpc.credentials import SIGNING_KEY, TOKEN, Identity, read_when_written
from skyband_services.rpc.guard import Guard
from skyband_services.rpc.status import StatusService, new_registry
from skyband_services.rpc.tokens import Role
from skyband_services.rpc.transport import dial_async, serving

log = logging.getLogger(__name__)

_AUCTION, _STATUS = "skyband.v1.AuctionService", "skyband.v1.StatusService"


def serve_hap_ac(
    listen: str,
    oracle: str,
    credentials: Path,
    tls: bool,
    join_wait_s: float,
    without: Iterable[str],
) -> None:
    """`without` names operators that no run waits for."""
    identity = Identity.read(credentials / TOKEN, credentials if tls else None)
    key = read_when_written(credentials / SIGNING_KEY)

    async def serve() -> None:
        registry = new_registry("hap_ac")
        guard = Guard(key, {_AUCTION: Role.OPERATOR, _STATUS: Role.GATEWAY}, registry, "hap_ac")
        lobby = Lobby(guard)
        status = StatusService(registry, lobby.seats)
        services = {
            _AUCTION: partial(add_AuctionServiceServicer_to_server, lobby),
            _STATUS: partial(add_StatusServiceServicer_to_server, status),
        }
        async with (
            serving(listen, services, guard, identity.tls, limits.STREAM_MESSAGE_BYTES),
            dial_async(oracle, identity.tls) as channel,
        ):
            log.info("listening on %s", listen)
            rhythm = Rhythm(channel, identity, lobby, Metrics(registry), Gate(join_wait_s, without))
            await asyncio.gather(rhythm.keep(), keep_beating())

    run_until_signalled(serve())
