"""`skyband up`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import InputError, suggest
from skyband_services.addresses import is_loopback
from skyband_services.cli.options import (
    DATA_ROOT,
    DEFAULT_PORT,
    GrpcHostOption,
    GrpcPortOption,
    OptionalScenarioArgument,
    SetOption,
    TlsOption,
    load,
)


def up(
    scenario: OptionalScenarioArgument = "",
    port: Annotated[
        int,
        typer.Option(
            "--port",
            min=0,
            max=65535,
            metavar="PORT",
            help="The port of the dashboard and the REST API. With 0 it takes any free one.",
        ),
    ] = DEFAULT_PORT,
    data: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            envvar="SKYBAND_DATA",
            help="The folder in which runs are kept. [default: .skyband/PORT]",
        ),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OPERATOR",
            help="Do not start this operator, so that a program of your own can take its "
            "place. May be repeated.",
        ),
    ] = None,
    assignments: SetOption = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="The address of the dashboard and the REST API. If other hosts can reach "
            "it, every user needs the API's token.",
        ),
    ] = "127.0.0.1",
    grpc_host: GrpcHostOption = "127.0.0.1",
    grpc_port: GrpcPortOption = 0,
    tls: TlsOption = False,
) -> None:
    """Start the testbed on this machine, until Ctrl-C.

    It starts a process for each operator, for the channel oracle, which simulates the radio channel
    and records the run, for the auction controller on the high-altitude platform (HAP-AC), and for
    the gateway, which serves the dashboard and the REST API. It restarts any that dies.
    """
    from skyband_services.local.foreground import keep_up
    from skyband_services.local.layout import Layout, reserved_port

    loaded = load(scenario, assignments)
    for name in without or ():
        if name not in loaded.operators:
            raise InputError(f"--without: no operator {name!r}; {suggest(name, loaded.operators)}")
    with ExitStack() as stack:
        port = stack.enter_context(reserved_port(host, port))
        oracle_port = stack.enter_context(reserved_port(grpc_host, grpc_port))
        hap_ac_port = stack.enter_context(reserved_port(grpc_host, grpc_port and grpc_port + 1))
        tls = tls or not is_loopback(grpc_host)
        data = data or DATA_ROOT / str(port)
        layout = Layout(data, host, port, grpc_host, oracle_port, hap_ac_port, tls)
        keep_up(layout, loaded, named=bool(scenario or assignments), without=without or ())
