"""`skyband serve ROLE`. Every flag can also be given as a SKYBAND_* variable."""

import socket
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from skyband import limits
from skyband.errors import InputError
from skyband_services.addresses import split_address
from skyband_services.cli.options import DEFAULT_DATA, DEFAULT_SCENARIO, SCENARIO_HELP, load

serve = typer.Typer(no_args_is_help=True, help="Run one service. `skyband up` starts all of them.")


class Level(StrEnum):
    debug = "debug"
    info = "info"
    warning = "warning"
    error = "error"


def _option(name: str, text: str, **more: Any) -> Any:
    variable = "SKYBAND_" + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", envvar=variable, help=text, **more)


def _address(name: str, text: str) -> Any:
    def check(address: str) -> str:
        split_address(address)
        return address

    return _option(name, text, metavar="HOST:PORT", callback=check)


ORACLE, HAP_AC = "127.0.0.1:50051", "127.0.0.1:50052"
_ISSUED = DEFAULT_DATA / "credentials"

Listen = Annotated[str, _address("listen", "Where it listens.")]
Oracle = Annotated[str, _address("oracle", "The oracle's address.")]
HapAc = Annotated[str, _address("hap-ac", "The HAP-AC's address.")]
Credentials = Annotated[
    Path, _option("credentials", "Its own folder, from the oracle or `skyband credentials`.")
]
UseTls = Annotated[bool, _option("tls", "Use mutual TLS for gRPC.")]
LogLevel = Annotated[Level, _option("log-level", "The least that is logged.")]
AllowCode = Annotated[
    list[str] | None,
    typer.Option(metavar="FILE.py:NAME", help="Code that a scenario may ask it to play."),
]


def _begin(service: str, level: Level) -> None:
    from skyband_services.lifetime import end_with_parent
    from skyband_services.logs import start_logging

    start_logging(service, level)
    end_with_parent()


def _anchored(references: list[str] | None) -> list[str]:
    from skyband.plugins.loader import anchor_code

    return [anchor_code(reference, Path()) for reference in references or ()]


def split_names(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(",") if name.strip()]


@serve.command()
def oracle(
    listen: Listen = ORACLE,
    data: Annotated[Path, _option("data", "The folder of the store.")] = DEFAULT_DATA,
    scenario: Annotated[str, _option("scenario", f"{SCENARIO_HELP} {DEFAULT_SCENARIO}")] = "",
    assignments: Annotated[
        list[str] | None, _option("set", "Override a dotted key.", metavar="KEY=VALUE")
    ] = None,
    idle: Annotated[bool, _option("idle", "Start no run: wait for one to be posted.")] = False,
    credentials: Annotated[
        Path | None,
        _option(
            "credentials",
            "Where it writes everyone's, or its own folder from `skyband credentials`. "
            "[default: DATA/credentials]",
        ),
    ] = None,
    seats: Annotated[
        str,
        _option(
            "seats",
            "Operators, with commas between. The Nth one's credentials go to CREDENTIALS/seats/N.",
        ),
    ] = "",
    max_store_gb: Annotated[
        float, _option("max-store-gb", "A store of this size pauses the run.", min=0, max=4000)
    ] = limits.STORE_GB,
    launch: Annotated[str, _option("launch", "Names this launch.", hidden=True)] = "",
    tls: UseTls = False,
    log_level: LogLevel = Level.info,
) -> None:
    """The channel oracle: it owns the world, scores the plans and records the slots."""
    _begin("oracle", log_level)
    from skyband.scenario.schema import check_operator_name
    from skyband_services.oracle.launch import Launch
    from skyband_services.oracle.service import serve_oracle

    issued = credentials or data / "credentials"
    try:
        seated = {
            check_operator_name(name): issued / "seats" / str(number)
            for number, name in enumerate(split_names(seats), 1)
        }
    except ValueError as error:
        raise InputError(f"--seats: {error}") from None
    # A container keeps its host name when it is restarted, and gets a new one when it is made anew.
    launch_id = launch or socket.gethostname()
    first = Launch(launch_id, load(scenario, assignments), named=bool(scenario or assignments))
    serve_oracle(listen, data, issued, seated, tls, max_store_gb, None if idle else first)


