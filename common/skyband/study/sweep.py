"""`skyband.sweep`."""

import logging
import warnings
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skyband.errors import SkybandError
from skyband.scenario.load import ScenarioSource
from skyband.study.grid import Grid, Vary, make_grid
from skyband.study.journal import claim_folder
from skyband.study.schedule import Workers, play_drops

if TYPE_CHECKING:
    from skyband.study.results import SweepResult
_PACKAGES = ("distributed", "jinja2", "matplotlib", "pandas", "pyarrow", "scipy")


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
    """Play every combination of some keys' values on the same drops.

    A drop is one slot at one seed, and the seeds count up from the scenario's. A drop that fails
    stays in the tables with its error, and raises a `RuntimeWarning` that names its seed.

    Args:
        scenario: What `load_scenario` takes, or a list of them to compare.
        vary: Each dotted key's values, as in `{"auction.band_mhz": [10, 20]}`. To change keys
            together, give a name of your own with labelled overrides, as in
            `{"method": {"printed": {"defaults.fairness": 0}, "default": {}}}`.
        drops: How many seeds each point meets.
        overrides: Dotted keys to set at every point. With `slots`, a drop is the mean of so many.
        out: A folder that keeps finished drops, so that another call plays only what is missing.
        workers: How many local processes. The default is one a core; 1 plays in this process.
        scheduler: The address of a Dask scheduler to use instead.
        progress: Whether to show progress on standard error.
        warm_up_slots: How many slots each drop plays before its `slots`, and leaves out.

    Raises:
        ValueError: before any drop is played, for an unknown key or an invalid value.
    """
    require_extra()
    from skyband.study.results import describe_failures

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
    from skyband.study.results import SweepResult, idle_axes, tabulate

    wanted = ((job, grid.seeds) for job in grid.jobs.values())
    if grid.has_traffic and any(job.scenario.slots == 1 for job in grid.jobs.values()):
        logging.getLogger("skyband").warning(
            "warning: a drop of one slot begins with empty queues, and few packets end in it; "
            "give it more slots, and a warm-up"
        )
    played = play_drops(wanted, folder, workers, progress)
    groups = tabulate(grid, played, "groups") if grid.has_traffic else None
    result = SweepResult(tabulate(grid, played), tabulate(grid, played, "operators"), groups)
    for name in idle_axes(result):
        logging.getLogger("skyband").warning(
            "warning: %s changed no figure in any drop; other settings may leave it unused", name
        )
    return result


def require_extra() -> None:
    """Say what to install before any work is done, not when its results are to be written."""
    if missing := [name for name in _PACKAGES if find_spec(name) is None]:
        raise SkybandError(
            f"studies need {', '.join(missing)}; install them with: pip install 'skyband[study]'"
        )
