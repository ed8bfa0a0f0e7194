"""The channel oracle's process."""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from prometheus_client import Gauge

from skyband import limits
from skyband.errors import InputError
from skyband.v1.exchange_pb2_grpc import add_ExchangeServiceServicer_to_server
from skyband.v1.oracle_pb2_grpc import add_OracleServiceServicer_to_server
from skyband.v1.run_pb2_grpc import add_RunServiceServicer_to_server
from skyband.v1.slot_pb2_grpc import add_SlotServiceServicer_to_server
from skyband.v1.status_pb2_grpc import add_StatusServiceServicer_to_server
from skyband_services.addresses import listen as probe
from skyband_services.lifetime import keep_beating, run_until_signalled
from skyband_services.oracle.controller import RunController
from skyband_services.oracle.database import open_for_writing
from skyband_services.oracle.issuer import Issuer
from skyband_services.oracle.launch import Launch, start_or_resume
from skyband_services.oracle.oracle_servicer import OracleServicer
from skyband_services.oracle.prepared import Prepared
from skyband_services.oracle.run_servicer import RunServicer
from skyband_services.oracle.slot_servicer import SlotServicer
from skyband_services.oracle.store import NoRunError, Store, StoreFullError
from skyband_services.rpc.auth import AuthInterceptor, Role
from skyband_services.rpc.status import StatusServicer, new_registry
from skyband_services.rpc.transport import serving
from skyband_services.waiting import Wait

log = logging.getLogger(__name__)

_ROLES = {
    "skyband.v1.OracleService": Role.OPERATOR,
    "skyband.v1.ExchangeService": Role.OPERATOR,
    "skyband.v1.SlotService": Role.HAP_AC,
    "skyband.v1.RunService": Role.GATEWAY,
    "skyband.v1.StatusService": Role.GATEWAY,
}


def serve_oracle(
    listen: str,
    data: Path,
    credentials: Path,
    seats: Mapping[str, Path],
    tls: bool,
    max_store_gb: float,
    launch: Launch | None,
) -> None:
    """With no `launch`, it starts no run of its own."""
    probe(listen).close()  # before anything is written
    prepared = Prepared.find(credentials, tls)
    if prepared and seats:
        raise InputError(f"--seats: {credentials} was made ahead of time, so nothing is written")
    with open_for_writing(data, round(max_store_gb * 1e9)) as db:
        issuer = prepared or Issuer(data / "secrets", credentials, seats, tls)
        controller = RunController(Store(db))
        try:
            if launch:
                issuer.issue(launch.scenario.operators)
                start_or_resume(controller, launch)
        except StoreFullError as error:  # it must still serve, so that old runs can be removed
            log.error("cannot start a run: %s", error)
        with suppress(NoRunError):
            issuer.issue(controller.run(None).operators)
        run_until_signalled(_serve(listen, controller, issuer))


async def _serve(listen: str, controller: RunController, issuer: Issuer | Prepared) -> None:
    registry = new_registry("oracle")
    size = Gauge("skyband_store_bytes", "The size of the store.", registry=registry)
    size.set_function(controller.store.size_bytes)
    auth = AuthInterceptor(issuer.key, _ROLES, registry, "oracle")
    runs = RunServicer(controller, issuer.issue)
    hap_ac = Wait("the HAP-AC")
    hap_ac.because(
        f"none has called {listen}; start one with that --oracle, "
        f"{'with' if issuer.tls else 'without'} --tls, or read its log"
    )
    operators = OracleServicer(controller.slot_of, auth)
    registrations = [
        partial(add_OracleServiceServicer_to_server, operators),
        partial(add_ExchangeServiceServicer_to_server, operators),
        partial(add_SlotServiceServicer_to_server, SlotServicer(controller, hap_ac)),
        partial(add_RunServiceServicer_to_server, runs),
        partial(add_StatusServiceServicer_to_server, StatusServicer(registry)),
    ]
    services = dict(zip(_ROLES, registrations, strict=True))
    async with serving(listen, services, auth, issuer.tls, limits.REQUEST_BYTES):
        log.info("listening on %s", listen)
        await asyncio.gather(keep_beating(), runs.purge())
