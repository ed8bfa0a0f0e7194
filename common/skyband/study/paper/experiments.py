"""Every sweep behind the report. A point that several of them share is played once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from operator import or_
from typing import Any

from skyband.scenario.load import load_scenario
from skyband.study.grid import Grid, make_grid
from skyband.study.job import METRICS_MEASURE

Variants = Mapping[Any, Mapping[str, Any]]

SCENARIOS = ("paper-1", "paper-2", "paper-3")
DRONES = 60  # where the paper states its gains on the licensed band
SCARCE_BANDS_MHZ = (10, 20, 30)
LIAR = "alpha"

DEFAULT = "Algorithm 1, α = 0.5 (default)"
PRINTED = "Algorithm 1, α = 0 (as printed)"
MAX_SINR = "Max-SINR"
RANDOM = "Random"
TERRESTRIAL = "Terrestrial"
GLOBAL = "Algorithm 1, α = 0.5, global solver"
DEMAND_FIRST = "demand-first"

DAO = "Algorithm 2 (DAO)"
UNSHARED = "Licensed only"
FIXED = "Fixed"
FIXED_IDLE = "Fixed, surplus idle"
PROPORTIONAL = "Proportional"
BARGAINING = "Proportional, bargaining split"

WORLDS: Variants = {
    "Default": {},
    "As printed, α = 0": {"defaults.fairness": 0},
    "α = 0, at most 10 switches": {"defaults.fairness": 0, "defaults.max_switches": 10},
    "α = 0, no switches": {"defaults.fairness": 0, "defaults.max_switches": 0},
    "α = 0.5, at most 10 switches": {"defaults.max_switches": 10},
    "No fading": {"channel.fading": "none"},
    "Ceiling 300 m": {"volume.z_m": [22.5, 300]},
    "Ceiling 120 m": {"volume.z_m": [22.5, 120]},
}
"""Other ways to read what the paper leaves open."""
_EACH_LIMIT: Variants = {
    "The paper": {},
    "+ link curve": {"link.model": "attenuated"},
    "+ old reports": {"channel.reports": {"fading": False, "delay_s": 0.1, "error_db": 1.22}},
    "+ handovers": {"defaults.handover_s": 0.04},
    "+ backhaul": {"defaults.backhaul_mbps": 80},
    "+ budgets": {"defaults.budget": {"income_per_s": 100}},
    "+ Wi-Fi, −85": {"wifi.access_points": 200},
    "Wi-Fi, −95": {"wifi.limit_dbm_per_mhz": -95},
    "Wi-Fi, −113": {"wifi.limit_dbm_per_mhz": -113},
}
LIMITS: Variants = dict(zip(_EACH_LIMIT, accumulate(_EACH_LIMIT.values(), or_), strict=True))
"""Each with all those before it."""
ALL_BARGAIN = "Every scheme splits by bargaining"

_ONE_OPERATOR = {
    "auction": {"mechanism": "none"},
    "defaults": {"drones": DRONES},
    "operators": {"alpha": {}},
}
_ALGORITHMS: Variants = {DEFAULT: {}, PRINTED: {"defaults.fairness": 0}}
_MAX_SINR: Variants = {MAX_SINR: {"defaults.strategy": "max-sinr"}}
_RANDOM: Variants = {RANDOM: {"defaults.strategy": "random"}}
_SCHEMES: Variants = {
    DAO: {},
    PROPORTIONAL: {"auction.mechanism": "proportional"},
    BARGAINING: {"auction.mechanism": "proportional", "defaults.split": "bargaining"},
    FIXED: {"auction.mechanism": "fixed"},
    FIXED_IDLE: {"auction.mechanism": "fixed", "defaults.surplus": "idle"},
    UNSHARED: {"auction.mechanism": "none"},
}
_TRACES = "skyband.study.paper.traces"


@dataclass(frozen=True, eq=False)
class Experiment:
    """One sweep behind the report."""

    scenarios: Any
    vary: Mapping[str, Variants]
    repeats: int = 1  # one operator's drops are cheap, and noisier than three operators' sum
    measure: str = METRICS_MEASURE
    warm_up_slots: int = 0

    def grid(self, drops: int) -> Grid:
        return make_grid(
            self.scenarios, self.vary, drops * self.repeats, {}, self.measure, self.warm_up_slots
        )


def experiments() -> dict[str, Experiment]:
    return _licensed() | _unlicensed() | _beyond()


def _licensed() -> dict[str, Experiment]:
    towers = load_scenario("terrestrial").to_dict()["defaults"]
    keys = ("strategy", "macro_stations", "uav_stations")
    terrestrial = {TERRESTRIAL: {f"defaults.{key}": towers[key] for key in keys}}
    methods = {**_ALGORITHMS, **_MAX_SINR, **_RANDOM}
    drones = _each("defaults.drones", range(10, DRONES + 1, 10))
    stations = _each("defaults.uav_stations", (1, 2, 3, 5, 8, 12, 18, 25))
    fairness = _each("defaults.fairness", (0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 1))
    rivals = {DEFAULT: {}, **_MAX_SINR, **terrestrial}
    return {
        "drones": Experiment(_ONE_OPERATOR, {"method": methods | terrestrial, "drones": drones}, 5),
        "stations": Experiment(_ONE_OPERATOR, {"method": methods, "uav_stations": stations}),
        "fairness": Experiment(_ONE_OPERATOR, {"fairness": fairness}, 5),
        "iterations": Experiment(
            _ONE_OPERATOR, {"method": _ALGORITHMS}, 1, f"{_TRACES}:iterations"
        ),
        "licensed-readings": Experiment(_ONE_OPERATOR, {"world": WORLDS, "method": rivals}, 5),
    }


def _unlicensed() -> dict[str, Experiment]:
    worlds = {**WORLDS, ALL_BARGAIN: {"defaults.split": "bargaining"}}
    bands = _each("auction.band_mhz", (*SCARCE_BANDS_MHZ, 45, 60))
    scarce = _each("auction.band_mhz", SCARCE_BANDS_MHZ)
    sharing = {name: own for name, own in _SCHEMES.items() if name != UNSHARED}
    rivals = {name: _SCHEMES[name] for name in (DAO, PROPORTIONAL, FIXED)}
    claimed = rivals | {UNSHARED: _SCHEMES[UNSHARED]}
    prices = _each("auction.initial_price", (1, 5, 15))
    return {
        "schemes": Experiment(SCENARIOS, {"method": _ALGORITHMS, "scheme": _SCHEMES}),
        "bands": Experiment(
            SCENARIOS, {"method": _ALGORITHMS, "scheme": sharing, "band_mhz": bands}
        ),
        "rounds": Experiment("paper-2", {"initial_price": prices}, 1, f"{_TRACES}:rounds"),
        "shared-readings": Experiment(SCENARIOS, {"world": worlds, "scheme": claimed}),
        "band-readings": Experiment(
            "paper-2", {"world": worlds, "scheme": rivals, "band_mhz": scarce}
        ),
    }


def _beyond() -> dict[str, Experiment]:
    strategies = {
        **_ALGORITHMS,
        **_MAX_SINR,
        GLOBAL: {"defaults.power_solver": "global"},
        DEMAND_FIRST: {"defaults.strategy": "demand-first"},
    }
    solvers = _each("defaults.power_solver", ("fast", "wmmse", "global"))
    mechanisms = _each("auction.mechanism", ("dao", "ladder", "vickrey", "proportional", "fixed"))
    tempted = {"mechanism": _each("auction.mechanism", ("proportional", "dao", "vickrey"))}

    with_and_without = {name: _SCHEMES[name] for name in (UNSHARED, DAO)}

    def lies(bidding: str, factors: Iterable[float]) -> Variants:
        keys = (f"operators.{LIAR}.bidding", f"operators.{LIAR}.bid_factor")
        return {1: {}} | {f: dict(zip(keys, (bidding, f), strict=True)) for f in factors}

    return {
        "strategies": Experiment(SCENARIOS, {"method": strategies}),
        "solvers": Experiment(_ONE_OPERATOR, {"method": _ALGORITHMS, "solver": solvers}),
        "mechanisms": Experiment(SCENARIOS, {"mechanism": mechanisms}),
        "limits": Experiment(
            "paper-1", {"limits": LIMITS, "scheme": with_and_without}, warm_up_slots=1
        ),
        "inflate": Experiment(
            "paper-2", tempted | {"factor": lies("inflate", (1.1, 1.25, 1.5, 2))}
        ),
        "shade": Experiment(
            "paper-2", tempted | {"factor": lies("shade", (0.97, 0.94, 0.9, 0.85, 0.8))}
        ),
    }


def _each(key: str, values: Iterable[Any]) -> Variants:
    return {value: {key: value} for value in values}
