"""The settings that say how an operator decides. They travel to it with each channel."""

from typing import Annotated

from pydantic import AfterValidator, Field

from skyband.catalog import BIDDERS, POWER_SOLVERS, STRATEGIES
from skyband.scenario.section import Price, Section

CODE_KEYS = ("strategy", "bidding")
"""The settings that a local scenario may point at code of the user's own."""


class StrategySettings(Section):
    strategy: Annotated[str, AfterValidator(STRATEGIES.check)] = Field(
        "algorithm1", description="Chooses association and powers on the licensed band."
    )
    fairness: float = Field(
        0.5, ge=0, le=1, description="The α of Algorithm 1: 0 is sum rate, 1 is Σ log rate."
    )
    power_solver: Annotated[str, AfterValidator(POWER_SOLVERS.check)] = Field(
        "fast", description="Solves the power step."
    )
    bidding: Annotated[str, AfterValidator(BIDDERS.check)] = Field(
        "truthful", description="Turns the drones' demand pairs into bids."
    )
    base_price: Price = Field(0.1, description="The least that it pays, in credits per MHz.")
