"""What `skyband up` does and says, from the start to Ctrl-C."""

import math
import shlex
import signal
import sys
import time
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from skyband.errors import SkybandError
from skyband.scenario.schema import Scenario
from skyband_services.addresses import is_loopback
from skyband_services.local.children import BAD_INPUT
from skyband_services.local.layout import Layout
from skyband_services.local.testbed import StartError, Testbed
from skyband_services.rest_client import Gateway

_TICK_S = 0.05
_FOLLOW_S = 0.5
_SLOW_S = 10.0
_PATIENCE_S = 180.0  # after this, the URL is printed even if no slot has been played
_STILL_STARTING = "Still starting. A first start compiles the kernels, which can take a minute."


def keep_up(layout: Layout, scenario: Scenario, named: bool, without: Collection[str]) -> None:
    """Run the testbed until a signal ends it. No process is started for operators `without`."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda number, _: signals.append(number))
    testbed = Testbed(layout, scenario, without)
    print("Starting the services...", file=sys.stderr)
    impatient_at, follow_at = time.monotonic() + _PATIENCE_S, 0.0
    excuse_at = time.monotonic() + _SLOW_S
    with testbed.running(scenario if named else None):
        while not signals:
            try:
                testbed.revive()
            except StartError:
                sys.exit(BAD_INPUT)
            if time.monotonic() > follow_at and (operators := testbed.follow_run()) is not None:
                follow_at = time.monotonic() + _FOLLOW_S * testbed.started
                ours = [each for each in operators if each["name"] not in without]
                if not testbed.started and (run := _playing(layout, ours, impatient_at)):
                    testbed.started = True
                    print(_banner(layout, run, without), flush=True)
            if not testbed.started and time.monotonic() > excuse_at:
                excuse_at = math.inf
                print(_STILL_STARTING, file=sys.stderr)
            time.sleep(_TICK_S)


def _playing(
    layout: Layout, ours: list[dict[str, Any]], impatient_at: float
) -> dict[str, Any] | None:
    """The current run, once our operators have joined and there is a slot to ask for."""
    impatient = time.monotonic() > impatient_at
    with suppress(SkybandError):
        if impatient or all(operator["connected"] for operator in ours):
            runs = Gateway(layout.url, layout.api_token_file).json("/v1/runs")["runs"]
            run: dict[str, Any] | None = next(
                (run for run in runs if run["state"] == "running"), runs[0] if runs else None
            )
            if not run:
                return {"state": None}
            if impatient or not ours or run["slots_recorded"] or run["state"] != "running":
                return run
    return None


def _banner(layout: Layout, run: dict[str, Any], without: Collection[str]) -> str:
    token = f'-H "Authorization: Bearer $(cat {shlex.quote(str(layout.api_token_file))})" '
    lines = [
        f"Skyband is up at {layout.url}",
        "",
        f"  curl {'' if is_loopback(layout.host) else token}{layout.url}/v1/allocations",
        "",
        f"The dashboard is at / and the API's reference at /docs. Runs are kept in {layout.data}.",
    ]
    if run["state"]:
        lines.append(
            f"Run {run['id']} ({run['name'] or 'unnamed'}) is {run['state']}, "
            f"with {run['slots_recorded']} of {run['slots']} slots played."
        )
    for name in without:
        lines += ["", f"To attach your own operator as {name}, start it with these variables:", ""]
        variables = layout.operator_variables(name).items()
        lines += [f"  export {key}={shlex.quote(value)}" for key, value in variables]
        lines += ["", "`skyband serve operator` starts ours in its place."]
    return "\n".join([*lines, "", "Press Ctrl-C to stop."])
