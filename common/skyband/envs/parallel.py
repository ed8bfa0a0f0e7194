"""An agent for each operator, for PettingZoo."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from gymnasium.spaces import Box
from pettingzoo import ParallelEnv

from skyband.agents.observations import Observation
from skyband.envs.episodes import METADATA, Episodes, OwnObservation
from skyband.envs.seat import Reward
from skyband.errors import InputError
from skyband.results.slot import SlotResult
from skyband.scenario.load import ScenarioSource

Observations = dict[str, Observation]
Flags = dict[str, bool]
Infos = dict[str, dict[str, Any]]


class ParallelOperatorEnv(ParallelEnv):  # type: ignore[misc]
    """A PettingZoo environment, whose agents bear their operators' names and act at once.

    `parallel_env` is another name for it. Each agent has the spaces, the reward and the `info` that
    it would have in an `OperatorEnv`.

    Args:
        scenario: What `load_scenario` takes. With None it is `hotspots` for placement, and
            otherwise `paper-1`.
        controls: Any of `bidding`, `placement` and `power`, for every agent.
        operators: Those that have an agent. With None, all do. The rest play as the scenario says.
        overrides: Dotted keys with values, as for `load_scenario`.
        observation: Your own, for every agent, as for `OperatorEnv`.
        reward: Your own, for every agent, as for `OperatorEnv`.
        render_mode: `rgb_array`, for `render` to give a picture.

    Attributes:
        possible_agents: The names of the operators that have an agent.
        agents: The same while a run is being played, and otherwise empty.

    Raises:
        ValueError: For a bad argument, or a control that can have no effect in this scenario.
    """

    metadata = METADATA | {"name": "skyband_v0", "is_parallelizable": True}

    def __init__(
        self,
        scenario: ScenarioSource | None = None,
        controls: str | Iterable[str] = "bidding",
        *,
        operators: str | Iterable[str] | None = None,
        overrides: Mapping[str, Any] | None = None,
        observation: OwnObservation = None,
        reward: Reward | None = None,
        render_mode: str | None = None,
    ) -> None:
        seats = [operators] if isinstance(operators, str) else operators
        self.episodes = Episodes(
            scenario, overrides, seats, controls, observation, reward, render_mode
        )
        if not self.episodes.seats:
            raise InputError("name at least one operator, or leave `operators` out for all")
        self.possible_agents = list(self.episodes.seats)
        self.agents: list[str] = []
        self.render_mode = render_mode
        self._random = np.random.default_rng()

    @property
    def result(self) -> SlotResult | None:
        """The last step's whole slot. None after `reset`."""
        return self.episodes.result

    def observation_space(self, agent: str) -> Box:
        """An agent's `Box` of observations, which is the same object on every call.

        Args:
            agent: Its operator's name.
        """
        return self.episodes.seats[agent].observation_space

    def action_space(self, agent: str) -> Box:
        """An agent's `Box` of actions, which is the same object on every call.

        Args:
            agent: Its operator's name.
        """
        return self.episodes.seats[agent].action_space

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, Infos]:
        """Begin a run.

        Args:
            seed: Plays the random drop that the scenario has with this seed. With None, one is
                drawn.
            options: Not used.

        Returns:
            Two dicts by agent, of its first observation and of an `info` that holds the drop's
                `seed`.
        """
        info = self.episodes.begin(seed, self._random)
        if seed is not None:
            self._random = np.random.default_rng(seed)
        self.agents = list(self.possible_agents)
        return self._observe(), {name: dict(info) for name in self.agents}

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[Observations, dict[str, float], Flags, Flags, Infos]:
        """Play one slot.

        Args:
            actions: An action for every agent, by its name.

        Returns:
            Five dicts by agent, of what `OperatorEnv.step` returns for one.

        Raises:
            ValueError: If no run is being played, or an action is missing or cannot be used.
        """
        result, seats = self.episodes.play(actions), self.episodes.seats
        if done := self.episodes.simulation.done:
            self.agents = []
        return (
            self._observe(),
            {name: seat.reward(result) for name, seat in seats.items()},
            dict.fromkeys(seats, False),
            dict.fromkeys(seats, done),
            {name: seat.info(result) for name, seat in seats.items()},
        )

    def render(self) -> Any:
        """The last slot from above, as [height, width, 3] bytes, or None with no `render_mode`."""
        return self.episodes.render()

    def _observe(self) -> Observations:
        return {name: self.episodes.observe(name) for name in self.possible_agents}


parallel_env = ParallelOperatorEnv
"""PettingZoo's usual name for making one. It takes the arguments of `ParallelOperatorEnv`."""
