"""The HAP-AC's process."""

import asyncio
import logging
from collections.abc import Collection
from functools import partial
from pathlib import Path

from skyband import limits
from skyband.v1.auction_pb2_grpc import add_AuctionServiceServicer_to_server
from skyband.v1.status_pb2_grpc import add_StatusServiceServicer_to_server
from skyband_services.hap_ac.auction_servicer import AuctionServicer
from skyband_services.hap_ac.metrics import Metrics
from skyband_services.hap_ac.seat import StartBarrier
from skyband_services.hap_ac.slot_loop import SlotLoop
from skyband_services.lifetime import keep_beating, run_until_signalled
from skyband_services.rpc.auth import AuthInterceptor, Role
from skyband_services.rpc.credentials import SIGNING_KEY, TOKEN, Identity, read_when_written
from skyband_services.rpc.status import StatusServicer, new_registry
from skyband_services.rpc.transport import dial_async, serving
from skyband_services.rpc.watch import ORACLE, watching

log = logging.getLogger(__name__)

_AUCTION, _STATUS = "skyband.v1.AuctionService", "skyband.v1.StatusService"


def serve_hap_ac(
    listen: str,
    oracle: str,
    credentials: Path,
    tls: bool,
    join_wait_s: float,
    keep_seat_s: float,
    without: Collection[str],
    allowed_code: Collection[str],
) -> None:
    """`without` names operators that no run waits for."""

    async def serve(identity: Identity, key: bytes) -> None:
        registry = new_registry("hap_ac")
        auth = AuthInterceptor(
            key, {_AUCTION: Role.OPERATOR, _STATUS: Role.GATEWAY}, registry, "hap_ac"
        )
        metrics = Metrics(registry)
        metrics.expect(without)
        servicer = AuctionServicer(auth, metrics, keep_seat_s)
        status = StatusServicer(registry, servicer.seats)
        services = {
            _AUCTION: partial(add_AuctionServiceServicer_to_server, servicer),
            _STATUS: partial(add_StatusServiceServicer_to_server, status),
        }
        async with (
            serving(listen, services, auth, identity.tls, limits.STREAM_MESSAGE_BYTES),
            dial_async(oracle, identity.tls) as channel,
        ):
            log.info("listening on %s", listen)
            loop = SlotLoop(
                channel,
                identity,
                servicer,
                metrics,
                StartBarrier(join_wait_s, without),
                allowed_code,
            )
            await asyncio.gather(loop.keep(), keep_beating())

    with watching({ORACLE: oracle}, credentials / TOKEN, credentials if tls else None) as identity:
        run_until_signalled(serve(identity, read_when_written(credentials / SIGNING_KEY)))
