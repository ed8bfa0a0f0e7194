"""One operator's drones in any slot."""

from itertools import compress

import numpy as np

from skyband.radio.channel import Drones
from skyband.radio.lots import Lots, keys_of
from skyband.radio.mobility import random_flights
from skyband.radio.timeline import Timeline
from skyband.scenario.changes import in_order
from skyband.scenario.schema import Scenario
from skyband.units import Floats


class Fleet:
    """Every drone that ever flies has a row: the scenario's own, then those that are added."""

    def __init__(self, scenario: Scenario, operator: str, bounds_m: Floats) -> None:
        settings = scenario.operator(operator)
        changes = [change for change in scenario.changes if change.operator == operator]
        planned = settings.drone_ids()
        self._ids = tuple(dict.fromkeys([*planned, *(c.drone for _, c in in_order(changes))]))
        self._planned = len(planned)
        self._slot_s = scenario.slot_s
        self._lots = Lots(np.arange(len(planned)), keys_of(self._ids[len(planned) :]))
        draws = self._lots.draw(6, scenario.seed, operator, "drones")
        self._flights = random_flights(bounds_m, settings.max_speed_mps, draws)
        request = np.array([settings.required_mbps, settings.value])
        self._requests = np.tile(request, (len(self._ids), 1))
        self._timeline = Timeline(changes, {id_: n for n, id_ in enumerate(self._ids)}, request)

    def at(self, slot: int) -> tuple[Drones, Lots]:
        position_m = self._flights.position_m(slot * self._slot_s)
        if not self._timeline:
            return Drones(self._ids, position_m, *self._requests.T.copy()), self._lots
        state = np.hstack([position_m, self._requests])
        present = np.arange(len(state)) < self._planned
        rows, exists, changed = self._timeline.at(slot)
        present[rows] = exists
        state[rows] = np.where(np.isnan(changed), state[rows], changed)
        state = state[present]
        ids = tuple(compress(self._ids, present.tolist()))
        numbered = len(self._lots.rows)
        lots = Lots(self._lots.rows[present[:numbered]], self._lots.keys[present[numbered:]])
        return Drones(ids, state[:, :3].copy(), *state[:, 3:].T.copy()), lots
