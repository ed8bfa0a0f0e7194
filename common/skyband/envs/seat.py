"""One operator as an agent meets it: its spaces, observation, reward and `info`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from gymnasium.spaces import Box

from skyband.agents.actions import action_size
from skyband.agents.observations import Observation, Observer
from skyband.engine.simulation import Simulation
from skyband.envs.rewards import fleet_worth, profit
from skyband.errors import InputError, suggest
from skyband.plugins.policy import Label, name_of
from skyband.radio.channel import Channel
from skyband.results.operator import OperatorResult
from skyband.results.slot import SlotResult
from skyband.scenario.schema import Scenario

Reward = Callable[[OperatorResult], float]

_LARGEST = float(np.finfo(np.float32).max)


class Seat:
    """An agent's seat. Its `label` says what a policy that was trained here needs."""

    def __init__(
        self,
        simulation: Simulation,
        name: str,
        controls: tuple[str, ...],
        observation: Callable[..., Any] | None,
        reward: Reward | None,
    ) -> None:
        scenario = simulation.scenario
        _check_controls(scenario, name, controls)
        own = scenario.operator(name)
        self._name, self._index = name, list(scenario.operators).index(name)
        self._settings, self._observer = simulation.settings[name], Observer(controls, observation)
        self._reward, self._worth = reward, fleet_worth(own)
        size = len(self._observer(simulation.reported(name), self._settings))
        macros, uavs = len(own.macro_ids()), len(own.uav_ids())
        actions = action_size(controls, macros + uavs, uavs)
        self.label = Label(controls, macros, uavs, name_of(observation), size, actions)
        most = _LARGEST if observation else 1.0
        self.observation_space = Box(-most, most, (size,), np.float32)
        self.action_space = Box(-1.0, 1.0, (actions,), np.float32)

    def observe(self, channel: Channel) -> Observation:
        """The observation of a reported channel. Its size may not change."""
        observation = self._observer(channel, self._settings)
        if len(observation) != self.label.observation_size:
            raise InputError(
                f"an observation keeps one size, but had {self.label.observation_size} numbers "
                f"at first and has {len(observation)} in slot {channel.slot}"
            )
        return observation

    def reward(self, result: SlotResult) -> float:
        """The user's own reward for a slot, or else `profit` over `fleet_worth`."""
        own = result.operators[self._index]
        if self._reward is None:
            return profit(own) / self._worth
        reward = self._reward(own)
        number = np.asarray(reward)
        if number.shape or number.dtype.kind not in "biuf" or not math.isfinite(number):
            raise InputError(f"a reward is a finite number, but slot {result.slot} gave {reward!r}")
        return float(reward)

    def info(self, result: SlotResult) -> dict[str, Any]:
        """The `info` of `OperatorEnv.step`."""
        own = result.operators[self._index]
        return {
            "slot": result.slot,
            "status": own.status.value,
            "reason": own.fault.reason if own.fault else "",
            "awarded_hz": own.award.hz,
            "payment": own.award.payment,
            "price_per_mhz": result.price_per_mhz,
        }


def _check_controls(scenario: Scenario, name: str, controls: tuple[str, ...]) -> None:
    """Refuse an action that could have no effect, since training would learn nothing."""
    if name not in scenario.operators:
        raise InputError(f"unknown operator {name!r}; {suggest(str(name), scenario.operators)}")
    own, auction = scenario.operator(name), scenario.auction
    if "placement" in controls and not own.uav_ids():
        raise InputError(f"{name} has no UAV station to place")
    if "placement" in controls and not own.station_speed_mps:
        key = scenario.key_of(name, "station_speed_mps")
        raise InputError(f"the stations of {name} cannot move; set {key}, in the overrides")
    if "bidding" in controls and not own.uav_ids():
        raise InputError(f"{name} has no UAV station, so it cannot use the shared band")
    if "bidding" in controls and not auction.band_mhz:
        raise InputError("there is nothing to bid for, since auction.band_mhz is 0")
    if "bidding" in controls and auction.mechanism == "none":
        raise InputError("there is nothing to bid for, since auction.mechanism is none")
