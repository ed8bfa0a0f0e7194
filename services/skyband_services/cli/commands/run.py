"""`skyband run`."""

import sys
from collections import defaultdict
from collections.abc import Iterable
from contextlib import redirect_stdout
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.options import ScenarioArgument, SeedOption, SetOption, WarmUpOption, load
from skyband_services.cli.output import with_progress_bar

if TYPE_CHECKING:
    from skyband.results.slot import SlotResult
    from skyband.scenario.schema import Scenario

_GAPS = {
    "welfare": ("Welfare of the auction", "credits"),
    "served_mbps": ("Served at the chosen powers", "Mbit/s"),
}


def run(
    scenario: ScenarioArgument,
    slots: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="How many slots to play, after any warm-up.",
            show_default="the scenario's",
        ),
    ] = None,
    seed: SeedOption = None,
    as_json: Annotated[
        bool,
        typer.Option("--json", help="Print each slot's result as a line of JSON, and no table."),
    ] = False,
    gains: Annotated[
        bool,
        typer.Option(
            "--gains",
            help="With --json, add the linear power gain of every link from a station to a drone.",
        ),
    ] = False,
    gaps: Annotated[
        bool,
        typer.Option(
            "--gaps",
            help="Show how far the auction's welfare and the served rate fall short of upper "
            "bounds, which linear programs give. This is slow.",
        ),
    ] = False,
    warm_up_slots: WarmUpOption = 0,
    assignments: SetOption = None,
) -> None:
    """Play a scenario in one process, and print its results.

    It starts no service, stores nothing, and runs as fast as it can. The table has each operator's
    means over the slots. A drone is satisfied if it gets the rate that it asks for, and starved if
    it gets less than the scenario's `floor_mbps`.
    """
    if gains and not as_json:
        raise InputError("--gains adds to the output of --json; give both")
    import orjson

    from skyband.engine.simulation import simulate
    from skyband.scenario.schema import with_warm_up

    output = sys.stdout
    # A user's own strategy may print, and must not spoil the results.
    with redirect_stdout(sys.stderr):
        loaded = load(scenario, assignments, slots=slots, seed=seed)
        if slots is not None:
            loaded = with_warm_up(loaded, warm_up_slots)
        elif not 0 <= warm_up_slots < loaded.slots:
            raise InputError(
                f"--warm-up-slots should be from 0 to {loaded.slots - 1}, as the scenario has "
                f"{loaded.slots} slots; or say with --slots how many should follow it"
            )
        results = islice(_warn_of_faults(simulate(loaded)), warm_up_slots, None)
        if not as_json:
            table = _summarise(loaded, results, gaps, warm_up_slots)
        else:
            for result in results:
                line = orjson.dumps(result.to_dict(gains, gaps), option=orjson.OPT_APPEND_NEWLINE)
                output.buffer.write(line)
                output.buffer.flush()
            return
    output.write(table)


def _warn_of_faults(results: Iterable["SlotResult"]) -> Iterable["SlotResult"]:
    """Pass results on, and say why an operator was dropped the first time that it is."""
    told = set()
    for result in results:
        for operator in result.operators:
            if operator.fault and operator.name not in told:
                told.add(operator.name)
                print(
                    f"warning: slot {result.slot}: {operator.name} is {operator.status}: "
                    f"{operator.fault.reason}",
                    file=sys.stderr,
                )
        yield result


def _summarise(
    scenario: "Scenario", results: Iterable["SlotResult"], gaps: bool, warm_up_slots: int
) -> str:
    from rich.console import Console

    from skyband.results.summary import Summary
    from skyband_services.cli.table import summary_table

    summary, slots = Summary(scenario.slot_s), scenario.slots - warm_up_slots
    achieved, bound = defaultdict[str, float](float), defaultdict[str, float](float)
    console = Console(stderr=True)
    for result in with_progress_bar(results, "Playing", slots):
        summary.add(result)
        for name, figures in (result.gaps() if gaps else {}).items():
            achieved[name] += figures["achieved"] / slots
            bound[name] += figures["bound"] / slots
        if not console.is_terminal and summary.slots % 1000 == 0:
            console.print(f"Played {summary.slots} of {slots} slots", highlight=False)
    lines = [_gap_line(name, achieved[name], bound[name]) for name in bound]
    found = summary.to_dict()
    if lines and found["totals"]["groups"]:
        lines.append(
            "With traffic, requests grow as queues fall behind, and these figures with them.\n"
        )
    return summary_table(scenario, found, warm_up_slots) + "".join(lines)


def _gap_line(name: str, achieved: float, bound: float) -> str:
    from skyband.results.bounds import gap

    what, unit = _GAPS[name]
    missed = gap(achieved, bound)["gap"]
    return f"{what}: {achieved:.2f} of at most {bound:.2f} {unit}, a gap of {missed:.3%}.\n"
