"""Whether an oracle that starts begins a new run or goes on with the old one."""

from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256

import orjson

from skyband.scenario.schema import Scenario
from skyband_services.oracle.desk import Desk
from skyband_services.oracle.store import StoreFullError


@dataclass(frozen=True)
class Launch:
    id: str
    scenario: Scenario
    named: bool  # whether the user chose the scenario


def start_or_resume(desk: Desk, launch: Launch) -> None:
    """A restart within one launch, as after a crash, starts nothing.

    A new launch goes on with an unended run, unless it names another scenario than the last did.
    """
    digest = sha256(orjson.dumps(launch.scenario.to_dict())).hexdigest()
    same = not launch.named or digest == desk.store.note("digest")
    if same and launch.id == desk.store.note("launch"):
        return
    if same and desk.playing:
        with suppress(StoreFullError):
            desk.store.save_notes(launch=launch.id)
    else:
        desk.start(launch.scenario, launch=launch.id, digest=digest)
