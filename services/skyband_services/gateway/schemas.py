"""The types in the OpenAPI document of what the library gives as plain data.

The replies themselves come from `SlotResult.to_dict`, `Summary.to_dict` and `explain`.
"""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, Field

from skyband.market.auction import Status
from skyband.results.totals import Totals

_OVER_SLOTS_WITH_DRONES = "Over the slots in which a drone asked; null if there were none."
_FORMAT_1 = "Null for slots that were stored in format 1."
_AERIAL = "The drones alone. Null where there are no phones."
_GROUND = "The phones alone. Null where there are none."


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
    unlicensed_psd_mw_per_mhz: float = Field(description="0 for a macro station.")
    power_w: float | None = Field(description="What it took to fly; null for a macro station.")
    site: str | None = Field(description="A macro station's mast, which its sectors share.")
    azimuth_deg: float | None = Field(description="A sector's bearing, clockwise from north.")
    backhaul_mbps: float | None = Field(description="Null if it is unlimited, as is the next.")
    offered_mbps: float | None = Field(description="What its links would carry without that limit.")
    backhaul_full: bool


class Link(BaseModel):
    station: int | None = Field(description="An index into the operator's stations.")
    hz: int
    mbps: float
    sinr_db: float | None = Field(description=f"Null with no signal. {_FORMAT_1}")


class Traffic(BaseModel):
    """In one slot. Bits count by whole packets, and `queued_bits` is at the slot's end."""

    arrived_bits: int
    delivered_bits: int
    dropped_bits: int
    queued_bits: int
    packets_on_time: int
    packets_late: int


class Departed(BaseModel):
    """A drone that has left with packets waiting, which are late."""

    id: str
    traffic: Traffic


class Drone(BaseModel):
    id: str
    position_m: list[float]
    required_mbps: float
    value: float = Field(description="Credits per Mbit/s.")
    licensed: Link
    unlicensed: Link
    handover: bool | None = Field(description=_FORMAT_1)
    traffic: Traffic | None
    ground: bool = Field(description="True for a person's phone.")


class Gains(BaseModel):
    """Linear, as [station][drone]."""

    licensed: list[list[float]]
    unlicensed: list[list[float]]


@dataclass(frozen=True)
class PartTotals(Totals):
    """Of the drones alone, or of the phones alone. The shares are null if none of them asked."""

    satisfaction: float | None  # type: ignore[assignment]
    starved: float | None  # type: ignore[assignment]


class Parts(BaseModel):
    aerial: PartTotals | None = Field(description=_AERIAL)
    ground: PartTotals | None = Field(description=_GROUND)


class OperatorHead(BaseModel):
    name: str
    status: Status
    reason: str | None = Field(None, description="Present unless the status is ok.")
    implementation: str | None
    awarded_hz: int
    payment: float = Field(description="Credits.")
    balance: float | None = Field(description="After its payment; null with no budget.")
    totals: Totals
    stations: list[Station]


class OperatorResult(Parts, OperatorHead):
    drones: list[Drone]
    departed: list[Departed]
    gains: Gains | None = Field(None, description="Only with ?gains=true.")


class Gap(BaseModel):
    achieved: float
    bound: float = Field(description="The optimum of a linear program.")
    gap: float = Field(description="The share of the bound that was missed.")


class Gaps(BaseModel):
    welfare: Gap = Field(description="The auction's, in credits.")
    served_mbps: Gap = Field(description="Served demand, at the powers that were chosen.")


class Wifi(BaseModel):
    access_points: int
    exceeded: list[int] = Field(description="Those over the limit, as indices into /access-points.")


class SlotHead(Parts):
    slot: int
    time_s: float
    totals: Totals
    auction: Auction
    wifi: Wifi | None


class SlotResult(SlotHead):
    operators: list[OperatorResult]
    gaps: Gaps | None = Field(None, description="Only with ?gaps=true.")


class Packets(BaseModel):
    """Over all slots, and null with no traffic. Delays are of the delivered packets."""

    on_time: float | None = Field(description="The share of ended packets that were delivered.")
    bits_on_time: float | None = Field(description="The same share of bits.")
    packets_on_time: int | None
    packets_late: int | None
    arrived_bits: int | None
    delivered_bits: int | None
    dropped_bits: int | None
    queued_bits: int | None = Field(description="After the last slot.")
    delay_mean_s: float | None
    delay_p50_s: float | None = Field(description="Within 1%, as are the next two.")
    delay_p95_s: float | None
    delay_p99_s: float | None
    delay_max_s: float | None


class Group(Packets):
    name: str


class Rates(Packets):
    """Means over the slots. They are left out until there is a slot."""

    throughput_mbps: float | None = None
    licensed_mbps: float | None = None
    served_mbps: float | None = None
    satisfaction: float | None = Field(None, description=_OVER_SLOTS_WITH_DRONES)
    starved: float | None = Field(None, description=_OVER_SLOTS_WITH_DRONES)
    delivered_mbps: float | None = None


class Means(Rates):
    wifi_exceeded: float | None = None
    full_backhauls: float | None = None
    aerial: Rates | None = Field(description=_AERIAL)
    ground: Rates | None = Field(description=_GROUND)
    distinct_drones: int = Field(description="Every drone that was there in any slot.")
    handovers: int = Field(description="Summed over drones and slots.")
    outage_s: float = Field(description="Time under the floor, summed over drones.")
    ping_pongs: int | None = Field(description=f"Returns within a second. {_FORMAT_1}")
    energy_j: float | None = Field(description=f"Of the UAV stations' flight. {_FORMAT_1}")
    groups: list[Group] = Field(description="Those that have traffic.")


class RunMeans(Means):
    price_per_mhz: float | None = None
    rounds: float | None = None


class Implementation(BaseModel):
    name: str
    slots: int = Field(description="Those in which it held the seat, even if it was dropped.")


class OperatorMeans(Means):
    name: str
    drones: float = Field(description="The mean number in a slot.")
    awarded_hz: float
    payment: float
    balance: float | None = Field(description="After the last slot; null with no budget.")
    missed: float = Field(description="The share of slots that it did not play.")
    implementations: list[Implementation] | None = Field(
        description="Who played its seat, by first slot. Null if the store does not say."
    )


class RunSummary(BaseModel):
    slots: int
    totals: RunMeans
    operators: list[OperatorMeans]
    cautions: list[str] = Field(description="Of seats that more than one implementation played.")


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
    paused_s: float = Field(description="By a handover, in this slot.")


class Demand(Service):
    """By the paper's rule at the true gains. Its operator may have bid otherwise for it."""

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
    ground: bool
    required_mbps: float
    mbps: float
    satisfied: bool | None = Field(description="Null while its queue is empty, as is `starved`.")
    starved: bool | None
    handover: bool | None = Field(description=_FORMAT_1)
    traffic: Traffic | None
    licensed: LinkBudget
    unlicensed: Demand
    held_back_by: list[Literal["backhaul", "wifi", "budget"]]
    reason: str = Field(description="One sentence.")
