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

    `params` holds what the scenario gives your own code, as a read-only dict.
    """

    strategy: Annotated[str, AfterValidator(STRATEGIES.check)] = Field(
        "algorithm1",
        description="Chooses each drone's station, each station's power and each drone's share of "
        "the licensed band.",
    )
    fairness: float = Field(
        0.5,
        ge=0,
        le=1,
        description="The α of the α-fair utility that `algorithm1` maximises. 0 is the sum rate, "
        "as the paper prints it, and 1 is the sum of the rates' logarithms.",
    )
    max_switches: int | None = Field(
        None,
        ge=0,
        le=10**9,
        description="The most times that `algorithm1` moves a drone to another station in one "
        "slot. `null` is no limit.",
    )
    power_solver: Annotated[str, AfterValidator(POWER_SOLVERS.check)] = Field(
        "fast", description="The method by which `algorithm1` optimises the stations' powers."
    )
    a3_offset_db: float = Field(
        2.0,
        ge=0,
        le=100,
        description="Under `a3`, how much stronger another station must be before a drone hands "
        "over to it, in dB.",
    )
    a3_trigger_s: float = Field(
        0.16,
        ge=0,
        le=1e4,
        description="Under `a3`, for how long the other station must be that much stronger, in "
        "seconds.",
    )
    placement: Annotated[str, AfterValidator(PLACEMENTS.check)] = Field(
        "hover", description="Chooses where the UAV stations fly."
    )
    bidding: Annotated[str, AfterValidator(BIDDERS.check)] = Field(
        "truthful", description="Turns the drones' demand into the operator's bids in the auction."
    )
    bid_factor: float | None = Field(
        None,
        ge=1e-3,
        le=1e3,
        description="The factor on each demand under `inflate`, or on each price under `shade`. "
        "`null` is 2 for the first, and 0.8 for the second.",
    )
    proxy: bool = Field(
        False,
        description="Whether the operator hands its whole demand curve to the auction controller, "
        "which then answers the price rounds for it. The outcome is the same and comes sooner, "
        "but the curve reveals more than the paper's bids do.",
    )
    base_price: Price = Field(
        0.1,
        description="The least that the operator pays, in credits per MHz. It does not bid for a "
        "drone that would pay no more than this.",
    )
    split: Literal["best-first", "bargaining"] = Field(
        "best-first",
        description="How the operator divides the bandwidth that it wins: to the drones that "
        "value it most first, or evenly up to each one's demand.",
    )
    surplus: Literal["spread", "idle"] = Field(
        "spread",
        description="What becomes of bandwidth that is won beyond the drones' demand: it is "
        "spread over the drones that bid, or left idle.",
    )
    policy: Annotated[str, AfterValidator(_check_policy)] | None = Field(
        None,
        description="A trained agent's ONNX file. The agent takes over the decisions that it was "
        "trained to make.",
    )
    observation: Annotated[str, AfterValidator(_check_observation)] | None = Field(
        None,
        description="The observation function that the `policy` was trained with, as "
        "`FILE.py:NAME`, if it is your own.",
    )
    params: Params = Field(
        {},
        description="Free-form settings for your own code. An operator's are laid over those in "
        "`defaults` key by key.",
    )

    def named_code(self) -> dict[str, str]:
        """Each key that names code of the user's own, with its reference."""
        named = {key: getattr(self, key) for key in (*CODE_KEYS, "policy", "observation")}
        return {key: name for key, name in named.items() if name and is_code(name)}
