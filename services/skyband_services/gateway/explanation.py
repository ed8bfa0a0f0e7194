"""The type in the OpenAPI document of what `skyband.explain.explain` returns."""

from pydantic import BaseModel, Field


class Service(BaseModel):
    station_id: str | None
    hz: int
    mbps: float


class LinkBudget(Service):
    """A level is null where there is no power."""

    share: float = Field(description="Of the operator's licensed band.")
    signal_dbm_per_mhz: float | None
    interference_dbm_per_mhz: float | None
    noise_dbm_per_mhz: float | None
    sinr_db: float | None


class Demand(Service):
    shortfall_mbps: float = Field(description="What the licensed band leaves of its request.")
    efficiency: float = Field(description="In bit/s/Hz, from its best UAV station.")
    demand_hz: int
    highest_price_per_mhz: float = Field(description="The most that it would pay, in credits.")
    base_price_per_mhz: float
    price_per_mhz: float = Field(description="The slot's deal price.")


class Explanation(BaseModel):
    slot: int
    operator: str
    id: str
    required_mbps: float
    mbps: float
    satisfied: bool
    starved: bool
    licensed: LinkBudget
    unlicensed: Demand
    reason: str = Field(description="One sentence.")
