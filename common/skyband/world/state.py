"""What one slot hands on to the next. A slot is a pure function of the scenario and this."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from skyband.readonly import PlainData, freeze, nothing, quick
from skyband.scenario.schema import Scenario
from skyband.units import Floats
from skyband.world.handover import Attachments
from skyband.world.traffic import Backlog


@quick
@dataclass(frozen=True, eq=False)
class OperatorState(PlainData):
    """One operator's part of a `State`.

    Attributes:
        memory: What came with its last scored plan.
        attachments: Each drone's last licensed station and last handover.
        backlog: The packets that still wait.
        flown_m: [H, M, 3], where its stations are now (last), and were for as far back as a
            report may be old. Empty if they cannot move, or no slot has been played.
        balance: Its credits after the last payment. None with no budget, or before any slot.
    """

    memory: bytes = b""
    attachments: Attachments = field(default_factory=Attachments)
    backlog: Backlog = field(default_factory=Backlog)
    flown_m: Floats = nothing(np.float64, 0, 3)
    balance: float | None = None


@quick
@dataclass(frozen=True)
class State:
    """All that a run carries from slot to slot, as plain data that never changes.

    Attributes:
        slot: The next slot to be played, from 0.
        operators: Each operator's part, by name.
        price_ticks: The last deal price, where `auction.warm_start` needs it.
    """

    slot: int
    operators: Mapping[str, OperatorState]
    price_ticks: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "operators", freeze(dict(self.operators)))


def first_state(scenario: Scenario) -> State:
    """The state before slot 0, in which no operator has any past."""
    return State(0, dict.fromkeys(scenario.operators, OperatorState()))
