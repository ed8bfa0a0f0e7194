"""The metrics of a sweep: their names and units, and which of them a scenario has."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from skyband.errors import InputError, suggest
from skyband.results.totals import PARTS
from skyband.scenario.schema import Scenario
from skyband.world.traffic import ADDED


@dataclass(frozen=True)
class Metric:
    """How tables and plots name a metric."""

    name: str
    unit: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def scale(self) -> float:
        """Tables of data hold shares from 0 to 1, and people read per cent."""
        return 100 if self.unit == "%" else 1


METRICS = {
    "throughput_mbps": Metric("Throughput", "Mbit/s"),
    "licensed_mbps": Metric("Licensed sum rate", "Mbit/s"),
    "served_mbps": Metric("Served", "Mbit/s"),
    "satisfaction": Metric("Satisfied", "%"),
    "starved": Metric("Starved", "%"),
    "mean_mbps": Metric("Mean rate per drone", "Mbit/s"),
    "p5_mbps": Metric("5th-percentile rate", "Mbit/s"),
    "awarded_mhz": Metric("Award", "MHz"),
    "payment": Metric("Payment", "credits"),
    "utility": Metric("Utility", "credits"),
    "welfare": Metric("Welfare", "credits"),
    "price_per_mhz": Metric("Price", "credits/MHz"),
    "rounds": Metric("Auction rounds"),
    "handovers": Metric("Handovers", "per slot"),
    "handovers_per_drone_s": Metric("Handover rate", "per drone and second"),
    "ping_pongs": Metric("Ping-pongs", "per slot"),
    "power_w": Metric("Flight power", "W"),
    "sinr_p5_db": Metric("5th-percentile SINR", "dB"),
    "sinr_p50_db": Metric("Median SINR", "dB"),
    "sinr_p95_db": Metric("95th-percentile SINR", "dB"),
}
ALWAYS = tuple(METRICS)
"""The metrics of every sweep. The rest need a point with traffic, a limit or phones."""
PACKET_METRICS = {
    "on_time": Metric("Packets on time", "%"),
    "bits_on_time": Metric("Bits on time", "%"),
    "delivered_mbps": Metric("Delivered", "Mbit/s"),
    "queued_bits": Metric("Left queued", "bits"),
    "delay_mean_s": Metric("Mean delay", "s"),
    "delay_p50_s": Metric("Median delay", "s"),
    "delay_p95_s": Metric("95th-percentile delay", "s"),
    "delay_p99_s": Metric("99th-percentile delay", "s"),
}
METRICS |= PACKET_METRICS
LIMIT_METRICS = {
    "wifi_exceeded": Metric("Access points over the limit", "%"),
    "full_backhauls": Metric("Full backhauls"),
    "balance": Metric("Mean balance", "credits"),
}
METRICS |= LIMIT_METRICS
_KEY_OF_LIMIT = {"wifi_exceeded": "wifi", "full_backhauls": "backhaul_mbps", "balance": "budget"}
OF_PART = (
    *("throughput_mbps", "satisfaction", "starved", "mean_mbps", "p5_mbps"),
    *("sinr_p5_db", "sinr_p50_db", "sinr_p95_db"),
)
"""Those that are also given for drones and for phones apart, as are the packets'."""
METRICS |= {
    f"{part}_{name}": Metric(f"{title}: {METRICS[name].name}", METRICS[name].unit)
    for part, title in zip(PARTS, ("Drones", "Phones"), strict=True)
    for name in (*OF_PART, *PACKET_METRICS)
}
USUAL_METRICS = ("throughput_mbps", "satisfaction", "starved")
OF_REQUESTS = ("served_mbps", "welfare", "utility")
"""With traffic these rise as queues fall behind, since the requests do."""
USUAL_PACKET_METRICS = ("on_time", "bits_on_time", "delivered_mbps")


def held_metrics(scenarios: Iterable[Scenario], by_group: bool = False) -> list[str]:
    """The columns of a sweep of these scenarios."""
    scenarios = list(scenarios)
    operators = [own for each in scenarios for own in each.resolved_operators().values()]
    packets = list(PACKET_METRICS) if any(own.has_traffic for own in operators) else []
    if by_group:
        return packets
    parts = PARTS if any(own.has_ground for own in operators) else ()
    limited = {name for each in scenarios for name in limit_metrics(each)}
    apart = (f"{part}_{name}" for part in parts for name in (*OF_PART, *packets))
    return [*ALWAYS, *packets, *(name for name in LIMIT_METRICS if name in limited), *apart]


def limit_metrics(scenario: Scenario) -> list[str]:
    """Those of `LIMIT_METRICS` whose limit the scenario sets."""
    operators = scenario.resolved_operators().values()
    used = {
        "wifi_exceeded": scenario.wifi.access_points,
        "full_backhauls": any(own.backhaul_mbps is not None for own in operators),
        "balance": any(own.budget for own in operators),
    }
    return [name for name, given in used.items() if given]


def check_metrics(names: str | Sequence[str], held: Collection[str] = METRICS) -> list[str]:
    names = [names] if isinstance(names, str) else list(dict.fromkeys(names))
    for name in names:
        if name not in METRICS:
            raise InputError(f"unknown metric {name!r}; {suggest(name, METRICS)}")
        if name not in held:
            lack = "needs drones with `traffic`" if name in PACKET_METRICS else "is not by group"
            if name in LIMIT_METRICS and ALWAYS[0] in held:
                lack = f"needs `{_KEY_OF_LIMIT[name]}`"
            if name.startswith(PARTS) and ALWAYS[0] in held:
                lack = "needs a `ground` group" + " and `traffic`" * (f"{PARTS[0]}_starved" in held)
            raise InputError(f"the metric {name} {lack}")
    return names


def traffic_groups(scenario: Scenario) -> list[str]:
    """The names of the groups that have packets at any time in a run."""
    operators = scenario.resolved_operators()
    names = [name for own in operators.values() for name in own.most_queued(1)]
    if any(each.action == "add" and operators[each.operator].traffic for each in scenario.changes):
        names.append(ADDED)
    return list(dict.fromkeys(names))
