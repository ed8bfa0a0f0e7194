"""What happened in one slot, and its one form as plain data."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from skyband.market.auction import Fault, Outcome, Status
from skyband.market.terms import Award
from skyband.radio.channel import Channel, Drones, Stations
from skyband.radio.metrics import Totals, combine
from skyband.radio.plan import NO_STATION, Links, Plan
from skyband.units import TICKS_PER_CREDIT, Floats


@dataclass(frozen=True, eq=False)
class OperatorResult:
    name: str
    implementation: str | None
    fault: Fault | None
    award: Award
    stations: Stations
    drones: Drones
    plan: Plan
    licensed_mbps: Floats  # [N]
    unlicensed_mbps: Floats  # [N]
    totals: Totals
    channel: Channel | None  # a stored slot has it only when its gains were asked for

    @property
    def status(self) -> Status:
        return self.fault.status if self.fault else Status.OK

    def known_channel(self) -> Channel:
        assert self.channel is not None, "this slot was read without its gains"
        return self.channel

    def to_dict(self, gains: bool = False) -> dict[str, Any]:
        data = {
            "name": self.name,
            "status": self.status.value,
            **({"reason": self.fault.reason} if self.fault else {}),
            "implementation": self.implementation,
            "awarded_hz": self.award.hz,
            "payment": self.award.payment,
            "totals": asdict(self.totals),
            "stations": self._station_dicts(),
            "drones": self._drone_dicts(),
        }
        if gains:
            channel = self.known_channel()
            data["gains"] = {
                "licensed": channel.licensed_gains.tolist(),
                "unlicensed": channel.unlicensed_gains.tolist(),
            }
        return data

    def _station_dicts(self) -> list[dict[str, Any]]:
        stations = self.stations
        return [
            {"id": id_, "kind": "uav" if uav else "macro", "position_m": at, "psd_mw_per_mhz": psd}
            for id_, uav, at, psd in zip(
                stations.ids,
                stations.is_uav.tolist(),
                stations.position_m.tolist(),
                self.plan.psd_mw_per_mhz.tolist(),
                strict=True,
            )
        ]

    def _drone_dicts(self) -> list[dict[str, Any]]:
        return [
            {
                "id": id_,
                "position_m": position,
                "required_mbps": required,
                "value": value,
                "licensed": licensed,
                "unlicensed": unlicensed,
            }
            for id_, position, required, value, licensed, unlicensed in zip(
                self.drones.ids,
                self.drones.position_m.tolist(),
                self.drones.required_mbps.tolist(),
                self.drones.value.tolist(),
                _link_dicts(self.plan.licensed, self.licensed_mbps),
                _link_dicts(self.plan.unlicensed, self.unlicensed_mbps),
                strict=True,
            )
        ]


@dataclass(frozen=True, eq=False)
class SlotResult:
    slot: int
    time_s: float
    auction: Outcome
    operators: tuple[OperatorResult, ...]

    @cached_property
    def totals(self) -> Totals:
        return combine([(operator.totals, len(operator.drones)) for operator in self.operators])

    @property
    def price_per_mhz(self) -> float:
        return self.auction.settlement.price_ticks / TICKS_PER_CREDIT

    def gaps(self) -> dict[str, dict[str, float]]:
        """`achieved`, `bound` and `gap`, for the auction's `welfare` and for `served_mbps`."""
        from skyband.gaps.measure import measure_gaps  # it loads an LP solver

        return measure_gaps(self)

    def to_dict(self, gains: bool = False, gaps: bool = False) -> dict[str, Any]:
        """The slot as `skyband run --json` and the gateway give it.

        `gains` adds each operator's gains, and `gaps` the slot's distance from two LP bounds.
        """
        return {
            "slot": self.slot,
            "time_s": self.time_s,
            "totals": asdict(self.totals),
            **({"gaps": self.gaps()} if gaps else {}),
            "auction": {
                "mechanism": self.auction.mechanism,
                "band_hz": self.auction.band_hz,
                "price_per_mhz": self.price_per_mhz,
                "rounds": [
                    {
                        "prices_per_mhz": [price / TICKS_PER_CREDIT for price in each.prices_ticks],
                        "bids_hz": {name: list(bids) for name, bids in each.bids_hz.items()},
                    }
                    for each in self.auction.rounds
                ],
            },
            "operators": [operator.to_dict(gains) for operator in self.operators],
        }


def _link_dicts(links: Links, mbps: Floats) -> list[dict[str, Any]]:
    return [
        {"station": None if station == NO_STATION else station, "hz": hz, "mbps": rate}
        for station, hz, rate in zip(
            links.station.tolist(), links.hz.tolist(), mbps.tolist(), strict=True
        )
    ]
