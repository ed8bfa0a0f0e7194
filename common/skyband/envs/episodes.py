"""Drop after drop of one scenario, with agents in some seats. Both kinds of environment use it."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband.agents.actions import decide, in_order
from skyband.agents.observations import Observation
from skyband.engine.simulation import Simulation
from skyband.envs.seat import Reward, Seat
from skyband.errors import InputError
from skyband.plugins.loader import anchor_code, load_code
from skyband.results.slot import SlotResult
from skyband.scenario.load import ScenarioSource, load_scenario

OwnObservation = Callable[..., Any] | str | None

METADATA = {"render_modes": ["rgb_array"], "render_fps": 10}

# Far above the seeds that people test on, and exact in a REST client's floating point.
_DRAWN_SEEDS = 2**32, 2**53


class Episodes:
    """`operators` is None for all of them, and a number for so many of the first."""

    def __init__(
        self,
        scenario: ScenarioSource | None,
        overrides: Mapping[str, Any] | None,
        operators: Iterable[str] | int | None,
        controls: str | Iterable[str],
        observation: OwnObservation,
        reward: Reward | None,
        render_mode: str | None,
    ) -> None:
        if render_mode not in (None, "rgb_array"):
            raise InputError(f"render_mode is 'rgb_array' or None, but got {render_mode!r}")
        if isinstance(observation, str):
            observation = load_code(anchor_code(observation, Path())).function
        for what, given in (("observation", observation), ("reward", reward)):
            if not (given is None or callable(given)):
                raise InputError(f"the {what} should be a function, but got {given!r}")
        self._controls, self._render_mode = in_order(controls), render_mode
        if scenario is None:
            scenario = "hotspots" if "placement" in self._controls else "paper-1"
        self.simulation = Simulation(load_scenario(scenario, overrides))
        if operators is None or isinstance(operators, int):
            operators = list(self.simulation.scenario.operators)[:operators]
        self.seats = {
            name: Seat(self.simulation, name, self._controls, observation, reward)
            for name in operators
        }
        self.result: SlotResult | None = None
        self._begun = False

    def begin(self, seed: int | None, random: np.random.Generator) -> dict[str, int]:
        """Returns the first `info`."""
        seed = int(random.integers(*_DRAWN_SEEDS)) if seed is None else seed
        self.simulation, self.result, self._begun = self.simulation.with_seed(seed), None, True
        return {"seed": self.simulation.scenario.seed}

    def observe(self, name: str) -> Observation:
        """What one agent sees of the next slot."""
        return self.seats[name].observe(self.simulation.reported(name))

    def play(self, actions: Mapping[str, Any]) -> SlotResult:
        """Play one slot, with an action for each agent by its name."""
        simulation = self.simulation
        if simulation.done or not self._begun:
            raise InputError("no run is being played; call reset")
        if actions.keys() != self.seats.keys():
            given = ", ".join(map(str, actions)) or "none"
            raise InputError(f"step needs an action for {', '.join(self.seats)}, but got {given}")
        self.result = simulation.step(
            {
                name: decide(self._controls, action, simulation.reported(name))
                for name, action in actions.items()
            }
        )
        return self.result

    def render(self) -> NDArray[np.uint8] | None:
        """The last slot from above, as [height, width, 3] bytes, or None with no `render_mode`."""
        if self._render_mode is None:
            return None
        from skyband.envs.picture import picture  # Matplotlib takes long to import

        return picture(self.simulation, self.result, list(self.seats))
