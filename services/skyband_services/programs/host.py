"""The oracle's and the HAP-AC's public calls, served on one loopback port to one program."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from prometheus_client import CollectorRegistry

from skyband import limits
from skyband.v1.auction_pb2_grpc import add_AuctionServiceServicer_to_server
from skyband.v1.oracle_pb2_grpc import add_OracleServiceServicer_to_server
from skyband_services.addresses import join_address
from skyband_services.hap_ac.auction_servicer import AuctionServicer
from skyband_services.hap_ac.metrics import Metrics
from skyband_services.hap_ac.seat import Seat
from skyband_services.local.layout import Layout, reserved_port
from skyband_services.oracle.issuer import Issuer
from skyband_services.oracle.live_slot import LiveSlot
from skyband_services.oracle.oracle_servicer import OracleServicer
from skyband_services.rpc.auth import AuthInterceptor, Role
from skyband_services.rpc.transport import serving

_LOOPBACK = "127.0.0.1"
_AUCTION, _ORACLE = "skyband.v1.AuctionService", "skyband.v1.OracleService"


@dataclass(frozen=True)
class Host:
    seat: Seat
    variables: dict[str, str]  # all that the program is told


@asynccontextmanager
async def hosting(name: str, data: Path, slot_of: Callable[[int], LiveSlot]) -> AsyncIterator[Host]:
    """Serve one seat. `slot_of` gives the open slot that a ticket names."""
    issuer, registry = (
        Issuer(data / "secrets", data / "credentials", {}, False),
        CollectorRegistry(),
    )
    issuer.issue([name])
    roles = dict.fromkeys((_AUCTION, _ORACLE), Role.OPERATOR)
    auth = AuthInterceptor(issuer.key, roles, registry, "comparison")
    auction = AuctionServicer(auth, Metrics(registry), keep_seat_s=0)
    services = {
        _AUCTION: partial(add_AuctionServiceServicer_to_server, auction),
        _ORACLE: partial(add_OracleServiceServicer_to_server, OracleServicer(slot_of, auth)),
    }
    with reserved_port(_LOOPBACK, 0) as port:
        layout = Layout(data, _LOOPBACK, 0, _LOOPBACK, port, port, tls=False)
        address = join_address(_LOOPBACK, port)
        async with serving(address, services, auth, None, limits.REQUEST_BYTES):
            yield Host(auction.seat(name), layout.operator_variables(name))
