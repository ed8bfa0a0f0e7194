"""The commands, and the one place where errors become messages."""

import os
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from skyband.errors import InputError, SkybandError
from skyband.version import __version__
from skyband_services.cli import commands

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in iter_modules(commands.__path__):
    _command = getattr(import_module(f"{commands.__name__}.{_module.name}"), _module.name)
    if isinstance(_command, typer.Typer):
        app.add_typer(_command, name=_module.name)
    else:
        app.command(_module.name)(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"skyband {__version__}")
        raise typer.Exit


@app.callback()
def _skyband(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """A testbed for sharing spectrum among mobile operators that serve drones.

    A scenario describes the operators, their stations and their drones. It is played in slots, each
    0.1 s of simulated time by default. Try `skyband run paper-1 --slots 10` for a table, or
    `skyband up` for the services and the dashboard.
    """


def main() -> None:
    # The matrices are small, and a pool of spinning threads would only take cores from our peers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # its lines are neither JSON nor for users
    try:
        app(prog_name="skyband")
    except SkybandError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
