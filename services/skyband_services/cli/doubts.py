"""What the user of an exported run should know, and its file does not show."""

from collections.abc import Iterator
from typing import Any

from skyband.turn import IMPLEMENTATION


def missed_slots(summary: dict[str, Any]) -> Iterator[str]:
    for own in summary["operators"]:
        if own["missed"]:
            count = round(own["missed"] * summary["slots"])
            yield (
                f"{own['name']} was dropped from {count} of {summary['slots']} slots. The totals "
                "count its drones as unserved there, and a replay does not"
            )


def other_players(slot: dict[str, Any]) -> Iterator[str]:
    for own in slot["operators"]:
        if own["implementation"] not in (None, IMPLEMENTATION):
            yield (
                f"{own['name']} was played by {own['implementation']!r}. A replay plays what the "
                "scenario names, and may give other figures"
            )
