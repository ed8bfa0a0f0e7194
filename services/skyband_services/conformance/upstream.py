"""The tap's own stream to the HAP-AC."""

import asyncio
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any

import grpc

from skyband.v1.auction_pb2 import JoinRequest, JoinResponse
from skyband.v1.auction_pb2_grpc import AuctionServiceStub


class Upstream:
    """A blocking call, read on a thread.

    When a write meets the end of a stream, grpc.aio replaces the server's status with INTERNAL.
    That status is what tells which rule was broken.
    """

    def __init__(self, hap_ac: grpc.Channel, metadata: Sequence[tuple[str, Any]]) -> None:
        self._outbox: SimpleQueue[JoinRequest | None] = SimpleQueue()
        self._reader = ThreadPoolExecutor(1)
        join = AuctionServiceStub(hap_ac).Join  # type: ignore[no-untyped-call]
        self._call = join(iter(self._outbox.get, None), metadata=metadata, wait_for_ready=True)

    async def read(self) -> JoinResponse | None:
        """None if the stream has ended with no error."""
        return await asyncio.wrap_future(self._reader.submit(lambda: next(self._call, None)))

    def write(self, message: JoinRequest) -> None:
        self._outbox.put(message)

    def hang_up(self) -> None:
        """The HAP-AC then ends the stream, with no error."""
        self._outbox.put(None)

    def close(self) -> None:
        self._call.cancel()
        self.hang_up()
        self._reader.shutdown(wait=False)
