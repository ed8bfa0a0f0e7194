"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from skyband.scenario.schema import Scenario

SCENARIO_HELP = "A built-in scenario, such as paper-1 or hotspots, or a YAML or JSON file."
DEFAULT_SCENARIO = "[default: paper-1, for 6,000 slots]"

DEFAULT_PORT = 8000
DATA_ROOT = Path(".skyband")
DEFAULT_DATA = DATA_ROOT / str(DEFAULT_PORT)

ScenarioArgument = Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)]
OptionalScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help=f"{SCENARIO_HELP} {DEFAULT_SCENARIO}")
]
SeedOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="The seed of every random draw, such as positions, shadowing and fading.",
        show_default="the scenario's",
    ),
]
WarmUpOption = Annotated[
    int,
    typer.Option(
        metavar="N",
        help="Play this many slots first and leave them out of the results, so that "
        "queues and moving stations can settle.",
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change one of the scenario's keys, as in auction.band_mhz=40. May be repeated.",
    ),
]
RunArgument = Annotated[
    int | None,
    typer.Argument(metavar="RUN", min=1, help="The run's number. [default: the newest]"),
]
DataOption = Annotated[
    Path,
    typer.Option(
        "--data",
        metavar="DIR",
        envvar="SKYBAND_DATA",
        help="The folder in which the testbed keeps its runs.",
    ),
]
TokenOption = Annotated[
    Path | None,
    typer.Option(
        "--token-file",
        metavar="FILE",
        help="The file with the REST API's token, DATA/credentials/gateway/api-token. A "
        "testbed asks for it if other hosts can reach it.",
    ),
]
GrpcHostOption = Annotated[
    str,
    typer.Option(
        metavar="ADDRESS",
        help="The address at which operators reach the channel oracle and the auction "
        "controller (HAP-AC). One that other hosts can reach turns on --tls.",
    ),
]
GrpcPortOption = Annotated[
    int,
    typer.Option(
        min=0,
        max=65534,
        metavar="PORT",
        help="The channel oracle's port. The auction controller takes the next one. With "
        "0, each takes any free port.",
    ),
]
TlsOption = Annotated[
    bool,
    typer.Option(
        "--tls",
        help="Encrypt the calls among the services and operators, with a certificate on "
        "each side (mutual TLS).",
    ),
]


def parse_overrides(assignments: list[str] | None, **shortcuts: Any) -> dict[str, Any]:
    """The keys of `--set`, and then each flag such as `--seed` that was given."""
    from skyband.scenario.overrides import parse_assignments

    given = {key: value for key, value in shortcuts.items() if value is not None}
    return parse_assignments(assignments or []) | given


def load(source: str, assignments: list[str] | None, **shortcuts: Any) -> "Scenario":
    """A scenario with the command line's overrides.

    With none named it is ten minutes of paper-1: long enough to explore in real time.
    """
    from skyband.scenario.load import load_scenario

    overrides = parse_overrides(assignments, **shortcuts)
    return load_scenario(source or "paper-1", overrides if source else {"slots": 6000} | overrides)
