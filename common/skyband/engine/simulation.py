"""Playing a scenario in one process, a slot at a time."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from numbers import Integral
from typing import Any, Self, TypeVar

from skyband.agents.actions import Decisions
from skyband.engine.operator import IMPLEMENTATION, Operator, OperatorSlot
from skyband.engine.oracle import Oracle
from skyband.engine.slot import Faults, OracleSlot, faults_among, play_slot
from skyband.errors import ConstraintError, InputError, SolverError, suggest
from skyband.market.auction import Bids, Fault, Outcome, Status
from skyband.market.own import load_mechanism
from skyband.plugins.loader import Loader
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.results.slot import SlotResult
from skyband.scenario.load import ScenarioSource, load_scenario
from skyband.scenario.schema import Scenario
from skyband.scenario.strategy import StrategySettings
from skyband.world.state import State, first_state

T = TypeVar("T")
Given = Mapping[str, LicensedPlan | Decisions]


class Simulation:
    """A run that you play a slot at a time, with plans of your own for any of its operators.

    It runs in this process, and gives the same slots as the services do. Any code of your own that
    the scenario names is loaded here, as its files are now.

    ```python
    simulation = skyband.Simulation("hotspots")
    while not simulation.done:
        channel = simulation.observe()["alpha"]
        result = simulation.step({"alpha": my_plan(channel)})
    ```

    Args:
        scenario: A `Scenario`, or what `load_scenario` takes: a built-in name, a file's path or a
            dict.
        state: Where to begin, as taken from another simulation's `state`. With None it begins at
            slot 0.

    Raises:
        ScenarioError: If the scenario cannot be played.
        ValueError: If your own code cannot be loaded, or the state is of another scenario.
    """

    def __init__(self, scenario: ScenarioSource, state: State | None = None) -> None:
        self._oracle = Oracle(
            scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
        )
        loader = Loader()
        self._operators = {name: Operator(own, loader) for name, own in self.settings.items()}
        self._mechanism = load_mechanism(self.scenario.auction.mechanism, loader)
        self._warned: set[str] = set()
        self.state = first_state(self.scenario) if state is None else state
        for name, operator in self._operators.items():
            if operator.agent and not self.done:
                try:
                    operator.agent.observe(self.reported(name))
                except InputError as error:
                    raise InputError(f"{self.scenario.key_of(name, 'policy')}: {error}") from error

    @property
    def scenario(self) -> Scenario:
        """The scenario that it plays."""
        return self._oracle.scenario

    @property
    def settings(self) -> dict[str, StrategySettings]:
        """By operator, the settings that its strategy is handed beside its channel."""
        return dict(self._oracle.settings)

    @property
    def state(self) -> State:
        """Where the run stands. It never changes, so keep one and assign it to go back there."""
        return self._slot.state

    @state.setter
    def state(self, state: State) -> None:
        if not isinstance(state, State):
            raise InputError(f"the state should be a skyband.State, not {type(state).__name__}")
        if state.operators.keys() != self._operators.keys() or not (
            0 <= state.slot <= self.scenario.slots
        ):
            raise InputError(
                f"that state, at slot {state.slot} with {', '.join(state.operators)}, is not of "
                f"this scenario, with {self.scenario.slots} slots and {', '.join(self._operators)}"
            )
        for name, world in self._oracle.worlds.items():
            if not world.fits(state.operators[name]):
                raise InputError(
                    f"that state is not of this scenario: it gives {name} stations or queued "
                    "packets that the scenario does not"
                )
        self._slot = OracleSlot(self._oracle, state)

    @property
    def done(self) -> bool:
        """Whether every slot of the scenario has been played."""
        return self.state.slot == self.scenario.slots

    def observe(self) -> dict[str, Channel]:
        """What each operator knows of the next slot. It does not advance the run.

        Returns:
            By operator, a copy of its channel, with the gains as they are reported to it.

        Raises:
            ValueError: If every slot has been played.
        """
        self._check_not_done()
        return {name: self.reported(name).detached() for name in self._operators}

    def reported(self, operator: str) -> Channel:
        """One operator's part of `observe`, not copied, and so quicker. Do not write to it.

        After the last slot it gives the channel of the slot that would follow.

        Args:
            operator: The operator's name.
        """
        return self._slot.observe(operator)

    def step(self, plans: Given | None = None) -> SlotResult:
        """Play the next slot.

        An operator whose plan or bids break a rule is `rejected` for that slot, as it would be over
        the network. After an exception the state is as it was.

        Args:
            plans: A `LicensedPlan` by operator, each in place of its strategy's. Those operators
                still bid as the scenario says, and the others play wholly as it says.

        Returns:
            The slot's result, scored at the true gains.

        Raises:
            ValueError: For an unknown operator, past the last slot, or if a mechanism of your own
                fails.
            SolverError: If a power solver gives up. No result stands in for that slot.
        """
        self._check_not_done()
        given = self._known(plans)
        parties = LocalParties(self._slot, self._operators, given)
        try:
            # Nothing in one process waits, so this runs the whole slot.
            with suppress(StopIteration):
                play_slot(self._oracle.terms(self.state), self._mechanism, parties).send(None)
        except InputError as error:
            raise InputError(f"slot {self.state.slot}: {error}") from error
        result, state = parties.closed
        self._slot = OracleSlot(self._oracle, state)
        for each in result.operators:
            if each.fault and each.name in given and each.name not in self._warned:
                self._warned.add(each.name)
                logging.getLogger("skyband").warning(
                    "warning: slot %d: %s is rejected: %s",
                    result.slot,
                    each.name,
                    each.fault.reason,
                )
        return result

    def copy(self) -> Self:
        """Another simulation at the same point, with the same code, that goes its own way."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        twin.state = self.state
        return twin

    def with_seed(self, seed: int) -> Self:
        """Another simulation with the same code, at slot 0 of another random drop.

        Args:
            seed: Takes the place of the scenario's `seed`, which decides all that is random.

        Raises:
            ValueError: Unless the seed is a whole number from 0 to $2^{63} - 1$.
        """
        if not isinstance(seed, Integral) or not 0 <= seed < 2**63:
            raise InputError(f"a seed is a whole number from 0 to 2^63 − 1, but got {seed!r}")
        twin = self.copy()
        twin._oracle = Oracle(self.scenario.model_copy(update={"seed": int(seed)}))
        twin.state = first_state(twin.scenario)
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: Any) -> Self:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.scenario, self.state)

    def __repr__(self) -> str:
        name = self.scenario.name or "a scenario"
        return f"<Simulation of {name}: {self.state.slot} of {self.scenario.slots} slots played>"

    def _check_not_done(self) -> None:
        if self.done:
            raise InputError(
                f"all {self.scenario.slots} slots have been played; set `slots` higher"
            )

    def _known(self, plans: Given | None) -> Given:
        if not isinstance(plans, Mapping | None):
            example = f"{{{next(iter(self._operators))!r}: plan}}"
            raise InputError(f"step takes plans by operator, as in step({example})")
        for name in plans or ():
            if name not in self._operators:
                raise InputError(
                    f"unknown operator {name!r}; {suggest(str(name), self._operators)}"
                )
        return plans or {}


