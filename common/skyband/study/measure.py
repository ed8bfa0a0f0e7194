"""Measuring one drop: from its slots to its rows of metrics."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeVar

import numpy as np

from skyband.engine.simulation import Simulation
from skyband.errors import SkybandError
from skyband.results.operator import OperatorResult
from skyband.results.packets import Tally, count_packets, of_part, with_rate
from skyband.results.slot import SlotResult
from skyband.results.totals import PARTS, Means, for_means
from skyband.results.worth import utility
from skyband.scenario.operator import OperatorSettings
from skyband.scenario.schema import Scenario
from skyband.study.metrics import ALWAYS, OF_PART, PACKET_METRICS, limit_metrics, traffic_groups
from skyband.study.reuse import step_reusing_plans
from skyband.units import HZ_PER_MHZ, Floats
from skyband.world.handover import Move

T = TypeVar("T")
Figures = dict[str, float | None]
Row = dict[str, float | str]
Rows = dict[str, list[Row]]
"""What one drop adds to each table."""


def measure(scenario: Scenario, warm_up_slots: int = 0) -> Rows:
    """Play the scenario in this process, and measure it."""
    simulation = Simulation(scenario)
    results = (_play_slot(simulation) for _ in range(scenario.slots))
    return measure_slots(scenario, results, warm_up_slots)


def measure_slots(
    scenario: Scenario, results: Iterable[SlotResult], warm_up_slots: int = 0
) -> Rows:
    """Each metric over the slots after the warm-up: in total, by operator, and by group.

    A figure per drone is over the slots that had drones, and NaN if there were none. A figure of
    packets is over all of them together, and the rest are means per slot.
    """
    settings = scenario.resolved_operators()
    parts = PARTS if any(own.has_ground for own in settings.values()) else ()
    running: dict[str | None, Means] = defaultdict(Means)
    tallies: dict[str, dict[str, Tally]] = {name: {} for name in scenario.operators}
    for result in results:
        if result.slot < warm_up_slots:
            continue
        for name, figures in _measure_slot(settings, result, parts).items():
            running[name].add(figures)
        for operator in result.operators:
            if operator.delivery:
                count_packets(tallies[operator.name], operator.delivery)
    groups: dict[str, list[Tally]] = {name: [] for name in traffic_groups(scenario)}
    for name, tally in (each for own in tallies.values() for each in own.items()):
        groups[name].append(tally)

    def row(name: str | None, packets: list[Tally]) -> Row:
        found = _slot_metrics(running[name], scenario.slot_s) | _packet_metrics(packets, seconds)
        found |= _row(running[name].to_dict(), limit_metrics(scenario))
        for part in parts:
            found |= _row(running[name].to_dict(), (f"{part}_{each}" for each in OF_PART))
            found |= _named(part, _packet_metrics(of_part(packets, part), seconds))
        return found

    seconds = (scenario.slots - warm_up_slots) * scenario.slot_s
    return {
        "drops": [row(None, [*chain(*groups.values())])],
        "operators": [{"operator": n, **row(n, [*own.values()])} for n, own in tallies.items()],
        "groups": [{"group": n, **_packet_metrics(own, seconds)} for n, own in groups.items()],
    }


def _slot_metrics(means: Means, slot_s: float) -> Row:
    drone_s = means.sums["drones"] * slot_s
    rate = means.sums["handovers"] / drone_s if drone_s else None
    return _row(means.to_dict() | {"handovers_per_drone_s": rate}, ALWAYS)


def _packet_metrics(tallies: Iterable[Tally], seconds: float) -> Row:
    figures = with_rate(tallies, seconds)
    return {} if figures["delivered_mbps"] is None else _row(figures, PACKET_METRICS)


def _named(part: str, figures: dict[str, T]) -> dict[str, T]:
    return {f"{part}_{name}": figure for name, figure in figures.items()}


def _row(figures: Figures, names: Iterable[str]) -> Row:
    return {name: math.nan if (figure := figures[name]) is None else figure for name in names}


def _play_slot(simulation: Simulation) -> SlotResult:
    result = step_reusing_plans(simulation)
    for operator in result.operators:
        # Its zeros would pass for a poor algorithm's results, when the algorithm is broken.
        if operator.fault:
            raise SkybandError(
                f"slot {result.slot}: {operator.name} is {operator.status}: {operator.fault.reason}"
            )
    return result


def _measure_slot(
    settings: Mapping[str, OperatorSettings], result: SlotResult, parts: Sequence[str]
) -> dict[str | None, Figures]:
    auction = {"price_per_mhz": result.price_per_mhz, "rounds": len(result.auction.rounds)}
    figures: dict[str | None, Figures] = {}
    sums: dict[str, float] = defaultdict(float)
    for operator in result.operators:
        assert operator.moves is not None
        assert operator.power_w is not None
        gained = utility(operator, settings[operator.name].base_price)
        summed = {
            "awarded_mhz": operator.award.hz / HZ_PER_MHZ,
            "payment": operator.award.payment,
            "utility": gained,
            "welfare": gained + operator.award.payment,
            "drones": len(operator.drones),
            "ping_pongs": int(np.count_nonzero(operator.moves == Move.PING_PONG.value)),
            "power_w": float(operator.power_w.sum()),
        }
        for metric, figure in summed.items():
            sums[metric] += figure
        totals = for_means(operator.totals, operator.empty)
        totals["balance"] = operator.balance
        figures[operator.name] = totals | auction | _by_user(operator, [operator], parts) | summed
    totals = for_means(result.totals, result.empty)
    balances = [own.balance for own in result.operators if own.balance is not None]
    totals["balance"] = sum(balances) if balances else None
    return figures | {None: totals | auction | _by_user(result, result.operators, parts) | sums}


def _by_user(
    whose: SlotResult | OperatorResult, operators: Sequence[OperatorResult], parts: Sequence[str]
) -> Figures:
    """The spread of rates and licensed SINRs over all users, and then each part's figures."""
    mbps = np.concatenate([each.licensed_mbps + each.unlicensed_mbps for each in operators])
    sinr = np.concatenate([each.licensed_sinr for each in operators])
    figures = _spread(mbps, sinr)
    for part in parts:
        members = np.concatenate([each.members(part) for each in operators])
        totals, asking = whose.parts[part]
        figures |= _named(
            part, for_means(totals, not asking) | _spread(mbps[members], sinr[members])
        )
    return figures


def _spread(mbps: Floats, sinr: Floats) -> Figures:
    """A user whose station is silent has no SINR."""
    [p5_mbps] = _percentiles(mbps, [5])
    low, middle, high = _percentiles(10 * np.log10(sinr[sinr > 0]), [5, 50, 95])
    return {
        "mean_mbps": float(mbps.mean()) if len(mbps) else None,
        "p5_mbps": p5_mbps,
        **{"sinr_p5_db": low, "sinr_p50_db": middle, "sinr_p95_db": high},
    }


def _percentiles(figures: Floats, ranks: list[int]) -> Sequence[float | None]:
    """The same as np.percentile, whose overhead would be a tenth of a small drop's time."""
    if not len(figures):
        return [None] * len(ranks)
    places = [rank / 100 * (len(figures) - 1) for rank in ranks]
    found: list[float] = np.interp(places, np.arange(len(figures)), np.sort(figures)).tolist()
    return found
