"""A run's summary as a table for people."""

import math
from io import StringIO
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from skyband.plugins.catalog import short_name
from skyband.scenario.schema import Scenario
from skyband.units import BITS_PER_MBIT, HZ_PER_MHZ

_HEADINGS = (
    "Throughput\nMbit/s",
    "Licensed\nMbit/s",
    "Satisfied",
    "Starved",
    "Award\nMHz",
    "Payment\ncredits",
)


_PACKET_HEADINGS = (
    *("Packets\non time", "Bits\non time", "Delivered\nMbit/s", "Queued\nMbit"),
    *("Delay, ms\nmedian", "Delay, ms\n95%", "Delay, ms\n99%"),
)


def summary_table(scenario: Scenario, summary: dict[str, Any], warm_up_slots: int = 0) -> str:
    operators, totals = summary["operators"], summary["totals"]
    sums = {key: sum(each[key] for each in operators) for key in ("awarded_hz", "payment")}
    table = _table("Operator", ("Users" if totals["ground"] else "Drones", *_HEADINGS))
    for figures in [*operators, {"name": "Total"} | totals | sums]:
        table.add_row(
            figures["name"],
            str(figures["distinct_drones"]),
            f"{figures['throughput_mbps']:.1f}",
            f"{figures['licensed_mbps']:.1f}",
            _per_cent(figures["satisfaction"]),
            _per_cent(figures["starved"]),
            f"{figures['awarded_hz'] / HZ_PER_MHZ:.2f}",
            f"{figures['payment']:.2f}",
        )
    for figures in _parts(totals):
        table.add_row(
            figures["name"],
            "",
            f"{figures['throughput_mbps']:.1f}",
            f"{figures['licensed_mbps']:.1f}",
            _per_cent(figures["satisfaction"]),
            _per_cent(figures["starved"]),
        )
    text = StringIO()
    console = Console(file=text, width=200, markup=False, emoji=False)
    slots = f"{summary['slots']} slot{'s' * (summary['slots'] != 1)}"
    if warm_up_slots:
        slots += f" after {warm_up_slots} of warm-up"
    console.print(f"{scenario.name or 'Scenario'}, seed {scenario.seed}: means over {slots}")
    console.print(table)
    seconds = summary["slots"] * scenario.slot_s
    if totals["groups"]:
        console.print(_packet_table(operators, totals, seconds))
    console.print(
        f"Mechanism {short_name(scenario.auction.mechanism)}: "
        f"{totals['price_per_mhz']:.2f} credits per MHz "
        f"after {totals['rounds']:.1f} rounds."
        + ("" if totals["groups"] else f" Served {totals['served_mbps']:.1f} Mbit/s of requests.")
    )
    user = "user" if totals["ground"] else "drone"
    if drone_s := seconds * sum(figures["drones"] for figures in operators):
        console.print(
            f"Handovers: {totals['handovers']:,}, or {totals['handovers'] / drone_s:.3g} per "
            f"{user} and second. Ping-pongs among them: {totals['ping_pongs']:,}."
        )
    if totals["wifi_exceeded"] is not None:
        console.print(f"Wi-Fi access points over the limit: {totals['wifi_exceeded']:.1%}.")
    if totals["full_backhauls"] is not None:
        console.print(f"UAV stations with a full backhaul: {totals['full_backhauls']:.1f}.")
    if left := [
        f"{own['name']} {own['balance']:,.2f}" for own in operators if own["balance"] is not None
    ]:
        console.print(f"Credits left at the end: {', '.join(left)}.")
    if totals["energy_j"]:
        console.print(f"The UAV stations' flight took {totals['energy_j'] / 1000:,.1f} kJ.")
    if totals["groups"]:
        console.print(f"Satisfied and Starved leave out {user}s whose queue is empty.")
    if len({figures["drones"] for figures in operators}) > 1:
        console.print("In total, Satisfied is the mean over operators, and Starved is over drones.")
    if any(figures["drones"] != figures["distinct_drones"] for figures in operators):
        console.print(
            "Drones counts all that flew. Satisfied and Starved leave out slots with none."
        )
    for figures in operators:
        if figures["missed"]:
            console.print(f"{figures['name']} was dropped from {figures['missed']:.1%} of slots.")
    for warning in summary["cautions"]:
        console.print(f"Warning: {warning}.", soft_wrap=True)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def _parts(totals: dict[str, Any]) -> list[dict[str, Any]]:
    names = {"aerial": "  Drones", "ground": "  Phones"}
    return [totals[part] | {"name": name} for part, name in names.items() if totals[part]]


def _packet_table(operators: list[dict[str, Any]], totals: dict[str, Any], seconds: float) -> Table:
    table = _table("Traffic", _PACKET_HEADINGS)
    for section in (totals["groups"], [*operators, totals | {"name": "Total"}, *_parts(totals)]):
        for figures in (each for each in section if each["delivered_bits"] is not None):
            delays_s = (figures[f"delay_p{rank}_s"] for rank in (50, 95, 99))
            table.add_row(
                figures["name"],
                _on_time(figures["on_time"]),
                _on_time(figures["bits_on_time"]),
                f"{figures['delivered_bits'] / seconds / BITS_PER_MBIT:.1f}",
                f"{figures['queued_bits'] / BITS_PER_MBIT:,.1f}",
                *("n/a" if delay_s is None else f"{1000 * delay_s:,.1f}" for delay_s in delays_s),
            )
        table.add_section()
    return table


def _table(first: str, headings: tuple[str, ...]) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(heading, justify="right")
    return table


def _on_time(share: float | None) -> str:
    """Rounded down, so that 100% means that nothing was lost."""
    return "n/a" if share is None else f"{math.floor(share * 10**4 + 1e-9) / 100:.2f}%"


def _per_cent(share: float | None) -> str:
    return "n/a" if share is None else f"{share:.1%}"
