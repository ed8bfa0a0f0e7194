"""A testbed with no gateway: the tapped oracle and HAP-AC, the rivals, and calls to steer runs."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import Any

import grpc
import orjson

from skyband.errors import SkybandError
from skyband.results.slot import SlotResult
from skyband.scenario.schema import Scenario
from skyband.v1 import run_pb2 as pb
from skyband.v1.auction_pb2_grpc import add_AuctionServiceServicer_to_server as add_auction
from skyband.v1.oracle_pb2_grpc import add_OracleServiceServicer_to_server as add_oracle
from skyband.v1.run_pb2_grpc import RunServiceStub
from skyband_services.addresses import join_address
from skyband_services.conformance.rival import Rival
from skyband_services.conformance.runs import RIVALS, SEAT
from skyband_services.conformance.service import Service
from skyband_services.conformance.tap import AuctionTap, OracleTap, Tap
from skyband_services.local.layout import Layout
from skyband_services.rpc.credentials import TOKEN, Identity, operator_folder
from skyband_services.rpc.record import unpack_slot
from skyband_services.rpc.transport import dial_async
from skyband_services.rpc.wire import scenario_to_wire

_PATIENCE_S = 180.0  # with our own services


class Stage:
    """The services listen as `inner` says, and their taps as `outer` says."""

    def __init__(self, inner: Layout, outer: Layout) -> None:
        self.tap = tap = Tap()
        self.rivals: list[Rival] = []
        self.variables = outer.operator_variables(SEAT)
        self._credentials, self._secure = inner.data / "credentials", inner.tls
        self._oracle_at = f"{inner.grpc_host}:{inner.oracle_port}"
        self._hap_ac_at = f"{inner.grpc_host}:{inner.hap_ac_port}"
        self.oracle = Service(
            inner.oracle("--idle"),
            self._oracle_at,
            join_address(outer.grpc_host, outer.oracle_port),
            "skyband.v1.OracleService",
            lambda to, _, server: add_oracle(OracleTap(tap, to), server),  # type: ignore[no-untyped-call]
        )
        self.hap_ac = Service(
            [*inner.hap_ac(), "--join-wait-s=1e9"],  # the kit decides how long is too long
            self._hap_ac_at,
            join_address(outer.grpc_host, outer.hap_ac_port),
            "skyband.v1.AuctionService",
            lambda _, to, server: add_auction(AuctionTap(tap, to), server),  # type: ignore[no-untyped-call]
        )

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            for service in (self.oracle, self.hap_ac):
                stack.push_async_callback(service.kill)
                service.start()
            self.gateway = await self._identity(self._credentials / "gateway")
            channel = await stack.enter_async_context(dial_async(self._oracle_at, self.gateway.tls))
            self._runs = RunServiceStub(channel)  # type: ignore[no-untyped-call]
            await self.start_run(Scenario(), paused=True)  # for its operators' credentials
            for name in RIVALS:
                self.rivals.append(Rival(await self._identity(self._folder(name))))
                playing = self.rivals[-1].play(self._oracle_at, self._hap_ac_at)
                stack.callback(asyncio.create_task(playing).cancel)
            # For a container that runs as another user. The folders above keep everyone else out.
            for path in (self._folder(SEAT), *self._folder(SEAT).iterdir()):
                path.chmod(0o755 if path.is_dir() else 0o644)
            for service in (self.oracle, self.hap_ac):
                await self.open_tap(service)
            yield

    @asynccontextmanager
    async def seat_taken(self) -> AsyncIterator[None]:
        """One of our own operators joins with the token of the operator under test."""
        usurper = Rival(await self.identity())
        playing = asyncio.create_task(usurper.play(self._oracle_at, self._hap_ac_at))
        try:
            yield
        finally:
            playing.cancel()
            await asyncio.wait([playing])

    async def identity(self) -> Identity:
        """That of the operator under test."""
        return await self._identity(self._folder(SEAT))

    def check(self) -> None:
        self.oracle.check()
        self.hap_ac.check()

    async def open_tap(self, service: Service) -> None:
        """Only the HAP-AC's folder holds a server's certificate, so both taps show that."""
        tls = (await self._identity(self._credentials / "hap-ac")).tls
        try:
            await asyncio.wait_for(service.open_tap(tls), _PATIENCE_S)
        except TimeoutError:
            self.check()
            raise SkybandError("one of the kit's own services did not start") from None

    async def start_run(self, scenario: Scenario, paused: bool = False) -> int:
        request = scenario_to_wire(orjson.dumps(scenario.to_dict()), paused)
        return int((await self._call(self._runs.CreateRun, request)).run.id)

    async def steer(self, run_id: int, action: str) -> None:
        await self._call(self._runs.SteerRun, pb.SteerRunRequest(run_id=run_id, action=action))

    async def has_finished(self, run_id: int) -> bool:
        run = (await self._call(self._runs.GetRun, pb.GetRunRequest(run_id=run_id))).run
        if run.reason:
            raise SkybandError(f"the kit's own run has {run.state}: {run.reason}")
        return bool(run.state == "finished")

    async def slots(self, run_id: int) -> list[SlotResult]:
        request = pb.ListSlotsRequest(run_id=run_id, limit=100, records=True)
        reply = await self._call(self._runs.ListSlots, request)
        return [unpack_slot(each.record) for each in reply.slots]

    async def _call(self, method: Any, request: Any) -> Any:
        options = {"metadata": self.gateway.metadata, "timeout": _PATIENCE_S}
        while True:
            try:
                return await method(request, wait_for_ready=True, **options)
            except grpc.aio.AioRpcError as error:
                self.check()
                if error.code() != grpc.StatusCode.UNAVAILABLE:
                    raise SkybandError(f"the kit's own oracle refused: {error.details()}") from None
            await asyncio.sleep(0.05)

    def _folder(self, operator: str) -> Path:
        return operator_folder(self._credentials, operator)

    async def _identity(self, folder: Path) -> Identity:
        while not (folder / TOKEN).exists():
            self.check()
            await asyncio.sleep(0.05)
        return Identity.read(folder / TOKEN, folder if self._secure else None)
