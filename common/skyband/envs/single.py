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
    """A Gymnasium environment, in which an agent makes some of one operator's decisions.

    All else plays as the scenario says. A step is a slot, and an episode is a run, which ends in a
    truncation. `gymnasium.make` knows it as `skyband/Bidding-v0`, `skyband/Placement-v0` and
    `skyband/Power-v0`, each with that one control.

    An action and the standard observation are flat arrays of numbers from −1 to 1. With M stations,
    of which U are UAV stations, the controls add their parts in this order:

    | Control | Action | Observation | The action sets |
    |---|---|---|---|
    | `bidding` | 2 | 9 | Factors $10^a$ on its drones' prices and $1 + b$ on their demands |
    | `placement` | 3U | 11U | Each velocity east, north and up, as shares of the top speed |
    | `power` | M | 5M | Each licensed power, $20 (1 - a)$ dB below its highest |

    Args:
        scenario: What `load_scenario` takes. With None it is `hotspots` for placement, since its
            stations can move, and otherwise `paper-1`.
        operator: The agent's seat. With None it is the first.
        overrides: Dotted keys with values, as for `load_scenario`.
        controls: Any of `bidding`, `placement` and `power`.
        observation: Your own, as a function of the `Channel` and the `StrategySettings` that
            returns a fixed count of numbers, or as `FILE.py:NAME`.
        reward: Your own, as a function of the operator's part of the `SlotResult`. With None it is
            `profit`, scaled to be near 1 if everyone is served for free.
        render_mode: `rgb_array`, for `render` to give a picture.

    Attributes:
        operator: The name of the agent's operator.
        observation_space: A `Box` of float32, which is unbounded for an observation of your own.
        action_space: A `Box` of float32, from −1 to 1.

    Raises:
        ValueError: For a bad argument, or a control that can have no effect in this scenario.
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
        """Begin a run.

        Args:
            seed: Plays the random drop that the scenario has with this seed. With None, one is
                drawn.
            options: Not used.

        Returns:
            The first observation, and an `info` that holds the drop's `seed`.
        """
        super().reset(seed=int(seed) if isinstance(seed, Integral) else seed)
        info = self.episodes.begin(seed, self.np_random)
        return self.episodes.observe(self.operator), info

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Play one slot.

        Args:
            action: Numbers from −1 to 1. One outside that range counts as its end.

        Returns:
            The next observation, the reward, `terminated`, `truncated` and `info`. A run is never
                terminated, and is truncated after its last slot. The `info` has `slot`, `status`,
                `reason`, `awarded_hz`, `payment` in credits, and `price_per_mhz`.

        Raises:
            ValueError: If no run is being played, or the action has the wrong size or holds NaN.
        """
        episodes, seat = self.episodes, self._seat
        result = episodes.play({self.operator: action})
        observation = episodes.observe(self.operator)
        return observation, seat.reward(result), False, episodes.simulation.done, seat.info(result)

    def render(self) -> Any:
        """The last slot from above, as [height, width, 3] bytes, or None with no `render_mode`."""
        return self.episodes.render()
