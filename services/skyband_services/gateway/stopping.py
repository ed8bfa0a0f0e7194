"""What becomes of the requests that are still open when the gateway stops."""

import asyncio

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from skyband_services.gateway.errors import refusal

GRACE_S = 0.5


class Stopping:
    """Open requests get a moment to finish, and then a 503. Uvicorn would answer 500.

    A reply that has begun is cut off instead, so that half a download cannot pass for a whole one.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._deadline: float | None = None
        self._open: set[asyncio.Timeout] = set()

    def begin(self) -> None:
        self._deadline = asyncio.get_running_loop().time() + GRACE_S
        for timeout in self._open:
            timeout.reschedule(self._deadline)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        begun = False

        async def send_noted(message: Message) -> None:
            nonlocal begun
            begun = True
            await send(message)

        timeout = asyncio.timeout_at(self._deadline)
        try:
            async with timeout:
                self._open.add(timeout)
                await self._app(scope, receive, send_noted)
        except TimeoutError:
            if not timeout.expired():
                raise
        finally:
            self._open.discard(timeout)
        if timeout.expired() and not begun:
            await refusal(503, "the gateway is stopping")(scope, receive, send)
