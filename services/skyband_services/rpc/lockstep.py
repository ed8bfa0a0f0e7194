"""A client's stream on which each message gets at most one answer, played in the caller's thread.

gRPC's public call passes every message through three Python threads, which costs an operator more
than its bids do. So this uses the layer beneath it. That layer is private to grpcio: a version in
which it is not found gets the public call, and is only slower.
"""

from collections.abc import Callable
from importlib import import_module
from queue import SimpleQueue
from typing import Any

import grpc

Metadata = tuple[tuple[str, str], ...]
Answer = Callable[[bytes], bytes | None]

_CODES = {code.value[0]: code for code in grpc.StatusCode}
_STATUS = "status"  # the tag of the operation that ends with the call


class StreamError(grpc.RpcError):
    """The stream ended with a status other than OK."""

    def __init__(self, code: grpc.StatusCode, details: str) -> None:
        super().__init__(details)
        self._code, self._details = code, details

    def code(self) -> grpc.StatusCode:
        return self._code

    def details(self) -> str:
        return self._details


class NoDirectCallError(Exception):
    """This version of grpcio lacks what `DirectCall` needs."""


def converse(
    channel: grpc.Channel, method: str, metadata: Metadata, first: bytes, answer: Answer
) -> None:
    """Wait for the server, send `first`, and `answer` each message until the server ends."""
    try:
        call = DirectCall(channel, method, metadata, first, wait_for_ready=True)
    except NoDirectCallError:
        code, details = _converse_publicly(channel, method, metadata, first, answer)
    else:
        try:
            while (message := call.receive()) is not None:
                call.send(answer(message))
        except BaseException:
            call.cancel()
            raise
        code, details = call.status()
    if code != grpc.StatusCode.OK:
        raise StreamError(code, details)


def _converse_publicly(
    channel: grpc.Channel, method: str, metadata: Metadata, first: bytes, answer: Answer
) -> tuple[grpc.StatusCode, str]:
    outbox: SimpleQueue[bytes | None] = SimpleQueue()
    outbox.put(first)
    start: Any = channel.stream_stream(method)
    stream = start(iter(outbox.get, None), metadata=metadata, wait_for_ready=True)
    try:
        for message in stream:
            if (reply := answer(message)) is not None:
                outbox.put(reply)
    except grpc.RpcError as error:
        if error is not stream:
            raise
    finally:
        outbox.put(None)
        stream.cancel()
    return stream.code(), stream.details() or ""


class DirectCall:
    """Each batch of operations ends with one event, and the last event frees the call."""

    def __init__(
        self, channel: Any, method: str, metadata: Metadata, first: bytes, wait_for_ready: bool
    ) -> None:
        try:
            self._core = core = import_module("grpc._cython.cygrpc")
            flags = core.InitialMetadataFlags
            waits = flags.wait_for_ready | flags.wait_for_ready_explicitly_set
            opening = (
                core.SendInitialMetadataOperation(metadata, waits if wait_for_ready else 0),
                core.ReceiveInitialMetadataOperation(0),
                core.SendMessageOperation(first, 0),
                core.ReceiveMessageOperation(0),
            )
            batches = (((core.ReceiveStatusOnClientOperation(0),), _STATUS), (opening, None))
            self._call = channel._channel.segregated_call(
                0, method.encode(), None, None, metadata, None, batches
            )
        except (ImportError, AttributeError, TypeError) as error:
            raise NoDirectCallError from error
        self._events_due = len(batches)
        self._status = (grpc.StatusCode.CANCELLED, "")

    def send(self, message: bytes | None) -> None:
        """Send a message, if there is one, and ask for the next in the same batch."""
        batch = [self._core.ReceiveMessageOperation(0)]
        if message is not None:
            batch.insert(0, self._core.SendMessageOperation(message, 0))
        self._events_due += self._call.operate(batch, None)

    def receive(self) -> bytes | None:
        """None once the stream has ended."""
        while self._events_due:
            due, self._events_due = self._events_due, 0  # an exception in the wait frees the call
            event = self._call.next_event()
            self._events_due, last = due - 1, event.batch_operations[-1]
            if event.tag != _STATUS:
                message: bytes | None = last.message()
                return message
            self._status = _CODES.get(last.code(), grpc.StatusCode.UNKNOWN), last.details() or ""
        return None

    def status(self) -> tuple[grpc.StatusCode, str]:
        """Take the events that are left. Until then the channel cannot be closed."""
        while self._events_due:
            self.receive()
        return self._status

    def cancel(self) -> None:
        self._call.cancel(self._core.StatusCode.cancelled, "the client left")
        self.status()
