"""The type in the OpenAPI document of what `Summary.to_dict` returns."""

from pydantic import BaseModel, Field


class Means(BaseModel):
    """Means over the slots. They are left out until there is a slot."""

    throughput_mbps: float | None = None
    licensed_mbps: float | None = None
    served_mbps: float | None = None
    satisfaction: float | None = None
    starved: float | None = None
    handovers: int = Field(description="Summed over drones and slots.")
    outage_s: float = Field(description="Time under the floor, summed over drones.")


class RunMeans(Means):
    price_per_mhz: float | None = None
    rounds: float | None = None


class OperatorMeans(Means):
    name: str
    drones: float
    awarded_hz: float
    payment: float
    missed: float = Field(description="The share of slots that it did not play.")


class RunSummary(BaseModel):
    slots: int
    totals: RunMeans
    operators: list[OperatorMeans]
