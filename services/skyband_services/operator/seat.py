"""The operator's stream to the HAP-AC: it joins, answers, and joins again whenever that ends."""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from queue import SimpleQueue

import grpc
from grpc import StatusCode

from skyband.errors import InputError
from skyband.v1.auction_pb2 import Hello, JoinRequest
from skyband.v1.auction_pb2_grpc import AuctionServiceStub
from skyband_services.lifetime import BEAT_S, REPLACED, beat
from skyband_services.operator.player import Player
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.transport import MISDIRECTED
from skyband_services.waiting import Wait

log = logging.getLogger(__name__)

_REJOIN_S = 0.02
_REFUSED_S = 0.25


def keep_seat(
    channel: grpc.Channel, address: str, identity: Identity, hello: Hello, player: Player
) -> None:
    seated, wait = threading.Event(), Wait("its seat")
    threading.Thread(target=_beat_while, args=[seated], daemon=True).start()
    while True:
        try:
            for name in _attend(channel, identity, hello, player):
                wait.close()
                log.info("joined", extra={"operator": name})
                seated.set()
        except grpc.RpcError as error:
            code, details = error.code(), error.details() or ""
            if code == StatusCode.UNIMPLEMENTED:
                details = f"it is not a HAP-AC, so check the address ({details})"
            if code in MISDIRECTED:
                raise InputError(f"the HAP-AC at {address} refused: {details}") from None
            if code == StatusCode.ALREADY_EXISTS and not hello.stand_in_id:
                log.warning("leaving: %s", details)
                sys.exit(REPLACED)
            if seated.is_set():
                log.info("joining again after %s: %s", code.name, details)
            elif code == StatusCode.FAILED_PRECONDITION:
                wait.because(details)
                beat()  # a stand-in that keeps out is doing its job
            elif code != StatusCode.UNAVAILABLE:  # whose cause the watch on the HAP-AC tells
                wait.because(f"joining gave {code.name}: {details}")
        pause_s = _REJOIN_S if seated.is_set() else _REFUSED_S
        seated.clear()
        time.sleep(pause_s)


def _attend(
    channel: grpc.Channel, identity: Identity, hello: Hello, player: Player
) -> Iterator[str]:
    """Play on one stream until it ends. Yields the operator's name when it is welcomed."""
    outbox: SimpleQueue[JoinRequest | None] = SimpleQueue()
    outbox.put(JoinRequest(hello=hello))
    join = AuctionServiceStub(channel).Join  # type: ignore[no-untyped-call]
    stream = join(iter(outbox.get, None), metadata=identity.metadata, wait_for_ready=True)
    try:
        for message in stream:
            if message.HasField("welcome"):
                yield message.welcome.operator
            elif reply := player.answer(message):
                outbox.put(reply)
    finally:
        outbox.put(None)
        stream.cancel()


def _beat_while(seated: threading.Event) -> None:
    while seated.wait():
        beat()
        time.sleep(BEAT_S)
