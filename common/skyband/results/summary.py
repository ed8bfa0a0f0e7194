"""A run's means and sums, kept up slot by slot in memory that does not grow."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import orjson

from skyband.errors import SkybandError
from skyband.results.drone_log import DroneLog
from skyband.results.operator import OperatorResult
from skyband.results.packets import Tally, count_packets, of_part, packet_figures, with_rate
from skyband.results.players import Players
from skyband.results.slot import SlotResult
from skyband.results.totals import PARTS, Means, Totals, for_means
from skyband.world.handover import Move

_FORMAT = 2
_RATES = ("throughput_mbps", "licensed_mbps", "served_mbps")
_OF_PART = (*_RATES, "satisfaction", "starved")
_AVERAGED = (*_OF_PART, "delivered_mbps", "wifi_exceeded", "full_backhauls")


@dataclass
class OperatorSummary:
    """One operator's part of a `Summary`."""

    means: Means = field(default_factory=Means)
    log: DroneLog = field(default_factory=DroneLog)
    tallies: dict[str, Tally] = field(default_factory=dict)
    # Both are None once it holds a slot of format 1, which records neither.
    ping_pongs: int | None = 0
    energy_j: float | None = 0.0
    parts: dict[str, Means] = field(default_factory=dict)  # of `PARTS`, if the run has phones
    balance: float | None = None  # after the last slot
    players: Players | None = field(default_factory=Players)  # None if earlier slots are uncounted

    def add(self, operator: OperatorResult, slot_s: float) -> None:
        """Count one more slot, of `slot_s` seconds."""
        self.means.add(
            _averaged(operator.totals, operator.empty)
            | {
                "drones": len(operator.drones),
                "awarded_hz": operator.award.hz,
                "payment": operator.award.payment,
                "missed": operator.fault is not None,
            }
        )
        self.log.add(operator)
        self.balance = operator.balance
        if self.players:
            self.players.add(operator.implementation)
        if operator.delivery:
            count_packets(self.tallies, operator.delivery)
        if operator.moves is None or operator.power_w is None:
            self.ping_pongs = self.energy_j = None
        elif self.ping_pongs is not None and self.energy_j is not None:
            self.ping_pongs += int(np.count_nonzero(operator.moves == Move.PING_PONG.value))
            self.energy_j += float(operator.power_w.sum()) * slot_s