@serve.command("hap-ac")
def hap_ac(
    listen: Listen = HAP_AC,
    oracle: Oracle = ORACLE,
    credentials: Credentials = _ISSUED / "hap-ac",
    join_wait_s: Annotated[
        float, _option("join-wait-s", "How long a run waits for operators to start.", min=0)
    ] = 60.0,
    keep_seat_s: Annotated[
        float,
        _option("keep-seat-s", "How long a stand-in stays out after an operator leaves.", min=0),
    ] = 30.0,
    without: Annotated[
        str, _option("without", "Operators that it need not wait for, with commas between.")
    ] = "",
    allow_code: AllowCode = None,
    tls: UseTls = False,
    log_level: LogLevel = Level.info,
) -> None:
    """The auction controller: it paces the slots and runs the price loop."""
    _begin("hap-ac", log_level)
    from skyband_services.hap_ac.service import serve_hap_ac

    absent, allowed = split_names(without), _anchored(allow_code)
    serve_hap_ac(listen, oracle, credentials, tls, join_wait_s, keep_seat_s, absent, allowed)


@serve.command()
def operator(
    oracle: Oracle = ORACLE,
    hap_ac: HapAc = HAP_AC,
    name: Annotated[
        str, _option("operator", "Its name, which finds its token unless --token-file is given.")
    ] = "",
    token_file: Annotated[Path | None, _option("token-file", "The file of its token.")] = None,
    tls_dir: Annotated[
        Path | None, _option("tls-dir", "For mutual TLS: the folder of its certificates.")
    ] = None,
    strategy: Annotated[
        str, _option("strategy", "Play this, whatever the scenario says: a name or FILE.py:NAME.")
    ] = "",
    bidding: Annotated[
        str, _option("bidding", "Bid so, whatever the scenario says: a name or FILE.py:NAME.")
    ] = "",
    placement: Annotated[
        str, _option("placement", "Fly so, whatever the scenario says: a name or FILE.py:NAME.")
    ] = "",
    policy: Annotated[
        str, _option("policy", "Play this trained agent, whatever the scenario says: FILE.onnx.")
    ] = "",
    observation: Annotated[
        str, _option("observation", "What the agent observes with, if your own: FILE.py:NAME.")
    ] = "",
    allow_code: AllowCode = None,
    stand_in: Annotated[
        bool,
        _option(
            "stand-in",
            "Play only while no other operator has the seat. Ignored with an algorithm of its own.",
        ),
    ] = False,
    log_level: LogLevel = Level.info,
) -> None:
    """An operator: it plans its licensed band and bids for the shared one."""
    _begin(f"operator {name}".strip(), log_level)
    if token_file is None and not name:
        raise InputError("give --token-file, or the operator's name as --operator")
    from skyband.plugins.loader import anchor_code
    from skyband_services.operator.service import serve_operator
    from skyband_services.rpc.credentials import TOKEN, operator_folder

    given = {"strategy": strategy, "bidding": bidding, "placement": placement}
    given |= {"policy": policy, "observation": observation}
    overrides = {key: anchor_code(value, Path()) for key, value in given.items() if value}
    token_file = token_file or operator_folder(_ISSUED, name) / TOKEN
    serve_operator(oracle, hap_ac, token_file, tls_dir, overrides, _anchored(allow_code), stand_in)


@serve.command()
def gateway(
    listen: Listen = "127.0.0.1:8000",
    oracle: Oracle = ORACLE,
    hap_ac: HapAc = HAP_AC,
    credentials: Credentials = _ISSUED / "gateway",
    published_on: Annotated[
        str,
        _option(
            "published-on",
            "In a container: the host's address that its port is published on. "
            "Unless that, or else --listen, is a loopback address, users need the API token.",
        ),
    ] = "",
    tls: UseTls = False,
    log_level: LogLevel = Level.info,
) -> None:
    """The gateway: the REST API, live events and the dashboard."""
    _begin("gateway", log_level)
    from skyband_services.gateway.service import serve_gateway

    serve_gateway(listen, oracle, hap_ac, credentials, tls, published_on)
