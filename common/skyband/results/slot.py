"""What happened in one slot, and its one form as plain data."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from skyband.market.auction import Outcome
from skyband.readonly import quick
from skyband.results.operator import OperatorResult, parts_to_dict
from skyband.results.totals import PARTS, Totals, combine
from skyband.units import TICKS_PER_CREDIT
from skyband.world.wifi import Exposure


@quick
@dataclass(frozen=True, eq=False)
class SlotResult:
    """What happened in one slot. `to_dict` gives all of it as plain data.

    Attributes:
        slot: Its number, from 0.
        time_s: The simulated time at its start.
        auction: The sale's rounds and its settlement.
        operators: Each operator's plan, award and rates, in the scenario's order.
    """

    slot: int
    time_s: float
    auction: Outcome
    operators: tuple[OperatorResult, ...]

    @cached_property
    def totals(self) -> Totals:
        """The throughput, satisfaction and other figures of all operators together."""
        totals = combine([(own.totals, own.asking_count) for own in self.operators])
        if wifi := self.exposure:
            return replace(totals, wifi_exceeded=wifi.share_exceeded)
        return totals

    @cached_property
    def exposure(self) -> Exposure | None:
        """The access points that any operator put over Wi-Fi's limit, or None with no Wi-Fi."""
        each = [own.exposure for own in self.operators if own.exposure]
        if not each:
            return None
        exceeded = np.unique(np.concatenate([own.exceeded for own in each]))
        return Exposure(each[0].access_points, exceeded)

    @cached_property
    def parts(self) -> dict[str, tuple[Totals, int]]:
        """The totals of `aerial` and of `ground`, each with its number of users that ask."""
        each = {part: [own.parts[part] for own in self.operators] for part in PARTS}
        return {part: (combine(own), sum(n for _, n in own)) for part, own in each.items()}

    @property
    def has_ground(self) -> bool:
        """Whether any operator has phones in this slot."""
        return any(own.drones.ground.any() for own in self.operators)

    @property
    def empty(self) -> bool:
        """Whether no drone asks. Leave such a slot out of means of `satisfaction` and `starved`."""
        return all(operator.empty for operator in self.operators)

    @property
    def price_per_mhz(self) -> float:
        """The deal price, in credits. It is 0 if nothing was sold, or the mechanism sets none."""
        return self.auction.price_ticks / TICKS_PER_CREDIT

    def gaps(self) -> dict[str, dict[str, float]]:
        """How far the slot is from the best that two linear programs allow.

        `skyband.results.bounds.measure_gaps` states both.

        Returns:
            For the auction's `welfare`, in credits, and for `served_mbps`, a dict of what was
                `achieved`, its `bound`, and the `gap`, which is the share of the bound that was
                missed.

        Raises:
            ValueError: If the slot has too many links.
            SolverError: If a program is not solved.
        """
        from skyband.results.bounds import measure_gaps  # it loads an LP solver

        return measure_gaps(self.operators, self.auction.band_hz)

    def to_dict(self, gains: bool = False, gaps: bool = False) -> dict[str, Any]:
        """The slot as plain data, as `skyband run --json` and the gateway give it.

        Args:
            gains: Whether to add each operator's true linear gains, [M, N] on each band.
            gaps: Whether to add the slot's `gaps`.
        """
        return {
            "slot": self.slot,
            "time_s": self.time_s,
            "totals": asdict(self.totals),
            **parts_to_dict(self.parts if self.has_ground else {}),
            **({"gaps": self.gaps()} if gaps else {}),
            "auction": self.auction_dict(),
            "wifi": self.exposure and self.exposure.to_dict(),
            "operators": [operator.to_dict(gains) for operator in self.operators],
        }

    def auction_dict(self) -> dict[str, Any]:
        """The `auction` of `to_dict` alone: its rounds, and its prices in credits per MHz."""
        return {
            "mechanism": self.auction.mechanism,
            "band_hz": self.auction.band_hz,
            "price_per_mhz": self.price_per_mhz,
            "rounds": [
                {
                    "prices_per_mhz": [price / TICKS_PER_CREDIT for price in each.prices_ticks],
                    "bids_hz": {name: list(bids) for name, bids in each.bids_hz.items()},
                }
                for each in self.auction.rounds
            ],
        }
