"""`skyband start`."""

import sys
from contextlib import suppress
from typing import Annotated

import typer

from skyband.errors import SkybandError
from skyband_services.cli.options import (
    DEFAULT_PORT,
    ScenarioArgument,
    SetOption,
    TokenOption,
    load,
)


def start(
    scenario: ScenarioArgument,
    url: Annotated[
        str,
        typer.Option("--url", metavar="URL", help="The testbed's URL, as `skyband up` prints it."),
    ] = f"http://127.0.0.1:{DEFAULT_PORT}",
    paused: Annotated[
        bool,
        typer.Option(
            "--paused",
            help="Play no slot until the run is stepped or resumed, in the dashboard or over REST.",
        ),
    ] = False,
    assignments: SetOption = None,
    token_file: TokenOption = None,
) -> None:
    """Start a new run on a testbed that is up.

    Data files that the scenario names, such as flight logs, are read here and sent along.
    """
    import orjson

    from skyband.scenario.load import check_sendable
    from skyband_services.rest_client import Gateway

    gateway = Gateway(url, token_file)
    body = orjson.dumps(load(scenario, assignments).to_dict())
    check_sendable(body)
    run = gateway.json(f"/v1/runs?paused={paused}", body)
    print(f"Run {run['id']} is {run['state']}: {gateway.url}/v1/runs/{run['id']}")
    with suppress(SkybandError):  # the run has started, even if the HAP-AC is away just now
        operators = gateway.json("/v1/operators")["operators"]
        if missing := [each["name"] for each in operators if not each["connected"]]:
            print(
                f"Not connected yet: {', '.join(missing)}. `skyband up` starts those not in its "
                "--without; for containers, `skyband compose` writes a file that has them",
                file=sys.stderr,
            )
