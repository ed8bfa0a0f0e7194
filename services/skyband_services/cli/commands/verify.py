"""`skyband verify`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import SkybandError
from skyband_services.cli.options import DEFAULT_DATA, DataOption, RunArgument
from skyband_services.cli.output import with_progress_bar

_MOST_SHOWN = 20


def verify(
    run: RunArgument = None,
    data: DataOption = DEFAULT_DATA,
    mechanism: Annotated[
        str,
        typer.Option(
            metavar="FILE.py:NAME",
            help="For a run with an auction mechanism of your own: the code to replay its "
            "auctions with. Code that only the stored run names is never run.",
        ),
    ] = "",
) -> None:
    """Check a recorded run by computing its results again.

    It replays the operators' recorded bids and plans, and confirms every rate, award and payment.
    If any differs, it names the slot and exits with code 1.
    """
    from skyband.market.own import load_mechanism
    from skyband.plugins.catalog import is_code
    from skyband.plugins.loader import Loader, anchor_code
    from skyband_services.oracle.archive import stored_run, stored_slots
    from skyband_services.oracle.verify import Replay

    wrong = 0
    with stored_run(data, run) as (store, found):
        # The state says how far to go, since an oracle may be adding slots.
        state, scenario = store.state(found.id), store.scenario(found.id)
        count = state.slot if state else found.slots_recorded
        name = anchor_code(mechanism, Path()) or scenario.auction.mechanism
        trusted = mechanism or not is_code(name)
        replay = Replay(scenario, load_mechanism(name, Loader()) if trusted else None)
        slots = stored_slots(store, replace(found, slots_recorded=max(count, found.slots_recorded)))
        for result, totals in with_progress_bar(slots, "Replaying", count):
            lines = replay.differences(result, totals)
            wrong += bool(lines)
            for line in lines if wrong <= _MOST_SHOWN else ():
                print(f"slot {result.slot}: {line}", file=sys.stderr)
    if wrong:
        raise SkybandError(
            f"{wrong} of {count} slots differ in run {found.id}, which Skyband {found.version} made"
        )
    if state and not replay.led_to(state):
        raise SkybandError(f"the stored state of run {found.id} does not follow from its slots")
    if trusted:
        print(f"Run {found.id}: every rate, award and payment in {count} slots is confirmed.")
    else:
        print(
            f"Run {found.id}: every rate in {count} slots is confirmed, and every award fits the "
            f"band. To confirm the awards and payments too, add --mechanism {name}"
        )
