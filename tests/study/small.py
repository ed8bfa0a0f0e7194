"""A scenario that plays in a millisecond, and the users' strategies to play in it."""

import time
from pathlib import Path

SMALL = {
    "defaults": {"strategy": "max-sinr", "drones": 12, "uav_stations": 2, "required_mbps": 20},
    "operators": {"alpha": {}},
}
STRATEGIES = Path(__file__).with_name("strategies.py")


def own(name):
    return f"{STRATEGIES}:{name}"


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


def held(gate):
    """The processes that wait in the strategy `gated`."""
    return [int(path.name.removeprefix("held-")) for path in gate.glob("held-*")]


def calls(gate):
    """The slot seed of each call of the strategy `gated`."""
    return [line.split()[1] for line in (gate / "calls").read_text().splitlines()]
