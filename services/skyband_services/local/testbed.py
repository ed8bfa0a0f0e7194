"""Keeping the four kinds of service running, with an operator for each that the run names."""

import secrets
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson

from skyband.errors import SkybandError
from skyband.phrases import how_it_ended
from skyband.scenario.code import MECHANISM_KEY, code_references
from skyband.scenario.schema import Scenario
from skyband_services.lifetime import REPLACED
from skyband_services.local.children import BAD_INPUT, Child, stop
from skyband_services.local.layout import Layout
from skyband_services.rest_client import Gateway


class StartError(Exception):
    """A service would not start, and has said why."""


class Testbed:
    """The processes of `skyband up`. Until it has `started`, a refused setting ends them all."""

    def __init__(self, layout: Layout, scenario: Scenario, without: Collection[str]) -> None:
        self._layout, self._without = layout, without
        self._own = list(scenario.operators)
        code = dict(code_references(scenario))
        self._mechanism = [code.pop(MECHANISM_KEY)] if MECHANISM_KEY in code else []
        self._code = sorted(set(code.values()))
        self._services: dict[str, Child] = {}
        self._operators: dict[str, Child] = {}
        self.started = False

    @contextmanager
    def running(self, scenario: Scenario | None) -> Iterator[None]:
        """With no scenario, the oracle chooses."""
        layout = self._layout
        with TemporaryDirectory(prefix="skyband-") as folder:
            launch = [f"--launch={secrets.token_hex(8)}"]
            if scenario:
                (file := Path(folder, "scenario.json")).write_bytes(
                    orjson.dumps(scenario.to_dict())
                )
                launch.append(f"--scenario={file}")
            try:
                self._keep_operators(self._own)  # first, since they take longest to start
                self._services["oracle"] = Child(layout.oracle(*launch))
                self._services["hap-ac"] = Child(layout.hap_ac(self._without, self._mechanism))
                self._services["gateway"] = Child(layout.gateway())
                yield
            finally:
                # The HAP-AC goes first, or it would record slots with the operators gone.
                stop(child for role, child in self._services.items() if role == "hap-ac")
                stop([*self._services.values(), *self._operators.values()])

    def revive(self) -> None:
        """Restart each process that has died, and say so."""
        operators = {f"operator {name}": child for name, child in self._operators.items()}
        for title, child in (self._services | operators).items():
            code = child.revive()
            if code == BAD_INPUT and not self.started:
                raise StartError
            if code is not None and code != REPLACED:
                print(f"{title} {how_it_ended(code)}; restarting it", file=sys.stderr)

    def follow_run(self) -> list[dict[str, Any]] | None:
        """Start the operators that the current run needs, and return the gateway's list of them."""
        with suppress(SkybandError):
            gateway = Gateway(self._layout.url, self._layout.api_token_file, timeout_s=1)
            listed = [each for each in gateway.json("/v1/operators")["operators"] if each["in_run"]]
            # One that has joined by other means keeps its seat.
            self._keep_operators(
                [e["name"] for e in listed if not e["connected"] or e["name"] in self._operators]
            )
            return listed
        return None

    def _keep_operators(self, names: Collection[str]) -> None:
        """Have these running beside the first scenario's, and stop any other."""
        wanted = [name for name in [*self._own, *names] if name not in self._without]
        stop([self._operators.pop(name) for name in list(self._operators) if name not in wanted])
        for name in wanted:
            if name not in self._operators:
                self._operators[name] = Child(self._layout.operator(name, self._code))
