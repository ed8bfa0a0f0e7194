"""One operator's drones in any slot, with the changes that the scenario makes to them."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import compress
from math import inf, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skyband.propagation.draws import DroneDraws, Keys, keys_of, uniform
from skyband.propagation.phones import Footing
from skyband.scenario.changes import Change, in_order
from skyband.scenario.schema import Scenario
from skyband.units import Floats, Ints
from skyband.world.mobility import Area, Tracks, random_flights, swarm_flights
from skyband.world.phones import place_phones

_AS_PLANNED = [nan] * 5


class Flying(NamedTuple):
    """Some drones in one slot, before any state is added."""

    ids: tuple[str, ...]
    position_m: Floats
    required_mbps: Floats
    value: Floats
    draws: DroneDraws
    footing: Footing | None  # None if the operator has no phones


class Fleet:
    """Every drone that ever flies has a row: group after group, then those that are added."""

    def __init__(self, scenario: Scenario, operator: str, area: Area) -> None:
        settings, key = scenario.operator(operator), (scenario.seed, operator)
        changes = [change for change in scenario.changes if change.operator == operator]
        planned = settings.drone_ids()
        self.ids = tuple(dict.fromkeys([*planned, *(c.drone for _, c in in_order(changes))]))
        self.added = slice(len(planned), len(self.ids))
        self._slot_s = scenario.slot_s
        usual = {key: getattr(settings, key) for key in ("required_mbps", "value", "max_speed_mps")}
        table = np.tile(list(usual.values()), (len(self.ids), 1))
        self._tracks: list[tuple[slice, Tracks]] = []
        self.groups: dict[str, slice] = {}
        rows, swarms = slice(0, 0), []
        for name, group in settings.groups().items():
            rows = self.groups[name] = slice(rows.stop, rows.stop + group.drone_count)
            table[rows] = [
                v if getattr(group, k) is None else getattr(group, k) for k, v in usual.items()
            ]
            if group.ground:
                table[rows, 2] = group.max_speed_mps or 0
            if group.count is None:
                self._tracks.append((rows, Tracks(group)))
            elif group.swarm and group.count:
                swarms.append((name, rows, group.swarm.radius_m))
        self._required_mbps, self._value = table[:, :2].T.copy()
        numbered = settings.drones if isinstance(settings.drones, int) else 0
        self.draws = DroneDraws(np.arange(numbered), keys_of(self.ids[numbered:]))
        draws = self.draws.draw(6, *key, "drones")
        self._flights = flights = random_flights(area, table[:, 2:], draws)
        for name, rows, radius_m in swarms:
            own = uniform((1, 6), *key, "swarm", name)
            centre = random_flights(area, table[rows.start, 2], own)
            swarm = swarm_flights(centre, radius_m, draws[rows, :3])
            flights.start_m[rows], flights.velocity_mps[rows] = swarm.start_m, swarm.velocity_mps
        self._footing = None
        if settings.has_ground:
            self._footing, self._phone_height_m = place_phones(
                scenario, operator, area, self.groups, self.keys, flights
            )
        fresh = settings.required_mbps, settings.value
        row_of = {id_: row for row, id_ in enumerate(self.ids)} if changes else {}
        self._timeline = Timeline(changes, row_of, fresh)
        self._everyone = np.ones(len(self.ids), bool)

    @cached_property
    def keys(self) -> Keys:
        """Each row's key, for draws that depend on a drone's id alone."""
        return keys_of(self.ids)

    @cached_property
    def ground(self) -> NDArray[np.bool_]:
        """Which rows are phones."""
        return self._footing.ground if self._footing else ~self._everyone

    @cached_property
    def steady(self) -> bool:
        """Whether every drone flies at random throughout."""
        return not self._timeline and not self._tracks

    def present(self, slot: int) -> NDArray[np.bool_]:
        """Which rows are in the air."""
        if self.steady:
            return self._everyone
        flying = self._everyone.copy()
        for rows, tracks in self._tracks:
            flying[rows] = tracks.flying(slot * self._slot_s)
        present = flying & (np.arange(len(flying)) < self.added.start)
        changed, exists, given = self._timeline.at(slot)
        present[changed] = (exists > 0) & (flying[changed] | ~np.isnan(given[:, 0]))
        return present

    def at(self, slot: int, chosen: NDArray[np.bool_]) -> Flying:
        """The drones of some rows in a slot. `chosen` is a mask, and they must be present."""
        time_s = slot * self._slot_s
        position_m = self._flights.position_m(time_s)
        if footing := self._footing:
            np.copyto(position_m[:, 2], self._phone_height_m, where=footing.ground)
        if self.steady and chosen is self._everyone:
            asked = self._required_mbps, self._value
            return Flying(self.ids, position_m, *asked, self.draws, footing)
        for rows, tracks in self._tracks:
            position_m[rows] = tracks.position_m(time_s)
        state = np.column_stack([position_m, self._required_mbps, self._value])
        changed, _, given = self._timeline.at(slot)
        state[changed] = np.where(np.isnan(given), state[changed], given)
        state = state[chosen]
        ids = tuple(compress(self.ids, chosen.tolist()))
        return Flying(
            ids,
            state[:, :3].copy(),
            state[:, 3].copy(),
            state[:, 4].copy(),
            self.draws.among(chosen),
            footing and footing.among(chosen),
        )


class Timeline:
    """Each change holds its drone's whole state, from its slot until that drone's next change."""

    def __init__(
        self, changes: Iterable[Change], rows: Mapping[str, int], fresh: tuple[float, float]
    ) -> None:
        """`fresh` is the required rate and value of a drone that is added without them."""
        latest: dict[str, list[float]] = {}
        spans = []
        for _, change in in_order(changes):
            before = latest.get(change.drone)
            state = before[4:] if before else _AS_PLANNED
            if before:
                before[1] = change.slot
            if change.action == "add":
                state = [nan, nan, nan, *fresh]
            given = [*(change.position_m or (None, None, None)), change.required_mbps, change.value]
            state = [old if new is None else new for old, new in zip(state, given, strict=True)]
            span = [change.slot, inf, rows[change.drone], change.action != "remove", *state]
            latest[change.drone] = span
            spans.append(span)
        self._spans = np.reshape(spans, (-1, 9))

    def __len__(self) -> int:
        return len(self._spans)

    def at(self, slot: int) -> tuple[Ints, Floats, Floats]:
        """The rows of the changed drones, whether each is present, and its state.

        A state is x, y, z, required rate and value, with NaN for what no change has set.
        """
        now = self._spans[(self._spans[:, 0] <= slot) & (slot < self._spans[:, 1])]
        return now[:, 2].astype(np.int64), now[:, 3], now[:, 4:]
