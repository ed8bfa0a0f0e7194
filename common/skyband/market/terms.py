"""What every mechanism is given, what it asks, and what it returns. All in whole numbers."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

from skyband.scenario.auction import AuctionSettings
from skyband.units import to_hz


@dataclass(frozen=True)
class Terms:
    settings: AuctionSettings
    base_price_ticks: dict[str, int]  # P_base of each operator that takes part

    @property
    def band_hz(self) -> int:
        return to_hz(self.settings.band_mhz)


@dataclass(frozen=True)
class Round:
    """The prices announced together, and each operator's bid at each of them."""

    prices_ticks: list[int]
    bids_hz: dict[str, list[int]]
    largest_demand_hz: int  # the largest de_n that any operator declared

    def bids_at(self, index: int) -> dict[str, int]:
        return {name: bids[index] for name, bids in self.bids_hz.items()}


@dataclass(frozen=True)
class Award:
    hz: int = 0
    payment: float = 0.0  # credits


@dataclass(frozen=True)
class Settlement:
    price_ticks: int
    awards: dict[str, Award]


Sale = Generator[list[int], Round, Settlement]
"""A mechanism at work. It yields the prices to announce, and is sent the round that they made."""

Mechanism = Callable[[Terms], Sale]
