"""The operator's stream to the HAP-AC: it joins, answers, and joins again whenever that ends."""

import logging
import sys
import threading
import time

import grpc
from grpc import StatusCode

from skyband.errors import InputError
from skyband.v1.auction_pb2 import Hello, JoinRequest, JoinResponse
from skyband_services.lifetime import BEAT_S, REPLACED, beat
from skyband_services.operator.player import Player
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.lockstep import StreamError, converse
from skyband_services.rpc.transport import MISDIRECTED
from skyband_services.waiting import Wait

log = logging.getLogger(__name__)

_JOIN = "/skyband.v1.AuctionService/Join"
_REJOIN_S = 0.02
_REFUSED_S = 0.25


def keep_seat(
    channel: grpc.Channel, address: str, identity: Identity, hello: Hello, player: Player
) -> None:
    seated, wait = threading.Event(), Wait("its seat")
    threading.Thread(target=_beat_while, args=[seated], daemon=True).start()
    greeting = JoinRequest(hello=hello).SerializeToString()

    def answer(data: bytes) -> bytes | None:
        message = JoinResponse.FromString(data)
        if message.HasField("welcome"):
            wait.close()
            log.info("joined", extra={"operator": message.welcome.operator})
            seated.set()
        reply = player.answer(message)
        return None if reply is None else reply.SerializeToString()

    while True:
        try:
            converse(channel, _JOIN, identity.metadata, greeting, answer)
        except StreamError as error:
            code, details = error.code(), error.details()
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


def _beat_while(seated: threading.Event) -> None:
    while seated.wait():
        beat()
        time.sleep(BEAT_S)
