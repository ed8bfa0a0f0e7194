"""What every mechanism is given, what it asks, and what it returns.

Bandwidths are whole hertz, and prices whole ticks: millionths of a credit per MHz.
"""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field

from skyband.readonly import quick
from skyband.scenario.auction import AuctionSettings
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT, to_hz


@quick
@dataclass(frozen=True)
class Terms:
    """What a mechanism is handed at the start of a sale.

    Attributes:
        settings: The scenario's `auction` section, with its `params`.
        base_price_ticks: Each operator that takes part, in the scenario's order, with the least
            that it pays, in millionths of a credit per MHz.
        seed: For the mechanism's own random draws in this slot, so that a run replays.
        balances: The credits of each operator that has a budget. Its bids come trimmed to them,
            and an award that costs more is cut.
        last_price_ticks: The last slot's deal price under `warm_start`, and otherwise None.
    """

    settings: AuctionSettings
    base_price_ticks: dict[str, int]
    seed: int = 0
    balances: Mapping[str, float] = field(default_factory=dict)
    last_price_ticks: int | None = None

    @property
    def band_hz(self) -> int:
        """The hertz for sale."""
        return to_hz(self.settings.band_mhz)

    def affordable_hz(self, operator: str, price_ticks: int, hz: int) -> int:
        r"""As much of a bid as an operator's balance buys.

        With a balance of $W$ credits it can buy $W / \max(P, P_\text{base})$ MHz at the price $P$,
        rounded down to a whole hertz. With no budget it can buy any amount.

        Args:
            operator: Its name.
            price_ticks: The price, in millionths of a credit per MHz.
            hz: What it asks for.

        Returns:
            Whole hertz, at most `hz`.
        """
        price_ticks = max(price_ticks, self.base_price_ticks[operator])
        if operator not in self.balances or not price_ticks:
            return hz
        top, bottom = self.balances[operator].as_integer_ratio()
        return min(hz, top * TICKS_PER_CREDIT * HZ_PER_MHZ // (bottom * price_ticks))


@quick
@dataclass(frozen=True)
class Round:
    """The answer to a list of K prices that a mechanism announced.

    Attributes:
        prices_ticks: [K], the prices, in millionths of a credit per MHz.
        bids_hz: By operator, [K]: its bid at each of them, in whole hertz.
        largest_demand_hz: The largest demand of a single drone that any operator declared.
    """

    prices_ticks: list[int]
    bids_hz: dict[str, list[int]]
    largest_demand_hz: int

    def bids_at(self, index: int) -> dict[str, int]:
        """Each operator's bid, in hertz, at one of the round's prices.

        Args:
            index: That price's place in `prices_ticks`.
        """
        return {name: bids[index] for name, bids in self.bids_hz.items()}


@quick
@dataclass(frozen=True)
class Award:
    """What one operator gets from a sale.

    Attributes:
        hz: Its whole hertz of the shared band.
        payment: What it pays in all, in credits. At one price, that is `price_ticks * hz / 1e12`.
    """

    hz: int = 0
    payment: float = 0.0


@quick
@dataclass(frozen=True)
class Settlement:
    """What a mechanism returns.

    Attributes:
        price_ticks: The deal price, in millionths of a credit per MHz, or 0 if it sets none.
        awards: By operator. Together they fit in the band. One that is left out gets nothing.
    """

    price_ticks: int
    awards: dict[str, Award]


Sale = Generator[list[int], Round, Settlement]
"""A mechanism at work. It yields the prices to announce, and is sent the round that they made."""

Mechanism = Callable[[Terms], Sale]
