"""One of our own operators, played inside the kit so that a case can make it give up."""

import asyncio
from contextlib import suppress

import grpc

from skyband.engine.operator import IMPLEMENTATION
from skyband.plugins.loader import Loader
from skyband.v1.auction_pb2 import Decline, Hello, JoinRequest
from skyband.v1.auction_pb2_grpc import AuctionServiceStub
from skyband_services.operator.oracle_client import OracleClient
from skyband_services.operator.player import Player
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.transport import dial, dial_async


class Rival:
    def __init__(self, identity: Identity) -> None:
        self._identity = identity
        self.declines_awards = False
        self.seated = False

    async def play(self, oracle: str, hap_ac: str) -> None:
        tls = self._identity.tls
        with dial(oracle, tls) as to_oracle:
            player = Player(OracleClient(to_oracle, self._identity), {}, (), Loader())
            async with dial_async(hap_ac, tls) as to_hap_ac:
                while True:
                    with suppress(grpc.aio.AioRpcError, asyncio.InvalidStateError):
                        await self._attend(to_hap_ac, player)
                    self.seated = False
                    await asyncio.sleep(0.05)

    async def _attend(self, hap_ac: grpc.aio.Channel, player: Player) -> None:
        join = AuctionServiceStub(hap_ac).Join  # type: ignore[no-untyped-call]
        stream = join(metadata=self._identity.metadata, wait_for_ready=True)
        await stream.write(JoinRequest(hello=Hello(implementation=IMPLEMENTATION)))
        async for message in stream:
            self.seated = True
            if self.declines_awards and message.HasField("award"):
                await stream.write(JoinRequest(sequence=message.sequence, decline=Decline()))
            elif reply := await asyncio.to_thread(player.answer, message):
                await stream.write(reply)
