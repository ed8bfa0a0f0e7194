"""Trials in which the operator must find its seat, whatever stands in the way."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from skyband import limits
from skyband_services.addresses import join_address, split_address
from skyband_services.conformance.examiner import Examiner
from skyband_services.conformance.papers import Papers
from skyband_services.conformance.rules import BreachError, Rule
from skyband_services.conformance.runs import ONE_SLOT, Run
from skyband_services.conformance.service import Door
from skyband_services.conformance.switch import Switch
from skyband_services.conformance.transcript import CAME_BACK, EVENT, Transcript
from skyband_services.local.layout import reserved_port
from skyband_services.oracle.certificates import Authority, new_authority
from skyband_services.rpc.transport import serving

_LONGEST_DELAY_S = 10.0


async def hello(examiner: Examiner) -> None:
    for relay in examiner.tap.relays:
        examiner.tap.transcript = Transcript(lines=[(CAME_BACK, relay.hello)])
        if relay.hello.sequence:
            raise BreachError(Rule.HELLO, f"its Hello had sequence {relay.hello.sequence}")
        if relay.deadline_s is not None:
            raise BreachError(Rule.HELLO, f"its Join had a deadline of {relay.deadline_s:.0f} s")


async def restart(examiner: Examiner) -> None:
    examiner.start({})
    await _joins(examiner, Rule.JOIN)


async def late_start(examiner: Examiner) -> None:
    papers, hap_ac = Papers(examiner.stage), _hap_ac(examiner)
    async with Switch().beside(hap_ac) as switch:
        _note(examiner, "it was started with an empty folder of credentials, and no HAP-AC")
        examiner.start(papers.variables | {"SKYBAND_HAP_AC": switch.address})
        # Nothing shows that it has looked for its files, but it took less than this to join before.
        await examiner.watch(lambda: False, min(1.5 * examiner.start_s + 0.5, _LONGEST_DELAY_S))
        if ending := examiner.ending():
            raise BreachError(Rule.WAIT, f"{ending} before its token was written")
        papers.write(papers.token)
        _note(examiner, "its credentials were written")
        enough = switch.connections + 2
        await _expect(examiner, lambda: switch.connections >= enough, Rule.WAIT, "called twice")
        switch.target = hap_ac
        _note(examiner, "the HAP-AC came up")
        await _joins(examiner, Rule.WAIT)
        await _plays_and_goes(examiner)


async def vanished_hap_ac(examiner: Examiner) -> None:
    hap_ac = _hap_ac(examiner)
    async with Switch(hap_ac).beside(hap_ac) as switch:
        examiner.start({"SKYBAND_HAP_AC": switch.address})
        await _joins(examiner, Rule.JOIN)
        switch.go_silent()
        _note(examiner, "its connection went silent, while a new one would have worked")
        for relay in examiner.tap.relays:
            relay.doomed = True
            relay.hang_up()
        await _joins(examiner, Rule.KEEP_ALIVE)
        await _plays_and_goes(examiner)


async def false_server(examiner: Examiner) -> None:
    hap_ac, door = _hap_ac(examiner), Door()
    host, _ = split_address(hap_ac)
    own = (await examiner.stage.identity()).tls
    assert own
    # It accepts the operator's certificate, so only the operator can refuse the handshake.
    forged = replace(Authority(new_authority()).issue("hap-ac", server=True), ca=own.ca)
    with reserved_port(host, 0) as port:
        impostor = join_address(host, port)
        async with (
            serving(impostor, {}, door, forged, limits.MESSAGE_BYTES),
            Switch(impostor).beside(hap_ac) as switch,
        ):
            _note(examiner, "the server's certificate had the right name, but another signer")
            examiner.start({"SKYBAND_HAP_AC": switch.address})
            await _expect(
                examiner, lambda: door.joins or switch.connections > 1, Rule.TRUST, "called twice"
            )
            if door.joins:
                raise BreachError(Rule.TRUST, "it called Join on the false server")
            switch.target = hap_ac
            await _joins(examiner, Rule.TRUST)
            await _plays_and_goes(examiner)


async def odd_variables(examiner: Examiner) -> None:
    papers = Papers(examiner.stage)
    papers.write(f" {papers.token}\n")
    health = papers.folder / "health" / "healthy"
    health.parent.mkdir()
    health.parent.chmod(0o777)  # for a container that runs as another user
    async with Switch().beside(_hap_ac(examiner)) as proxy:
        odd = {
            "SKYBAND_OPERATOR": "another-name",
            "SKYBAND_TLS_DIR": papers.variables.get("SKYBAND_TLS_DIR", ""),
            "SKYBAND_HEALTH_FILE": str(health),
            # Only gRPC reads these two, so a command that builds first keeps its own proxy.
            "grpc_proxy": f"http://{proxy.address}",
            "no_grpc_proxy": "none.invalid",
        }
        listed = " ".join(f"{key}={value}" for key, value in odd.items())
        _note(examiner, f"it was started with white space around its token, and {listed}")
        examiner.start(papers.variables | odd)
        await _expect(
            examiner, lambda: examiner.tap.settled or proxy.connections, Rule.SETTINGS, "joined"
        )
        if not proxy.connections:
            await examiner.play(Run(ONE_SLOT))
        if proxy.connections:
            examiner.tap.failure = None  # a slot that went wrong only follows from it
            raise BreachError(Rule.PROXY, "it connected to the proxy in grpc_proxy")
    if first := _touched_at(health):
        await _expect(
            examiner, lambda: _touched_at(health) > first, Rule.HEALTH, "touched the file again"
        )


def _touched_at(file: Path) -> int:
    try:
        return file.stat().st_mtime_ns
    except FileNotFoundError:
        return 0


def _hap_ac(examiner: Examiner) -> str:
    return examiner.stage.variables["SKYBAND_HAP_AC"]


def _note(examiner: Examiner, event: str) -> None:
    examiner.tap.transcript.note(EVENT, event)


async def _joins(examiner: Examiner, rule: Rule) -> None:
    await _expect(examiner, lambda: examiner.tap.settled, rule, "joined")


async def _expect(
    examiner: Examiner, happened: Callable[[], object], rule: Rule, what: str
) -> None:
    patience_s = examiner.starting_patience_s
    await examiner.watch(happened, patience_s)
    if not happened():
        raise BreachError(rule, examiner.ending() or f"it had not {what} after {patience_s:.0f} s")


async def _plays_and_goes(examiner: Examiner) -> None:
    """It cannot stay, since the address that it was given is about to close."""
    await examiner.play(Run(ONE_SLOT))
    if not examiner.tap.failure:
        await examiner.dismiss()
