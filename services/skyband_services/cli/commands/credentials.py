"""`skyband credentials`."""

from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.commands.serve import split_names


def credentials(
    operators: Annotated[
        str, typer.Option(metavar="NAMES", help="The operators, with commas between.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Gets a folder for each service and each operator.")
    ],
    hosts: Annotated[
        list[str] | None,
        typer.Option(
            "--host",
            metavar="HOST",
            help="A name or IP address of the oracle or the HAP-AC, for clients that check the "
            "address which they dial. Ours need none. May be repeated.",
        ),
    ] = None,
) -> None:
    """Make all tokens and certificates ahead of time, for hosts that share no disk.

    Run it again on the same DIR to add operators or hosts. What was handed out stays valid.
    """
    from skyband.scenario.schema import check_operator_name
    from skyband_services.oracle.certificates import plain_host
    from skyband_services.oracle.prepared import HOME, prepare

    try:
        names = [check_operator_name(name) for name in split_names(operators)]
    except ValueError as error:
        raise InputError(f"--operators: {error}") from None
    if not names:
        raise InputError("--operators: name at least one, as in alpha,beta")
    for folder, outcome in prepare(out, names, [plain_host(host) for host in hosts or ()]).items():
        print(f"{outcome:8} {folder}")
    print(
        "\nGive each host its own folder, and no other. A renewed one must be handed out again.\n"
        f"Keep {out / HOME} to yourself: no service needs it, and it can make any credential."
    )
