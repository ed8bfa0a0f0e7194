"""The text of each file, from the templates beside this one."""

import json
import re
import unicodedata
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from skyband.scenario.schema import Scenario
from skyband.scenario.strategy import StrategySettings
from skyband_services.compose.own_code import OwnCode

MARK = "# Written by `skyband compose`."
COMPOSE = "docker-compose.yml"
TLS_OVERLAY = "deploy/compose.tls.yml"
SCENARIO = "deploy/compose.scenario.json"

_HEADER = f"{MARK} Skyband's docs/containers.md lists the variables."
_OPERATOR = """\
{service}:
  <<: *operator
  image: ${{SKYBAND_{variable}_IMAGE:-skyband}}
  environment: {{<<: *operator-variables, SKYBAND_OPERATOR: {name}}}
"""
_BUILD = """\
pull_policy: build
build:
  context: {context}
  dockerfile: deploy/Dockerfile
  network: ${{SKYBAND_BUILD_NETWORK:-default}}
  args:
    BASE_IMAGE: ${{SKYBAND_BASE_IMAGE:-python:3.11-slim}}
    EXTRAS: ${{SKYBAND_EXTRAS:-{extras}}}
    PIP_INDEX_URL: ${{SKYBAND_PIP_INDEX:-}}
"""


def compose_files(scenario: Scenario, named: bool, context: str | None) -> dict[str, str]:
    """Each file by its path. `context` leads to the source; without it, nothing is built.

    Unless the scenario is `named`, the oracle takes one from SKYBAND_SCENARIO.
    """
    services = service_names(scenario.operators)
    code = OwnCode(scenario)
    seats = [
        f"- {service}-credentials:/credentials/seats/{number}"
        for number, service in enumerate(services.values(), 1)
    ]
    files, variables = {}, "SKYBAND_SCENARIO:"
    if named:
        files[SCENARIO] = json.dumps(code.scenario) + "\n"
        # A new name for new contents makes Compose start the oracle anew.
        inside = f"/scenario-{sha256(files[SCENARIO].encode()).hexdigest()[:8]}.json"
        variables = f"SKYBAND_SCENARIO: {inside}"
        seats += [f"- {_quoted(each)}" for each in [f"./{SCENARIO}:{inside}:ro", *code.mounts()]]
    mechanism, hap_ac = [scenario.auction.mechanism], "skyband serve hap-ac --listen 0.0.0.0:50052"
    allowed = code.allowing(mechanism)
    operators = [
        _operator(name, service, scenario.operator(name), code)
        for name, service in services.items()
    ]
    files[COMPOSE] = _fill(
        "testbed",
        build=_BUILD.format(context=_quoted(context), extras=extras_of(scenario))
        if context
        else "",
        scenario=variables,
        seats=_quoted(",".join(services)),
        oracle_volumes="\n".join(seats),
        services=_quoted(["oracle", *services.values()]),
        operators="\n".join(operators),
        hap_ac_command=_quoted([*hap_ac.split(), *allowed]) if allowed else hap_ac,
        hap_ac_volumes=_quoted(["hap-ac-credentials:/run/skyband:ro", *code.mounts(mechanism)]),
        volumes="\n".join(f"{service}-credentials:" for service in services.values()),
    )
    secured = "{}:\n  environment: {{SKYBAND_TLS_DIR: /run/skyband}}\n"
    files[TLS_OVERLAY] = _fill("tls", operators="".join(map(secured.format, services.values())))
    return files


def service_names(operators: Iterable[str]) -> dict[str, str]:
    """A name for each operator's container that is a host name, and that YAML reads as text."""
    taken = {"oracle", "hap-ac", "gateway", "true", "false", "yes", "no", "on", "off", "null"}
    names = {}
    for number, name in enumerate(operators, 1):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        service = re.sub("[^a-z0-9]+", "-", plain.lower()).strip("-")
        if service in taken or not re.fullmatch(r"(?!operator-\d+$)[a-z].+", service):
            service = f"operator-{number}"
        taken.add(service)
        names[name] = service
    return names


def extras_of(scenario: Scenario) -> str:
    """Those that its image needs, with commas between."""
    seats = [scenario.defaults, *scenario.resolved_operators().values()]
    needs = {
        "cvxpy": any(own.power_solver == "cvxpy" for own in seats[1:]),
        "policy": any(own.policy for own in seats),  # the oracle loads all that is named
    }
    return ",".join(extra for extra, needed in needs.items() if needed)


def _operator(name: str, service: str, own: StrategySettings, code: OwnCode) -> str:
    played = own.named_code().values()
    variable = service.upper().replace("-", "_")
    text = _OPERATOR.format(service=service, variable=variable, name=_quoted(name))
    if allowed := code.allowing(played):
        text += f"  command: {_quoted(['skyband', 'serve', 'operator', *allowed])}\n"
    mounts = [f"{service}-credentials:/run/skyband:ro", *code.mounts(played)]
    return f"{text}  volumes: {_quoted(mounts)}\n"


def _quoted(value: object) -> str:
    """JSON is YAML too, and Compose reads $$ as a plain $."""
    return json.dumps(value, ensure_ascii=False).replace("$", "$$")


def _fill(template: str, **parts: str) -> str:
    """Put each part at its @name. One that has a line to itself takes that line's indent."""
    parts["header"] = _HEADER

    def part(found: re.Match[str]) -> str:
        if found["inline"]:
            return parts[found["inline"]]
        lines = parts[found["block"]].splitlines()
        return "".join(f"{found['indent']}{line}".rstrip() + "\n" for line in lines)

    text = Path(__file__).with_name(f"{template}.template").read_text()
    return re.sub(r"(?m)^(?P<indent> *)@(?P<block>\w+)\n|@(?P<inline>\w+)", part, text)
