"""The standard suite. Whatever changes its figures for a fixed entry needs a new version."""

VERSION = 1
SLOTS = {"paper-1": 2, "paper-3": 2, "hotspots": 100}
"""Each built-in scenario, with the slots of a drop."""
SEATS = {"hotspots": "alpha"}  # its operators are alike; elsewhere an entry takes every seat
FIRST_SEED = 1001  # no built-in method was tuned on these
DROPS = 20


def title(changed: bool) -> str:
    if changed:
        return "Not the standard suite: its scenarios with other settings"
    return f"The standard suite, version {VERSION}"
