"""A slot result's type in the OpenAPI document. The reply itself is `SlotResult.to_dict`."""

from typing import Literal

from pydantic import BaseModel, Field

from skyband.market.auction import Status
from skyband.radio.metrics import Totals


class Round(BaseModel):
    prices_per_mhz: list[float] = Field(description="The prices announced together, in credits.")
    bids_hz: dict[str, list[int]] = Field(description="Each operator's bid at each price.")


class Auction(BaseModel):
    mechanism: str
    band_hz: int
    price_per_mhz: float = Field(description="The deal price, in credits.")
    rounds: list[Round]


class Station(BaseModel):
    id: str
    kind: Literal["macro", "uav"]
    position_m: list[float]
    psd_mw_per_mhz: float = Field(description="On the licensed band.")


class Link(BaseModel):
    station: int | None = Field(description="An index into the operator's stations.")
    hz: int
    mbps: float


class Drone(BaseModel):
    id: str
    position_m: list[float]
    required_mbps: float
    value: float = Field(description="Credits per Mbit/s.")
    licensed: Link
    unlicensed: Link


class Gains(BaseModel):
    """Linear, as [station][drone]."""

    licensed: list[list[float]]
    unlicensed: list[list[float]]


class OperatorResult(BaseModel):
    name: str
    status: Status
    reason: str | None = Field(None, description="Present unless the status is ok.")
    implementation: str | None
    awarded_hz: int
    payment: float = Field(description="Credits.")
    totals: Totals
    stations: list[Station]
    drones: list[Drone]
    gains: Gains | None = Field(None, description="Only with ?gains=true.")


class Gap(BaseModel):
    achieved: float
    bound: float = Field(description="The optimum of a linear program.")
    gap: float = Field(description="The share of the bound that was missed.")


class Gaps(BaseModel):
    welfare: Gap = Field(description="The auction's, in credits.")
    served_mbps: Gap = Field(description="Served demand, at the powers that were chosen.")


class SlotResult(BaseModel):
    slot: int
    time_s: float
    totals: Totals
    auction: Auction
    operators: list[OperatorResult]
    gaps: Gaps | None = Field(None, description="Only with ?gaps=true.")
