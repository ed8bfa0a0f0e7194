"""Which of a sweep's metrics a comparison reports, and which may rank its entries."""

from dataclasses import dataclass

from skyband.errors import InputError
from skyband.results.totals import PARTS
from skyband.scenario.schema import Scenario
from skyband.study.metrics import (
    METRICS,
    OF_REQUESTS,
    USUAL_METRICS,
    USUAL_PACKET_METRICS,
    Metric,
    check_metrics,
    held_metrics,
)

MISSED = "missed"
TITLES = METRICS | {MISSED: Metric("Slots missed", "%")}
SHARES_ON_TIME = ("on_time", "bits_on_time")
_RANKING = (
    *("throughput_mbps", "licensed_mbps", "served_mbps", "satisfaction", "starved"),
    *("mean_mbps", "p5_mbps", "utility", "welfare", "delivered_mbps", *SHARES_ON_TIME),
)
"""Any other, such as the payment or the delay, would be won by serving nobody."""


@dataclass(frozen=True)
class Scoring:
    """Of one scenario."""

    shown: list[str]  # the first ranks the entries
    held: list[str]

    @property
    def metric(self) -> str:
        return self.shown[0]


def without_part(metric: str) -> str:
    part, _, rest = metric.partition("_")
    return rest if part in PARTS else metric


def higher_is_better(metric: str) -> bool:
    return without_part(metric) != "starved"


def choose_scoring(label: str, scenario: Scenario, seats: list[str], named: str | None) -> Scoring:
    """The metrics of one scenario. `named` is the one that the user would rank by."""
    # A silent station has no SINR, so a mean of it would leave out every missed slot.
    held = [name for name in held_metrics([scenario]) if "sinr" not in name]
    traffic = [scenario.operator(seat).has_traffic for seat in seats]
    usual = USUAL_PACKET_METRICS if all(traffic) else USUAL_METRICS
    metric = named or ("delivered_mbps" if all(traffic) else "satisfaction")
    check_metrics(metric)
    if without_part(metric) not in _RANKING:
        raise InputError(f"{metric} cannot rank entries; choose from {', '.join(_RANKING)}")
    try:
        check_metrics(metric, held)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    if any(traffic) and metric in OF_REQUESTS:
        raise InputError(
            f"{label}: {metric} rises as queues fall behind, so it cannot rank entries"
        )
    return Scoring(list(dict.fromkeys([metric, *usual])), [*held, MISSED])
