"""How a service's process shows that it is alive, and how it is told to end."""

import asyncio
import gc
import os
import signal
import threading
from collections.abc import Coroutine
from pathlib import Path
from typing import Any

import uvloop

BEAT_S = 2.0
REPLACED = 3
"""The exit code of an operator whose seat another process has taken."""


def beat() -> None:
    """Touch the file that a container's health check reads.

    A check that started Python would cost more than a slot does.
    """
    if path := os.environ.get("SKYBAND_HEALTH_FILE"):
        Path(path).touch()


async def keep_beating() -> None:
    while True:
        beat()
        await asyncio.sleep(BEAT_S)


def end_with_parent() -> None:
    """`skyband up` holds a pipe to each child, so that none outlives it even if it is killed."""

    def watch() -> None:
        while os.read(0, 1024):
            pass
        os._exit(0)

    if os.environ.get("SKYBAND_SUPERVISED"):
        threading.Thread(target=watch, daemon=True).start()


def run_until_signalled(service: Coroutine[Any, Any, None]) -> None:
    """Run a service, and cancel it on Ctrl-C or SIGTERM."""

    async def main() -> None:
        task = asyncio.ensure_future(service)
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        await asyncio.wait([task])
        if not task.cancelled():
            task.result()

    gc.freeze()  # or each full collection would walk every imported module, and stall a slot
    uvloop.run(main())
