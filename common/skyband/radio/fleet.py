"""One operator's drones in any slot."""

from itertools import compress

import numpy as np

from skyband.radio.channel import Drones
from skyband.radio.lots import Lots, keys_of
from skyband.radio.mobility import random_flights
from skyband.radio.timeline import Timeline
from skyband.radio.tracks import Tracks
from skyband.scenario.changes import in_order
from skyband.scenario.schema import Scenario
from skyband.units import Floats


class Fleet:
    """Every drone that ever flies has a row: group after group, then those that are added."""

    def __init__(self, scenario: Scenario, operator: str, bounds_m: Floats) -> None:
        settings = scenario.operator(operator)
        changes = [change for change in scenario.changes if change.operator == operator]
        planned = settings.drone_ids()
        self._ids = tuple(dict.fromkeys([*planned, *(c.drone for _, c in in_order(changes))]))
        self._planned = len(planned)
        self._slot_s = scenario.slot_s
        usual = {key: getattr(settings, key) for key in ("required_mbps", "value", "max_speed_mps")}
        table = np.tile(list(usual.values()), (len(self._ids), 1))
        self._tracks: list[tuple[slice, Tracks]] = []
        rows = slice(0, 0)
        for group in settings.groups().values():
            rows = slice(rows.stop, rows.stop + group.drone_count)
            table[rows] = [
                v if getattr(group, k) is None else getattr(group, k) for k, v in usual.items()
            ]
            if group.count is None:
                self._tracks.append((rows, Tracks(group)))
        self._requests = table[:, :2]
        numbered = settings.drones if isinstance(settings.drones, int) else 0
        self._lots = Lots(np.arange(numbered), keys_of(self._ids[numbered:]))
        draws = self._lots.draw(6, scenario.seed, operator, "drones")
        self._flights = random_flights(bounds_m, table[:, 2:], draws)
        places = {id_: row for row, id_ in enumerate(self._ids)} if changes else {}
        self._timeline = Timeline(changes, places, (settings.required_mbps, settings.value))

    def at(self, slot: int) -> tuple[Drones, Lots]:
        time_s = slot * self._slot_s
        position_m = self._flights.position_m(time_s)
        if not self._timeline and not self._tracks:
            return Drones(self._ids, position_m, *self._requests.T.copy()), self._lots
        flying = np.ones(len(position_m), bool)
        for rows, tracks in self._tracks:
            position_m[rows], flying[rows] = tracks.position_m(time_s), tracks.flying(time_s)
        state = np.hstack([position_m, self._requests])
        present = flying & (np.arange(len(state)) < self._planned)
        changed, exists, given = self._timeline.at(slot)
        present[changed] = (exists > 0) & (flying[changed] | ~np.isnan(given[:, 0]))
        state[changed] = np.where(np.isnan(given), state[changed], given)
        state = state[present]
        ids = tuple(compress(self._ids, present.tolist()))
        numbered = len(self._lots.rows)
        lots = Lots(self._lots.rows[present[:numbered]], self._lots.keys[present[numbered:]])
        return Drones(ids, state[:, :3].copy(), *state[:, 3:].T.copy()), lots