def simulate(scenario: ScenarioSource) -> Iterator[SlotResult]:
    """Play a whole scenario in this process, as fast as it can be computed.

    ```python
    for result in skyband.simulate("paper-1"):
        print(result.slot, result.totals.throughput_mbps)
    ```

    Args:
        scenario: A `Scenario`, or what `load_scenario` takes: a built-in name, a file's path or a
            dict.

    Returns:
        An iterator over the slots' results. Each slot is played when it is asked for.

    Raises:
        ScenarioError: If the scenario cannot be played.
        SolverError: While iterating, if a power solver gives up. No result stands in for that slot.
    """
    simulation = Simulation(scenario)
    return (simulation.step() for _ in range(simulation.scenario.slots))


class LocalParties:
    """A slot's `Parties`, all in this process."""

    closed: tuple[SlotResult, State]

    def __init__(
        self,
        slot: OracleSlot,
        operators: Mapping[str, Operator],
        given: Given,
    ) -> None:
        self._slot, self._operators, self._given = slot, operators, given
        self._playing: dict[str, OperatorSlot] = {}

    def open(self) -> Faults:
        return faults_among(self._each(list(self._operators), self._plan_licensed))

    async def bid(self, prices_ticks: list[int], bidders: list[str]) -> Mapping[str, Bids | Fault]:
        return self._each(bidders, lambda name: self._playing[name].bid(prices_ticks))

    async def award(self, outcome: Outcome) -> Faults:
        awards = outcome.settlement.awards

        def submit(name: str) -> None:
            self._slot.take(name, self._playing[name].plan(awards[name].hz))

        return faults_among(self._each(list(awards), submit))

    async def close(self, outcome: Outcome, dropped: Faults) -> Faults:
        if not (refused := self._slot.refuse(outcome)):
            implementations = dict.fromkeys(self._operators, IMPLEMENTATION)
            self.closed = self._slot.close(outcome, dropped, implementations)
        return refused

    def dismiss(self, dropped: Faults) -> None:
        """They are simply not asked again."""

    def _plan_licensed(self, name: str) -> None:
        operator, channel = self._operators[name], self._slot.observe(name)
        given = [self._given[name]] if name in self._given else []
        self._playing[name] = operator.begin(channel, *given)

    def _each(self, names: list[str], step: Callable[[str], T]) -> dict[str, T | Fault]:
        answers: dict[str, T | Fault] = {}
        for name in names:
            try:
                answers[name] = step(name)
            except (ConstraintError, InputError) as error:
                answers[name] = Fault(Status.REJECTED, str(error))
            except SolverError as error:
                where = f"slot {self._slot.state.slot}, operator {name}"
                raise SolverError(f"{where}: {error}") from error
        return answers
