"""A run's means, kept up slot by slot in constant memory."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from skyband.result import SlotResult


@dataclass
class Summary:
    """Sums over the slots so far."""

    slots: int = 0
    sums: dict[str, float] = field(default_factory=dict)
    operator_sums: dict[str, dict[str, float]] = field(default_factory=dict)

    def add(self, result: SlotResult) -> None:
        self.slots += 1
        auction = {"price_per_mhz": result.price_per_mhz, "rounds": len(result.auction.rounds)}
        _accumulate(self.sums, asdict(result.totals) | auction)
        for operator in result.operators:
            figures = asdict(operator.totals) | {
                "drones": len(operator.drones),
                "awarded_hz": operator.award.hz,
                "payment": operator.award.payment,
                "missed": operator.fault is not None,
            }
            _accumulate(self.operator_sums.setdefault(operator.name, {}), figures)

    def to_dict(self) -> dict[str, Any]:
        """Means per slot. An operator's `missed` is the share of slots that it did not play."""
        return {
            "slots": self.slots,
            "totals": self._means(self.sums),
            "operators": [
                {"name": name, **self._means(sums)} for name, sums in self.operator_sums.items()
            ],
        }

    def dump(self) -> bytes:
        """The state that is stored with a run, after every slot."""
        return json.dumps(asdict(self)).encode()

    @classmethod
    def restore(cls, state: bytes) -> "Summary":
        return cls(**json.loads(state))

    def _means(self, sums: dict[str, float]) -> dict[str, float]:
        return {key: total / self.slots for key, total in sums.items()}


def _accumulate(sums: dict[str, float], figures: dict[str, float]) -> None:
    for key, figure in figures.items():
        sums[key] = sums.get(key, 0.0) + figure
