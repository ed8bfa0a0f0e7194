"""A trained agent in an operator's seat."""

from typing import cast

import numpy as np

from skyband.agents.actions import Decisions, decide, in_order
from skyband.agents.observations import Observation, Observer
from skyband.errors import InputError
from skyband.plugins.catalog import short_name
from skyband.plugins.loader import Loader
from skyband.plugins.policy import Policy
from skyband.radio.channel import Channel
from skyband.scenario.strategy import StrategySettings


class Agent:
    """A policy's file, with the observation that it was trained on.

    It checks its fit in every slot, since an operator's own flags may have named it.
    """

    def __init__(self, policy: str, settings: StrategySettings, loader: Loader) -> None:
        self._name, self._settings = short_name(policy), settings
        self._policy = cast(Policy, loader[policy])
        self._controls = in_order(self._policy.label.controls)
        self._function = loader[settings.observation] if settings.observation else None
        self._observer = Observer(self._controls, self._function)

    def observe(self, channel: Channel) -> Observation:
        """What the policy is shown. Raises `InputError` if it was trained for another seat."""
        label, stations = self._policy.label, channel.stations
        uavs = int(np.count_nonzero(stations.is_uav))
        try:
            label.check_stations(len(stations) - uavs, uavs, channel.station_speed_mps)
            label.check_observation(self._function)
        except InputError as error:
            raise InputError(f"{self._name} does not fit: {error}") from None
        observation = self._observer(channel, self._settings)
        if len(observation) != label.observation_size:
            raise InputError(
                f"{self._name} does not fit: it was trained on {label.observation_size} numbers, "
                f"but the observation has {len(observation)}"
            )
        return observation

    def act(self, channel: Channel) -> Decisions:
        """What the policy decides for one slot."""
        return decide(self._controls, self._policy(self.observe(channel)), channel)
