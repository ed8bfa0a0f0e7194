"""The rules that an operator's bids must keep, so that every price loop ends."""

from dataclasses import dataclass

from skyband import limits


@dataclass(frozen=True)
class Bids:
    """An operator's answer to one round."""

    hz: list[int]  # at each price of the round
    largest_demand_hz: int


class BidHistory:
    """One operator's bids in one slot."""

    def __init__(self) -> None:
        self._hz_at: dict[int, int] = {}

    def add(self, prices_ticks: list[int], bids: Bids) -> str | None:
        """Record an answer. Returns the rule that it breaks, if any."""
        if len(bids.hz) != len(prices_ticks):
            return f"it sent {len(bids.hz)} bids for {len(prices_ticks)} prices"
        if not 0 <= bids.largest_demand_hz <= limits.BID_HZ:
            return f"its largest demand, {bids.largest_demand_hz} Hz, is outside 0 to 10^15"
        for price, hz in zip(prices_ticks, bids.hz, strict=True):
            if not 0 <= hz <= limits.BID_HZ:
                return f"its bid at {price} ticks, {hz} Hz, is outside 0 to 10^15"
            if price >= limits.PRICE_TICKS and hz:
                return f"it bid {hz} Hz at the price ceiling, where every bid is 0"
            if (before := self._hz_at.setdefault(price, hz)) != hz:
                return f"its bid at {price} ticks changed from {before} Hz to {hz} Hz"
        prices = sorted(self._hz_at)
        curve = list(map(self._hz_at.__getitem__, prices))
        if curve != sorted(curve, reverse=True):
            at = next(at for at in range(len(curve)) if curve[at] < curve[at + 1])
            return (
                f"its bid rose with the price: {curve[at]} Hz at {prices[at]} ticks, "
                f"{curve[at + 1]} Hz at {prices[at + 1]} ticks"
            )
        return None
