"""`skyband.sweep`, and the part of it that the command `skyband sweep` shares."""

import logging
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skyband.scenario.load import ScenarioSource
from skyband.study.extra import require_extra
from skyband.study.grid import Grid, Vary, make_grid
from skyband.study.journal import claim_folder
from skyband.study.schedule import Workers, play_drops

if TYPE_CHECKING:
    from skyband.study.results import SweepResult


def sweep(
    scenario: ScenarioSource | Sequence[ScenarioSource],
    vary: Vary | None = None,
    *,
    drops: int = 100,
    overrides: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    warm_up_slots: int = 0,
) -> "SweepResult":
    """Vary a scenario's keys, and play every combination of their values at the same seeds.

    Each combination is a point, and one point at one seed is a drop. A drop lasts one slot, unless
    `overrides` gives `slots`. The seeds count up from the scenario's. A drop that fails stays in
    the tables with its error, and a `RuntimeWarning` names its seed. It needs the `study` extra.

    Args:
        scenario: A built-in name, a path, a mapping or a `Scenario`, or a list of them to compare.
        vary: Each dotted key's values, as in `{"auction.band_mhz": [10, 20]}`. To change keys
            together, give a name of your own with labelled overrides, as in
            `{"method": {"printed": {"defaults.fairness": 0}, "default": {}}}`.
        drops: How many seeds each point is played at.
        overrides: Dotted keys to set at every point. With `{"slots": 50}`, a drop's figures are
            over 50 slots.
        out: A folder that keeps finished drops, so that another call plays only what is missing.
            By default nothing is written.
        workers: How many processes play drops at once. The default is one for each core. With 1
            they are played in this process, where a debugger works.
        scheduler: The address of a Dask scheduler, whose workers then play the drops.
        progress: Whether to show progress on standard error.
        warm_up_slots: How many slots each drop plays before its `slots`, and leaves out of its
            figures. Queues and moving stations need them to settle.

    Returns:
        A `SweepResult`, with a table of the drops and methods for their means, paired differences
        and plot.

    Raises:
        ValueError: before any drop is played, for an unknown key or an invalid value.
        SkybandError: if the `study` extra is not installed, or the Dask scheduler is lost.
    """
    require_extra()
    from skyband.study.tables import describe_failures

    where = Workers(workers, scheduler)
    grid = make_grid(scenario, vary or {}, drops, overrides or {}, warm_up_slots=warm_up_slots)
    folder = None if out is None else Path(out)
    if folder:
        claim_folder(folder, ())
    result = play_grid(grid, folder, where, progress)
    if lines := describe_failures(result.failures):
        message = "\n".join(["The means leave out drops that failed:", *lines])
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return result


def play_grid(grid: Grid, folder: Path | None, workers: Workers, progress: bool) -> "SweepResult":
    """Play the drops that the folder's journal lacks, and tabulate them all."""
    from skyband.study.results import SweepResult
    from skyband.study.tables import idle_axes, tabulate

    wanted = ((job, grid.seeds) for job in grid.jobs.values())
    if grid.has_traffic and any(job.scenario.slots == 1 for job in grid.jobs.values()):
        logging.getLogger("skyband").warning(
            "warning: a drop of one slot begins with empty queues, and few packets end in it; "
            "give it more slots, and a warm-up"
        )
    played = play_drops(wanted, folder, workers, progress)
    groups = tabulate(grid, played, "groups") if grid.has_traffic else None
    result = SweepResult(tabulate(grid, played), tabulate(grid, played, "operators"), groups)
    for name in idle_axes(result.drops, result.operators):
        logging.getLogger("skyband").warning(
            "warning: %s changed no figure in any drop; other settings may leave it unused", name
        )
    return result
