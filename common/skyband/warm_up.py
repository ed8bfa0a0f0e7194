"""Loading every compiled kernel ahead of time. `python -m skyband.warm_up` fills their cache."""

from functools import cache

from skyband.agents.observations import Observer
from skyband.engine.simulation import Simulation, simulate

_EACH_KERNEL = {
    "default": {},
    "wmmse": {"power_solver": "wmmse"},
    "global": {"power_solver": "global", "drones": 2, "uav_stations": 1},
    "demand-first": {"strategy": "demand-first"},
    "queues": {"strategy": "queue-aware"},
}
_PACKETS = {"model": "periodic", "bytes": 1, "period_s": 0.1, "deadline_s": 0.1}


def warm_up() -> None:
    """The first call on a machine compiles for some seconds, which no slot should wait for."""
    next(simulate({"defaults": {"drones": 20, "required_mbps": 10}, "operators": _EACH_KERNEL}))
    simulation = Simulation({"defaults": {"drones": 1}})
    Observer(("power",), None)(simulation.reported("alpha"), simulation.settings["alpha"])
    warm_up_oracle()


@cache
def warm_up_oracle() -> None:
    """Those of the world alone."""
    next(simulate({"operators": {"a": {"drones": 2, "strategy": "max-sinr"}}}))
    channel = {"model": "uma-av", "fading": "rician"}
    operators = {"a": {"drones": 2, "strategy": "max-sinr", "traffic": _PACKETS}}
    next(simulate({"channel": channel, "volume": {"z_m": [30, 300]}, "operators": operators}))


if __name__ == "__main__":
    warm_up()
