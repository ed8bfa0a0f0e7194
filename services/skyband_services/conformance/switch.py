"""A TCP port between the operator and a server, for the faults that lie beneath gRPC."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from skyband_services.addresses import join_address, listen, split_address


class Switch:
    """Passes each new connection on to `target`. With none, it closes the connection at once."""

    def __init__(self, target: str | None = None) -> None:
        self.target = target
        self.address = ""
        self.connections = 0
        self._silent_up_to = 0
        self._ends: list[asyncio.StreamWriter] = []

    @asynccontextmanager
    async def beside(self, address: str) -> AsyncIterator["Switch"]:
        """Listen on a free port of this address's host."""
        host, _ = split_address(address)
        port = listen(join_address(host, 0))
        self.address = join_address(host, port.getsockname()[1])
        server = await asyncio.start_server(self._connect, sock=port)
        try:
            yield self
        finally:
            server.close()
            for end in self._ends:
                end.close()

    def go_silent(self) -> None:
        """The connections so far carry nothing more, not even the news that they have closed."""
        self._silent_up_to = self.connections

    async def _connect(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.connections += 1
        number = self.connections
        self._ends.append(writer)
        if self.target is None:
            writer.close()
            return
        replies, requests = await asyncio.open_connection(*split_address(self.target))
        self._ends.append(requests)
        await asyncio.gather(
            self._carry(reader, requests, number), self._carry(replies, writer, number)
        )

    async def _carry(
        self, source: asyncio.StreamReader, sink: asyncio.StreamWriter, number: int
    ) -> None:
        with suppress(OSError):
            while (data := await source.read(2**16)) and not sink.is_closing():
                if number > self._silent_up_to:
                    sink.write(data)
                    await sink.drain()
        if number > self._silent_up_to:
            sink.close()
