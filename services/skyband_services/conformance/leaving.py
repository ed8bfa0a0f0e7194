"""Trials in which the operator must exit, and with the right code."""

import secrets
from collections.abc import Callable, Mapping
from signal import Signals

from skyband_services.conformance.examiner import Examiner
from skyband_services.conformance.papers import Papers
from skyband_services.conformance.rules import BreachError, Rule
from skyband_services.conformance.runs import SEAT
from skyband_services.conformance.service import Door
from skyband_services.conformance.transcript import EVENT, Transcript
from skyband_services.rpc.auth import Caller, Role, sign

# A client may lose a status that meets its Hello on the way, and then rightly tries again.
_MOST_REFUSALS = 3
_BY_HAND_S = 3.0  # the guide's time for joining again


async def taken_seat(examiner: Examiner) -> None:
    door = examiner.stage.hap_ac.door
    before = door.joins
    _begin(examiner, "another process joined with its token")

    def again() -> str | None:
        return "it joined again after ALREADY_EXISTS" if door.joins > before else None

    async with examiner.stage.seat_taken():
        await examiner.watch(lambda: not examiner.tap.seated or again(), examiner.timeout_s)
        patience_s = examiner.timeout_s if examiner.candidate else _BY_HAND_S
        await _exits(examiner, 3, Rule.REPLACED, patience_s, again)


async def foreign_token(examiner: Examiner) -> None:
    token = sign(secrets.token_bytes(32), Caller(Role.OPERATOR, SEAT))
    await _refused_token(examiner, token, "a token from another testbed")


async def gateways_token(examiner: Examiner) -> None:
    await _refused_token(examiner, examiner.stage.gateway.token, "the gateway's token")


async def wrong_address(examiner: Examiner) -> None:
    stage = examiner.stage
    _begin(examiner, "it was started with the oracle's address, where Join is UNIMPLEMENTED")
    variables = {"SKYBAND_HAP_AC": stage.variables["SKYBAND_ORACLE"]}
    await _turned_away(examiner, variables, stage.oracle.door, Rule.ADDRESS)


async def bad_variable(examiner: Examiner) -> None:
    # With no host in it, even a lax operator has nowhere to connect to.
    address = ":no-port"
    _begin(examiner, f"it was started with SKYBAND_HAP_AC={address}")
    examiner.start({"SKYBAND_HAP_AC": address})
    await _exits(examiner, 2, Rule.VARIABLE, examiner.starting_patience_s)


async def stopped(number: Signals, examiner: Examiner) -> None:
    assert examiner.candidate
    _begin(examiner, f"its process group got {number.name}")
    examiner.candidate.send(number)
    await _exits(examiner, 0, Rule.SIGNAL, examiner.timeout_s)


def _begin(examiner: Examiner, event: str) -> None:
    """From here on, a stream that ends is no breach."""
    examiner.tap.outage, examiner.tap.transcript = True, Transcript()
    examiner.tap.transcript.note(EVENT, event)


async def _refused_token(examiner: Examiner, token: str, which: str) -> None:
    papers = Papers(examiner.stage)
    papers.write(token)
    _begin(examiner, f"it was started with {which}")
    await _turned_away(examiner, papers.variables, examiner.stage.hap_ac.door, Rule.REFUSED)


async def _turned_away(
    examiner: Examiner, variables: Mapping[str, str], door: Door, rule: Rule
) -> None:
    before = door.joins

    def again() -> str | None:
        fault = f"it joined again after {_MOST_REFUSALS} refusals"
        return fault if door.joins - before > _MOST_REFUSALS else None

    examiner.start(variables)
    await _exits(examiner, 2, rule, examiner.starting_patience_s, again)


async def _exits(
    examiner: Examiner,
    code: int,
    rule: Rule,
    patience_s: float,
    misstep: Callable[[], str | None] = lambda: None,
) -> None:
    """Of an operator that was started by hand, only a misstep can be seen."""
    await examiner.watch(misstep, patience_s)
    if fault := misstep():
        raise BreachError(rule, fault)
    if examiner.candidate and examiner.candidate.exit_code != code:
        raise BreachError(rule, examiner.ending() or f"it still ran after {patience_s:.0f} s")
    await examiner.dismiss()
