"""Plays a case, and judges it by what the services recorded and what the tap saw."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from skyband.errors import SkybandError
from skyband.results.slot import SlotResult
from skyband_services.conformance.candidate import Candidate
from skyband_services.conformance.rewrites import Rewrite
from skyband_services.conformance.rules import BreachError, Rule
from skyband_services.conformance.runs import SEAT, Run, Upset
from skyband_services.conformance.stage import Stage
from skyband_services.conformance.tap import Hold
from skyband_services.conformance.transcript import EVENT, Failure, Transcript

_TICK_S = 0.02
_EXIT_S = 10.0  # from the end of a crashing operator's stream to the end of its process
_RESTART_S = 60.0  # added to the deadline of a slot in which the operator waits for our oracle


class Examiner:
    """With no `candidate`, the operator is started by hand."""

    def __init__(self, stage: Stage, candidate: Candidate | None, timeout_s: float) -> None:
        self.stage, self.tap = stage, stage.tap
        self.candidate, self.timeout_s = candidate, timeout_s
        self.slots: list[SlotResult] = []  # of the last run
        self.present = False  # it has been admitted or started, and not dismissed since
        self.start_s = 0.0  # how long it took to be admitted, the last time

    async def admit(self, patience_s: float) -> Failure | None:
        """Wait for the operator to take its seat, and start it first if that is up to the kit."""
        began = time.monotonic()
        self.start({})
        await self._until(self._all_seated, patience_s)
        self.start_s = time.monotonic() - began
        return await self._seen()

    @property
    def starting_patience_s(self) -> float:
        """For something that the operator can do only once its command has started."""
        return self.timeout_s + 2 * self.start_s

    def start(self, variables: Mapping[str, str]) -> None:
        if self.candidate:
            self.candidate.start(variables)
        self.present = True

    async def examine(self, steps: Sequence["Step"]) -> Failure | None:
        for step in steps:
            try:
                await (self.play(step) if isinstance(step, Run) else step(self))
            except BreachError as breach:
                self.tap.failure = self.tap.failure or self.tap.transcript.failure(breach)
            if failure := await self._seen():
                return failure
        return None

    async def watch(self, happened: Callable[[], object], patience_s: float) -> None:
        """Wait until it has happened, the operator has failed or ended, or the time is up."""
        deadline = time.monotonic() + patience_s
        while not (happened() or self.tap.failure or self.ending() or time.monotonic() > deadline):
            self.stage.check()
            await asyncio.sleep(_TICK_S)

    def ending(self) -> str | None:
        return self.candidate.ending() if self.candidate else None

    async def dismiss(self) -> None:
        """Stop the operator, and leave nothing of its case behind for the next."""
        tap = self.tap
        tap.outage = True
        with suppress(SkybandError):  # it may have finished
            await self.stage.steer(0, "stop")
        tap.hold.released.set()
        if self.candidate:
            await asyncio.to_thread(self.candidate.stop)
        for relay in list(tap.relays):
            relay.hang_up()
            while relay in tap.relays:
                self.stage.check()
                await asyncio.sleep(_TICK_S)
        tap.begin(Rewrite(), Hold())
        tap.outage = tap.stumble = False
        tap.failure, tap.transcript = None, Transcript()
        self.present = False

    async def play(self, run: Run) -> None:
        """A failure is left in the tap."""
        stage, tap = self.stage, self.tap
        tap.begin(run.rewrite(), Hold(run.at))
        stage.rivals[0].declines_awards = run.upset == Upset.DROP_RIVAL
        deadline_s = self.timeout_s + _RESTART_S * (run.upset == Upset.RESTART_ORACLE)
        run_id = await stage.start_run(run.scenario(deadline_s))

        async def held_or_over() -> bool:
            held = tap.hold.reached and not tap.hold.released.is_set()
            return held or await stage.has_finished(run_id)

        await self._until(held_or_over, self.timeout_s)
        if run.upset and tap.hold.reached and not tap.failure:
            await self._upset(run.upset, run_id)
            await self._until(held_or_over, self.timeout_s)
        self.slots = await stage.slots(run_id)
        if tap.rewrite.ends_stream:
            await self._until(self._all_seated, self.timeout_s)
        tap.failure = tap.failure or self._recorded(run_id, run)

    async def _upset(self, upset: Upset, run_id: int) -> None:
        stage, tap = self.stage, self.tap
        if upset == Upset.CANCEL_SLOT:
            tap.transcript.note(EVENT, "the run was paused and resumed, which voids the ticket")
            await stage.steer(run_id, "pause")
            await stage.steer(run_id, "resume")
            tap.hold.released.set()
            return
        tap.outage = upset == Upset.RESTART_HAP_AC
        name, service = ("HAP-AC", stage.hap_ac) if tap.outage else ("oracle", stage.oracle)
        transcript = tap.transcript
        transcript.note(EVENT, f"the {name} was killed")
        # Whether a real connection shows its break depends on timing. A verdict must not.
        tap.stumble = upset == Upset.RESTART_ORACLE
        await service.kill()
        tap.hold.released.set()
        service.start()
        await stage.open_tap(service)
        transcript.note(EVENT, f"the {name} was back, at the same address")
        tap.outage = False

    async def _all_seated(self) -> bool:
        return self.tap.settled and all(rival.seated for rival in self.stage.rivals)

    async def _until(self, done: Callable[[], Awaitable[bool]], patience_s: float) -> None:
        """Return early on a failure. While the operator is seated, the HAP-AC keeps the time."""
        tap, seen_at = self.tap, time.monotonic()
        while not (tap.failure or await done()):
            self.stage.check()
            if ending := self.ending():
                tap.accuse(BreachError(Rule.STAY, ending))
            elif tap.seated:
                seen_at = time.monotonic()
            elif time.monotonic() - seen_at > patience_s:
                fault = f"it had not joined after {patience_s:g} s"
                tap.accuse(BreachError(tap.rewrite.absence, fault))
            await asyncio.sleep(_TICK_S)

    async def _seen(self) -> Failure | None:
        """A stream that ends is often the first sign of a crash, whose exit code says more."""
        failure = self.tap.failure
        if failure and failure.rule == Rule.STAY and self.candidate:
            ending = await asyncio.to_thread(self.candidate.ending, _EXIT_S)
            if ending and ending != failure.fault:
                return replace(failure, fault=f"{failure.fault}, and {ending}")
        return failure

    def _recorded(self, run_id: int, run: Run) -> Failure | None:
        for result in self.slots:
            for operator in result.operators:
                if operator.name == SEAT and self.tap.rewrite.costs_slot:
                    continue
                if operator.fault and operator.name == SEAT:
                    transcript = self.tap.slots.get((run_id, result.slot), self.tap.transcript)
                    return transcript.failure(transcript.breach(operator.fault.reason))
                if operator.fault and run.upset != Upset.DROP_RIVAL:
                    raise SkybandError(
                        f"the kit's own operator {operator.name} was dropped, as "
                        f"{operator.fault.reason}; try a longer --timeout-s"
                    )
        return None


Step = Run | Callable[[Examiner], Awaitable[None]]
"""A run, or a trial of the operator's process, which raises BreachError if that fails it."""
