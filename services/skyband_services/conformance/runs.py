"""A run that the kit plays. The operator under test is gamma, and its rivals are ours."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from skyband.scenario.load import load_scenario
from skyband.scenario.schema import Scenario
from skyband_services.conformance.rewrites import Rewrite

SEAT, RIVALS = "gamma", ("alpha", "beta")
ONE_SLOT = {"slots": 1}

# Each operator alone wants more than the band.
_SCARCE = {
    "slots": 2,
    "defaults": {"drones": 30, "required_mbps": 12},
    "operators": {"alpha": {"strategy": "max-sinr"}, SEAT: {}},
}


class Upset(Enum):
    CANCEL_SLOT = auto()
    RESTART_HAP_AC = auto()
    RESTART_ORACLE = auto()
    DROP_RIVAL = auto()


@dataclass(frozen=True)
class Run:
    """`upset` happens once, while the operator's first message of the kind `at` is held back."""

    overrides: dict[str, Any] = field(default_factory=dict)
    upset: Upset | None = None
    at: str | None = None
    rewrite: Callable[[], Rewrite] = Rewrite
    builtin: str | None = None

    def scenario(self, deadline_s: float) -> Scenario:
        pace = {"realtime": False, "deadline_s": deadline_s}
        return load_scenario(self.builtin or _SCARCE, self.overrides | pace)
