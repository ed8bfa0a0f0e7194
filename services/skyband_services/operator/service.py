"""The operator's process: it keeps one stream to the HAP-AC open, whatever happens to it."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Collection, Mapping
from pathlib import Path
from queue import SimpleQueue

import grpc
from grpc import StatusCode

from skyband.engine.operator import IMPLEMENTATION
from skyband.errors import InputError
from skyband.plugins.catalog import short_name
from skyband.plugins.loader import Loader
from skyband.scenario.strategy import CODE_KEYS, StrategySettings
from skyband.section import validate_section
from skyband.v1.auction_pb2 import Hello, JoinRequest
from skyband.v1.auction_pb2_grpc import AuctionServiceStub
from skyband.warm_up import warm_up
from skyband_services.lifetime import BEAT_S, REPLACED, beat
from skyband_services.operator.player import Player
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.transport import dial

log = logging.getLogger(__name__)

_FATAL = (StatusCode.UNAUTHENTICATED, StatusCode.PERMISSION_DENIED, StatusCode.UNIMPLEMENTED)


def serve_operator(
    oracle: str,
    hap_ac: str,
    token_file: Path,
    tls_dir: Path | None,
    overrides: Mapping[str, str],
    allowed_code: Collection[str],
) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        # It keeps no state, and Numba's compiler would swallow a SystemExit.
        signal.signal(number, lambda *_: os._exit(0))
    loader = _load_code(overrides, allowed_code)
    identity = Identity.read(token_file, tls_dir)
    own = ", ".join(f"{key} {short_name(name)}" for key, name in overrides.items())
    hello = Hello(implementation=f"{IMPLEMENTATION} ({own})" if own else IMPLEMENTATION)
    seated = threading.Event()
    threading.Thread(target=_beat_while, args=[seated], daemon=True).start()
    with dial(oracle, identity.tls) as to_oracle, dial(hap_ac, identity.tls) as to_hap_ac:
        player = Player(to_oracle, identity, overrides, allowed_code, loader)
        while True:
            try:
                _attend(to_hap_ac, identity, hello, player, seated)
            except grpc.RpcError as error:
                if error.code() in _FATAL:
                    raise InputError(f"the HAP-AC at {hap_ac} refused: {error.details()}") from None
                if error.code() == StatusCode.ALREADY_EXISTS:
                    log.warning("leaving: %s", error.details())
                    sys.exit(REPLACED)
                log.info("joining again after %s: %s", error.code().name, error.details())
            time.sleep(0.02)


def _load_code(overrides: Mapping[str, str], allowed_code: Collection[str]) -> Loader:
    """Load all code now, so that a mistake shows at once and the first slot is not late."""
    loader = Loader()
    for reference in allowed_code:
        loader[reference]
    for key, name in overrides.items():
        if key not in CODE_KEYS:
            loader[getattr(validate_section(StrategySettings, {key: name}, "the command"), key)]
        elif name not in CODE_KEYS[key].builtin:
            loader[CODE_KEYS[key].reference(name)]
    warm_up()
    return loader


def _attend(
    hap_ac: grpc.Channel, identity: Identity, hello: Hello, player: Player, seated: threading.Event
) -> None:
    outbox: SimpleQueue[JoinRequest | None] = SimpleQueue()
    outbox.put(JoinRequest(hello=hello))
    join = AuctionServiceStub(hap_ac).Join  # type: ignore[no-untyped-call]
    stream = join(iter(outbox.get, None), metadata=identity.metadata, wait_for_ready=True)
    try:
        for message in stream:
            if message.HasField("welcome"):
                log.info("joined", extra={"operator": message.welcome.operator})
                seated.set()
            elif reply := player.answer(message):
                outbox.put(reply)
    finally:
        seated.clear()
        outbox.put(None)
        stream.cancel()


def _beat_while(seated: threading.Event) -> None:
    while seated.wait():
        beat()
        time.sleep(BEAT_S)
