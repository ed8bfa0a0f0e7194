"""The standard suite. Whatever changes its figures for a fixed entry needs a new version."""

VERSION = 1
SLOTS = {"paper-1": 5, "paper-3": 5, "hotspots": 150}
"""Each built-in scenario, with the slots of a drop. Those of `hotspots` outlast its deadlines."""
FIRST_SEED = 1001  # no built-in method was tuned on these
DROPS = 20


def title(changed: bool) -> str:
    if changed:
        return "Not the standard suite: its scenarios with other settings"
    return f"The standard suite, version {VERSION}"
