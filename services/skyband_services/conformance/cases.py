"""The cases, as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from signal import SIGINT, SIGTERM
from typing import Any

from grpc import StatusCode

from skyband.errors import InputError, suggest
from skyband.plugins.catalog import MECHANISMS
from skyband.v1.oracle_pb2 import GetChannelRequest, SubmitPlanRequest
from skyband_services.conformance import joining, leaving
from skyband_services.conformance.examiner import Step
from skyband_services.conformance.rewrites import LaterVersion, ManyPrices
from skyband_services.conformance.runs import ONE_SLOT, SEAT, Run, Upset
from skyband_services.conformance.setbacks import EndedStream, RefusedCall, SilentOracle


class Need(StrEnum):
    COMMAND = "a command after --"
    TLS = "--tls"


@dataclass(frozen=True)
class Case:
    """A case finds the operator seated, unless it `starts` the operator in a way of its own."""

    about: str
    steps: Sequence[Step]
    needs: Sequence[Need] = ()
    starts: bool = False

    def lacks(self, given: Sequence[Need]) -> str:
        return " and ".join(need for need in self.needs if need not in given)


def _starting(about: str, *steps: Step, needs: Sequence[Need] = ()) -> Case:
    return Case(about, steps, [Need.COMMAND, *needs], starts=True)


def _own(**settings: Any) -> dict[str, Any]:
    return {f"operators.{SEAT}.{key}": value for key, value in settings.items()}


def _change(slot: int, action: str, drone: str) -> dict[str, Any]:
    return {"slot": slot, "operator": SEAT, "action": action, "drone": drone}


_ONE_POINT = {"x_m": [300, 300], "y_m": [0, 0], "z_m": [120, 120]}
_COMING_AND_GOING = [
    _change(1, "remove", "drone-0"),
    _change(2, "add", "guest-0"),
    _change(2, "add", "guest-1"),
]
_DEAF = {"model": "table", "steps": [[200, 1]]}
_FLOOD = {"model": "poisson", "bytes": 10**9, "period_s": 0.1, "deadline_s": 0.1001}
_OUTBIDDING = {"operators.alpha.value": 1000, "operators.alpha.required_mbps": 100}
_REFUSALS = [
    partial(RefusedCall, GetChannelRequest, StatusCode.FAILED_PRECONDITION),
    partial(RefusedCall, GetChannelRequest, StatusCode.RESOURCE_EXHAUSTED),
    partial(RefusedCall, GetChannelRequest, StatusCode.PERMISSION_DENIED),
    partial(RefusedCall, SubmitPlanRequest, StatusCode.INVALID_ARGUMENT),
    partial(RefusedCall, SubmitPlanRequest, StatusCode.DATA_LOSS),
]
_ENDINGS = [
    partial(EndedStream, "prices", StatusCode.INVALID_ARGUMENT),
    partial(EndedStream, "award", StatusCode.RESOURCE_EXHAUSTED),
    partial(EndedStream, "slot_opened", StatusCode.OK),
]

ORDINARY = "ordinary"
ORDINARY_RUN = Run({"slots": 10}, builtin="paper-1")
CASES = {
    ORDINARY: Case("Ten slots of paper-1.", [ORDINARY_RUN]),
    "hello": Case("Its Hello has sequence 0, and its Join has no deadline.", [joining.hello]),
    "mechanisms": Case(
        "Each mechanism. Some ask at the ceiling, and `none` awards without asking.",
        [Run(ONE_SLOT | {"auction.mechanism": name}) for name in MECHANISMS.builtin],
    ),
    "many-prices": Case(
        "Rounds of 4,096 prices in no order, with repeats.",
        [Run(ONE_SLOT, rewrite=ManyPrices)],
    ),
    "proxy": Case(
        "It is asked to bid by proxy. A curve, if it sends one, agrees with 4,096 of its bids.",
        [Run(ONE_SLOT | _own(proxy=True), rewrite=ManyPrices)],
    ),
    "no-drones": Case("It has no drones.", [Run(_own(drones=0))]),
    "no-uav-stations": Case("It has only a macro station.", [Run(_own(uav_stations=0))]),
    "no-demand": Case(
        "No drone asks for any rate, and the band is given away.",
        [Run({"defaults.required_mbps": 0})],
    ),
    "ties": Case(
        "All drones have one price, and the award meets only some of them.",
        [Run({"volume": _ONE_POINT, "channel.fading": "none"})],
    ),
    "zero-award": Case(
        "A rival outbids it, and then there is no band to sell.",
        [Run(_OUTBIDDING), Run({"auction.band_mhz": 0})],
    ),
    "second-award": Case(
        "A rival is dropped after the award, so the sale starts again.",
        [Run(upset=Upset.DROP_RIVAL)],
    ),
    "large-network": Case(
        "10,000 drones and 30 stations: a channel over gRPC's usual limit of 4 MiB.",
        [Run(ONE_SLOT | _own(drones=10_000, uav_stations=29, required_mbps=0.1))],
    ),
    "changing-drones": Case(
        "Drones leave and arrive during a run.",
        [Run({"slots": 3, "changes": _COMING_AND_GOING})],
    ),
    "real-limits": Case(
        "hotspots: queues that may be empty, a link curve, old reports and stations that fly.",
        [Run({"slots": 4} | _own(strategy="algorithm1", placement="hover"), builtin="hotspots")],
    ),
    "dead-links": Case(
        "Under the link curve no link carries anything, and requests reach 10^6 Mbit/s.",
        [Run({"slots": 3, "link": _DEAF} | _own(traffic=_FLOOD))],
    ),
    "back-to-back": Case(
        "Three runs of one slot, each with another network.",
        [
            Run(ONE_SLOT),
            Run(ONE_SLOT | _own(drones=7, uav_stations=2, licensed_mhz=5)),
            Run(ONE_SLOT | _own(macro_stations=[], uav_dbm_per_mhz=10)),
        ],
    ),
    "cancelled-slot": Case(
        "A slot is cut short at each of its steps, and opened again with a new ticket.",
        [
            Run(upset=Upset.CANCEL_SLOT, at=kind)
            for kind in ("slot_opened", "award", "plan_submitted")
        ],
    ),
    "hap-ac-restart": Case(
        "The HAP-AC is killed during an auction, and started again.",
        [Run(upset=Upset.RESTART_HAP_AC, at="bids")],
    ),
    "oracle-restart": Case(
        "The oracle is killed before a plan is submitted, and started again.",
        [Run(upset=Upset.RESTART_ORACLE, at="award")],
    ),
    "unknown-fields": Case(
        "A later v1: new fields, a new setting, a new mechanism and a new kind of message.",
        [Run(rewrite=LaterVersion)],
    ),
    "refused-calls": Case(
        "The oracle refuses a slot's calls, with five statuses in turn.",
        [*(Run(ONE_SLOT, rewrite=each) for each in _REFUSALS), Run(ONE_SLOT)],
    ),
    "ended-stream": Case(
        "Its stream ends in a slot: twice with an error, and once with none.",
        [*(Run(ONE_SLOT, rewrite=each) for each in _ENDINGS), Run(ONE_SLOT)],
    ),
    "out-of-time": Case(
        "The oracle never answers, and the stream ends with DEADLINE_EXCEEDED.",
        [Run(ONE_SLOT, rewrite=SilentOracle), Run(ONE_SLOT)],
    ),
    "taken-seat": Case("Another process joins with its token.", [leaving.taken_seat]),
    "refused-token": _starting(
        "Its token is from another testbed, and then not an operator's.",
        leaving.foreign_token,
        leaving.gateways_token,
    ),
    "wrong-address": _starting("SKYBAND_HAP_AC is the oracle's address.", leaving.wrong_address),
    "bad-variable": _starting("SKYBAND_HAP_AC is not HOST:PORT.", leaving.bad_variable),
    "late-start": _starting(
        "It starts before its credentials are written and the HAP-AC is up.", joining.late_start
    ),
    "vanished-hap-ac": _starting(
        "The HAP-AC's connection goes silent, and is never closed.", joining.vanished_hap_ac
    ),
    "false-server": _starting(
        "A server shows a certificate that ca.pem did not sign.",
        joining.false_server,
        needs=[Need.TLS],
    ),
    "odd-variables": _starting(
        "A padded token, another name, an empty variable, a proxy and a health file.",
        joining.odd_variables,
    ),
    "stop-signals": Case(
        "It gets SIGTERM, is started again, and gets SIGINT.",
        [partial(leaving.stopped, SIGTERM), joining.restart, partial(leaving.stopped, SIGINT)],
        [Need.COMMAND],
    ),
}


def choose(names: Sequence[str], given: Sequence[Need]) -> list[str]:
    """A case that is asked for by name is never skipped."""
    for name in names:
        if name not in CASES:
            raise InputError(f"--case: there is no {name!r}; {suggest(name, CASES)}")
        if lacking := CASES[name].lacks(given):
            raise InputError(f"--case {name} needs {lacking}")
    return list(names or CASES)
