"""`skyband conformance`."""

from shutil import which
from typing import Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.options import GrpcHostOption, GrpcPortOption, TlsOption


def conformance(
    command: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="-- COMMAND",
            help="The command that starts your operator. With none, it waits for one that "
            "you start yourself.",
        ),
    ] = None,
    cases: Annotated[
        list[str] | None,
        typer.Option("--case", metavar="NAME", help="Play only this test case. May be repeated."),
    ] = None,
    timeout_s: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", help="How long the operator may take for a slot, or to join again."
        ),
    ] = 30.0,
    grpc_host: GrpcHostOption = "127.0.0.1",
    grpc_port: GrpcPortOption = 0,
    tls: TlsOption = False,
) -> None:
    """Check that an operator of your own follows the protocol.

    It starts a real channel oracle and auction controller (HAP-AC), and takes the operator through
    test cases, such as an ordinary run, a restart and a missed deadline. For each case that fails,
    it names the rule that was broken.
    """
    if not 1 <= timeout_s <= 3000:
        raise InputError(f"--timeout-s should be from 1 to 3000, but got {timeout_s:g}")
    if command and not which(command[0]):
        raise InputError(f"cannot start {command[0]!r}: there is no such program")
    from skyband_services.conformance.kit import check_operator

    code = check_operator(command or (), cases or (), timeout_s, grpc_host, grpc_port, tls)
    raise typer.Exit(code)
