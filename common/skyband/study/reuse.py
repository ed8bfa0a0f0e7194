"""Algorithm 1 once a drop, however many ways of sharing the unlicensed band follow it."""

import pickle
from contextlib import suppress
from dataclasses import replace
from hashlib import blake2b

from skyband.engine.simulation import Simulation
from skyband.errors import SolverError
from skyband.plugins.catalog import STRATEGIES
from skyband.radio.channel import Channel
from skyband.radio.plan import LicensedPlan
from skyband.results.slot import SlotResult
from skyband.scenario.strategy import StrategySettings

MARKET_KEYS = {"bidding", "bid_factor", "proxy", "base_price", "split", "surplus"}
"""The operator's settings that Algorithm 1 never reads."""

_MOST_PLANS = 4096
_plans: dict[bytes, LicensedPlan] = {}


def step_reusing_plans(simulation: Simulation) -> SlotResult:
    """Other strategies are left alone: they may plan with the unlicensed band in mind."""
    plans, channels = {}, simulation.observe()
    for name, own in simulation.settings.items():
        if own.strategy == "algorithm1" and not own.policy:
            with suppress(SolverError):  # the step then meets it again, and says where
                plans[name] = _remembered(channels[name], own)
    return simulation.step(plans)


def forget_plans() -> None:
    _plans.clear()


def _remembered(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    """Algorithm 1, looked up by all of its input, so that a new field cannot be overlooked."""
    given = replace(channel, unlicensed_hz=0), settings.model_dump_json(exclude=MARKET_KEYS)
    key = blake2b(pickle.dumps(given)).digest()
    plan = _plans.get(key) or STRATEGIES["algorithm1"](channel, settings)
    if len(_plans) < _MOST_PLANS:
        _plans[key] = plan
    return plan