class Summary:
    """Sums over the slots so far.

    A drone is in outage for each slot in which it asks, and its rate on both bands together is
    under the floor.
    """

    def __init__(self, slot_s: float) -> None:
        self.slot_s = slot_s
        self.slots = 0
        self.means = Means()
        self.parts: dict[str, Means] = {}
        self.operators: dict[str, OperatorSummary] = defaultdict(OperatorSummary)

    def add(self, result: SlotResult) -> None:
        """Count one more slot."""
        if self.parts or result.has_ground:
            self._add_parts(result)
        self.slots += 1
        auction = {"price_per_mhz": result.price_per_mhz, "rounds": len(result.auction.rounds)}
        self.means.add(_averaged(result.totals, result.empty) | auction)
        for operator in result.operators:
            self.operators[operator.name].add(operator, self.slot_s)

    def last_implementation(self, operator: str) -> str:
        """Empty if nobody is known to have played that seat."""
        own = self.operators.get(operator)
        return own.players.last if own and own.players else ""

    def _add_parts(self, result: SlotResult) -> None:
        whose: list[tuple[Summary | OperatorSummary, SlotResult | OperatorResult]] = [
            (self, result),
            *((self.operators[own.name], own) for own in result.operators),
        ]
        for summary, own in whose:
            summary.parts = summary.parts or _before_any_phone(summary.means)
            for part, (totals, asking) in own.parts.items():
                figures = for_means(totals, not asking)
                summary.parts[part].add({key: figures[key] for key in _OF_PART})

    def to_dict(self, drones: bool = False) -> dict[str, Any]:
        """Rates, shares of drones and the auction's figures are means per slot.

        The rest are sums over drones and slots, or follow from such sums.
        An operator's `missed` is the share of slots that it did not play. `distinct_drones` counts
        every drone that was ever there. `satisfaction` and `starved` are over the slots in which
        some drone asked, and None if there were none. `cautions` are sentences, one for each
        seat that more than one implementation played.
        """
        data = {
            "slots": self.slots,
            "totals": self._figures(self, *self.operators.values()),
            "operators": [
                {
                    "name": name,
                    **self._figures(own, own),
                    "balance": own.balance,
                    "implementations": own.players.to_list() if own.players else None,
                }
                for name, own in self.operators.items()
            ],
            "cautions": [
                caution
                for name, own in self.operators.items()
                if own.players and (caution := own.players.caution(name))
            ],
        }
        if drones:
            data["drones"] = [
                {"operator": name, **row}
                for name, own in self.operators.items()
                for row in own.log.to_dicts(self.slot_s)
            ]
        return data

    def dump(self) -> bytes:
        """The state that is stored with a run, after every slot.

        It is one line of JSON, then each operator's ids (JSON, deflated) and records, whose
        lengths the line gives.
        """
        parts, operators = [], {}
        for name, own in self.operators.items():
            parts += [own.log.packed_ids, own.log.records.tobytes()]
            operators[name] = {
                "means": own.means,
                "parts": own.parts,
                "balance": own.balance,
                "players": own.players,
                "tallies": {group: tally.dump() for group, tally in own.tallies.items()},
                "ping_pongs": own.ping_pongs,
                "energy_j": own.energy_j,
                "lengths": [len(part) for part in parts[-2:]],
            }
        head = {"format": _FORMAT, "slot_s": self.slot_s, "slots": self.slots, "means": self.means}
        return b"".join(
            [orjson.dumps(head | {"parts": self.parts, "operators": operators}), b"\n", *parts]
        )

    @classmethod
    def restore(cls, state: bytes) -> "Summary":
        """The summary whose `dump` this is."""
        start = state.index(b"\n") + 1
        head = orjson.loads(state[:start])
        if head["format"] != _FORMAT:
            raise SkybandError("this run's summary was stored by another version of Skyband")
        summary = cls(head["slot_s"])
        summary.slots, summary.means = head["slots"], Means(**head["means"])
        summary.parts = _restore_parts(head)
        for name, own in head["operators"].items():
            middle, end = start + own["lengths"][0], start + sum(own["lengths"])
            summary.operators[name] = OperatorSummary(
                Means(**own["means"]),
                DroneLog(state[start:middle], state[middle:end]),
                {group: Tally.restore(tally) for group, tally in own["tallies"].items()},
                own["ping_pongs"],
                own["energy_j"],
                _restore_parts(own),
                own.get("balance"),
                Players(**own["players"]) if own.get("players") else None,
            )
            start = end
        return summary

    def _figures(
        self, whose: "Summary | OperatorSummary", *operators: OperatorSummary
    ) -> dict[str, Any]:
        groups = defaultdict(list)
        for own in operators:
            for name, tally in own.tallies.items():
                groups[name].append(tally)
        tallies = [tally for own in operators for tally in own.tallies.values()]
        parts = {
            part: means.to_dict() | with_rate(of_part(tallies, part), self.slots * self.slot_s)
            for part, means in whose.parts.items()
        }
        return whose.means.to_dict() | {
            "distinct_drones": sum(len(own.log.records) for own in operators),
            "handovers": sum(own.log.total("handovers") for own in operators),
            "outage_s": round(
                sum(own.log.total("outage_slots") for own in operators) * self.slot_s, 9
            ),
            "ping_pongs": _sum([own.ping_pongs for own in operators]),
            "energy_j": _sum([own.energy_j for own in operators]),
            **packet_figures(tallies),
            "groups": [{"name": name, **packet_figures(own)} for name, own in groups.items()],
            **dict.fromkeys(PARTS) | parts,
        }


def _averaged(totals: Totals, empty: bool) -> dict[str, float | None]:
    figures = for_means(totals, empty)
    return {key: figures[key] for key in _AVERAGED}


def _before_any_phone(means: Means) -> dict[str, Means]:
    sums = {key: means.sums.get(key, 0.0) for key in _OF_PART}
    counts = {key: means.counts.get(key, 0) for key in _OF_PART}
    none = Means(dict.fromkeys(_RATES, 0.0), {key: counts[key] for key in _RATES})
    return {"aerial": Means(sums, counts), "ground": none}


def _restore_parts(stored: dict[str, Any]) -> dict[str, Means]:
    return {part: Means(**means) for part, means in stored.get("parts", {}).items()}


def _sum(figures: list[Any]) -> Any:
    return None if None in figures else sum(figures)
