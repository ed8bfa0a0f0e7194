"""The operator's process."""

import logging
import os
import secrets
import signal
from collections.abc import Collection, Mapping
from contextlib import closing
from pathlib import Path

from skyband.engine.operator import IMPLEMENTATION
from skyband.plugins.catalog import short_name
from skyband.plugins.loader import Loader
from skyband.scenario.strategy import CODE_KEYS, StrategySettings
from skyband.section import validate_section
from skyband.v1.auction_pb2 import Hello
from skyband.warm_up import warm_up
from skyband_services.operator.oracle_client import OracleClient
from skyband_services.operator.player import Player
from skyband_services.operator.seat import keep_seat
from skyband_services.rpc.transport import dial
from skyband_services.rpc.watch import HAP_AC, ORACLE, watching

log = logging.getLogger(__name__)


def serve_operator(
    oracle: str,
    hap_ac: str,
    token_file: Path,
    tls_dir: Path | None,
    overrides: Mapping[str, str],
    allowed_code: Collection[str],
    stand_in: bool = False,
) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        # It keeps no state, and Numba's compiler would swallow a SystemExit.
        signal.signal(number, lambda *_: os._exit(0))
    loader = _load_code(overrides, allowed_code)
    own = ", ".join(f"{key} {short_name(name)}" for key, name in overrides.items())
    hello = Hello(implementation=f"{IMPLEMENTATION} ({own})" if own else IMPLEMENTATION)
    if stand_in and not overrides:  # with an algorithm of the user's, it is the user's operator
        hello.stand_in_id = secrets.randbits(63) + 1
    with (
        watching({ORACLE: oracle, HAP_AC: hap_ac}, token_file, tls_dir) as identity,
        dial(oracle, identity.tls) as to_oracle,
        dial(hap_ac, identity.tls) as to_hap_ac,
        closing(OracleClient(to_oracle, identity, stream=True)) as client,
    ):
        log.info("loading its kernels; a first start compiles them, which can take a minute")
        warm_up()  # now, so that the first slot is not late
        player = Player(client, overrides, allowed_code, loader)
        keep_seat(to_hap_ac, hap_ac, identity, hello, player)


def _load_code(overrides: Mapping[str, str], allowed_code: Collection[str]) -> Loader:
    """Load all code now, so that a mistake shows at once."""
    loader = Loader()
    for reference in allowed_code:
        loader[reference]
    for key, name in overrides.items():
        if key not in CODE_KEYS:
            loader[getattr(validate_section(StrategySettings, {key: name}, "the command"), key)]
        elif name not in CODE_KEYS[key].builtin:
            loader[CODE_KEYS[key].reference(name)]
    return loader
