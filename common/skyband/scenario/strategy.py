"""The settings that say how an operator decides. They travel to it with each channel."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from skyband.plugins.catalog import (
    BIDDERS,
    PLACEMENTS,
    POWER_SOLVERS,
    STRATEGIES,
    is_code,
    is_policy,
)
from skyband.scenario.params import Params
from skyband.section import Price, Section

CODE_KEYS = {"strategy": STRATEGIES, "bidding": BIDDERS, "placement": PLACEMENTS}
"""The settings that a local scenario may point at code of the user's own, with their catalogs."""


def _check_policy(name: str) -> str:
    if not is_policy(name):
        raise ValueError(f"should name a file that ends in .onnx, but got {name!r}")
    return name


def _check_observation(name: str) -> str:
    if is_policy(name) or not is_code(name):
        raise ValueError(f"should name a function, as in FILE.py:NAME, but got {name!r}")
    return name


class StrategySettings(Section):
    """How one operator decides: the `settings` that a strategy, bidder or placement is handed.

    Its attributes are the operator's keys of the same names in the scenario. `params` holds what
    the scenario gives your own code, as a read-only dict.
    """

    strategy: Annotated[str, AfterValidator(STRATEGIES.check)] = Field(
        "algorithm1", description="Chooses association and powers on the licensed band."
    )
    fairness: float = Field(
        0.5, ge=0, le=1, description="The α of Algorithm 1: 0 is sum rate, 1 is Σ log rate."
    )
    max_switches: int | None = Field(
        None, ge=0, le=10**9, description="Caps the coalition game's switches in one slot."
    )
    power_solver: Annotated[str, AfterValidator(POWER_SOLVERS.check)] = Field(
        "fast", description="Solves the power step."
    )
    a3_offset_db: float = Field(
        2.0, ge=0, le=100, description="How much stronger another station must be, under `a3`."
    )
    a3_trigger_s: float = Field(0.16, ge=0, le=1e4, description="For how long it must be so.")
    placement: Annotated[str, AfterValidator(PLACEMENTS.check)] = Field(
        "hover", description="Chooses where the UAV stations fly."
    )
    bidding: Annotated[str, AfterValidator(BIDDERS.check)] = Field(
        "truthful", description="Turns the drones' demand pairs into bids."
    )
    bid_factor: float | None = Field(
        None,
        ge=1e-3,
        le=1e3,
        description="Multiplies demand under `inflate` (default 2), prices under `shade` (0.8).",
    )
    base_price: Price = Field(0.1, description="The least that it pays, in credits per MHz.")
    split: Literal["best-first", "bargaining"] = Field(
        "best-first", description="Hands the award to the drones."
    )
    surplus: Literal["spread", "idle"] = Field(
        "spread", description="What becomes of awarded hertz beyond the drones' demand."
    )
    policy: Annotated[str, AfterValidator(_check_policy)] | None = Field(
        None, description="A trained agent's ONNX file. It takes over what it controls."
    )
    observation: Annotated[str, AfterValidator(_check_observation)] | None = Field(
        None, description="The function that the policy was trained to observe with, if your own."
    )
    params: Params = Field({}, description="Free-form settings for your own code.")

    def named_code(self) -> dict[str, str]:
        """Each key that names code of the user's own, with its reference."""
        named = {key: getattr(self, key) for key in (*CODE_KEYS, "policy", "observation")}
        return {key: name for key, name in named.items() if name and is_code(name)}
