"""An operator's changes as arrays, so that every slot costs the same to look up."""

from collections.abc import Iterable, Mapping
from math import inf, nan

import numpy as np

from skyband.scenario.changes import Change, in_order
from skyband.units import Floats, Ints

_AS_PLANNED = [nan] * 5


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
