"""A real service in its own process, with the tap through which the operator reaches it."""

from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from typing import Any

import grpc

from skyband import limits
from skyband.errors import SkybandError
from skyband_services.local.children import Child, stop
from skyband_services.rpc.credentials import Tls
from skyband_services.rpc.transport import dial, dial_async, serving

Register = Callable[[grpc.aio.Channel, grpc.Channel, grpc.aio.Server], None]
"""It gets a channel of each kind to the service."""


class Door(grpc.aio.ServerInterceptor):
    """Counts the calls to Join, served or not. The service behind a tap checks the tokens."""

    def __init__(self) -> None:
        self.joins = 0

    async def intercept_service(self, continuation: Any, handler_call_details: Any) -> Any:
        self.joins += handler_call_details.method == "/skyband.v1.AuctionService/Join"
        return await continuation(handler_call_details)


class Service:
    """`register` puts the tap for the gRPC service `name` on a server."""

    def __init__(
        self, words: Sequence[str], address: str, tap_address: str, name: str, register: Register
    ) -> None:
        self._words = [*words, "--log-level=error"]
        self._address, self._tap_address = address, tap_address
        self._name, self._register = name, register
        self.door = Door()
        self._child: Child | None = None
        self._tap = AsyncExitStack()

    def start(self) -> None:
        self._child = Child(self._words)

    def check(self) -> None:
        if self._child and (code := self._child.process.poll()) is not None:
            raise SkybandError(f"the kit's own {self._words[0]} ended with code {code}")

    async def open_tap(self, tls: Tls | None) -> None:
        """Wait for the service, so that the operator finds both down or both up."""
        channel = await self._tap.enter_async_context(dial_async(self._address, tls))
        await channel.channel_ready()
        blocking = self._tap.enter_context(dial(self._address, tls))
        services = {self._name: lambda server: self._register(channel, blocking, server)}
        await self._tap.enter_async_context(
            serving(self._tap_address, services, self.door, tls, limits.MESSAGE_BYTES)
        )

    async def kill(self) -> None:
        if self._child:
            self._child.process.kill()
            stop([self._child])
        self._child = None
        await self._tap.aclose()
