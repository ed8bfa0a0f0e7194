"""Ports that stay a service's own while it restarts."""

import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from skyband_services.addresses import join_address, listen


@contextmanager
def reserved_port(host: str, port: int) -> Iterator[int]:
    """Check that a port is free, or with 0 find one."""
    with listen(join_address(host, port)) as probe:
        family, port = probe.family, probe.getsockname()[1]
    with socket.socket(family) as holder:
        # Linux lets a server listen on a port that is bound like this, but gives it to no other
        # program that asks for a free one.
        if sys.platform == "linux":
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind((host, port))
        yield port
