"""One agent, for Gymnasium."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import gymnasium

from skyband.agents.observations import Observation
from skyband.envs.episodes import METADATA, Episodes, OwnObservation
from skyband.envs.seat import Reward
from skyband.results.slot import SlotResult
from skyband.scenario.load import ScenarioSource


class OperatorEnv(gymnasium.Env[Observation, Any]):
    """An agent makes some of one operator's decisions. All else plays as the scenario says.

    A step is a slot, and an episode is a run, which ends in a truncation.

    Args:
        scenario: What `load_scenario` takes. The default is `hotspots` for placement, whose
            stations can move, and otherwise `paper-1`.
        operator: The agent's seat. The default is the first.
        overrides: Dotted keys with values, as for `load_scenario`.
        controls: Any of `bidding`, `placement` and `power`.
        observation: Your own, as a function of the `Channel` and the `StrategySettings` that
            returns a fixed count of numbers, or as `FILE.py:NAME`.
        reward: Your own, as a function of the operator's part of the `SlotResult`.
        render_mode: `rgb_array`, for `render` to give a picture.
    """

    metadata = METADATA

    def __init__(
        self,
        scenario: ScenarioSource | None = None,
        operator: str | None = None,
        overrides: Mapping[str, Any] | None = None,
        *,
        controls: str | Iterable[str],
        observation: OwnObservation = None,
        reward: Reward | None = None,
        render_mode: str | None = None,
    ) -> None:
        seats = 1 if operator is None else [operator]
        self.episodes = Episodes(
            scenario, overrides, seats, controls, observation, reward, render_mode
        )
        ((self.operator, self._seat),) = self.episodes.seats.items()
        self.observation_space = self._seat.observation_space
        self.action_space = self._seat.action_space
        self.render_mode = render_mode

    @property
    def result(self) -> SlotResult | None:
        """The last step's whole slot, with every operator's part. None after `reset`."""
        return self.episodes.result

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin the drop that the scenario has with this seed, or else one drawn at random."""
        super().reset(seed=int(seed) if isinstance(seed, Integral) else seed)
        info = self.episodes.begin(seed, self.np_random)
        return self.episodes.observe(self.operator), info

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Play one slot."""
        episodes, seat = self.episodes, self._seat
        result = episodes.play({self.operator: action})
        observation = episodes.observe(self.operator)
        return observation, seat.reward(result), False, episodes.simulation.done, seat.info(result)

    def render(self) -> Any:
        """The last slot from above, as [height, width, 3] bytes."""
        return self.episodes.render()
