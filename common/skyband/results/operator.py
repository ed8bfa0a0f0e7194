"""One operator's part of a slot."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband.market.auction import Fault, Status
from skyband.market.terms import Award
from skyband.radio.channel import Channel, Drones, Stations
from skyband.radio.plan import NO_STATION, Links, Plan
from skyband.radio.rates import rates
from skyband.readonly import quick
from skyband.results.totals import PARTS, Chosen, Totals, for_means, measure, with_packets
from skyband.units import Floats, Ints
from skyband.world.traffic import NO_TRAFFIC, Delivery
from skyband.world.wifi import Exposure

_FULL = 0.999

TRAFFIC_FIELDS = (
    *("arrived_bits", "delivered_bits", "dropped_bits", "queued_bits"),
    *("packets_on_time", "packets_late"),
)


@quick
@dataclass(frozen=True, eq=False)
class OperatorResult:
    """One operator's part of a slot, with its M stations and N drones.

    A slot that version 0.1 stored has None for the two SINRs, `moves` and `power_w`.

    Attributes:
        name: The operator's name.
        implementation: What the program in its seat calls itself, or None if there was none.
        fault: Why it was dropped from the slot, or None if it played.
        award: The hertz that it won, and what it paid.
        stations: Its stations.
        drones: Its drones, and their requests.
        plan: What it decided. A dropped operator's plan serves nobody.
        licensed_mbps: [N], what each drone's licensed link could carry, as a mean over the slot,
            after the link curve, the backhaul and any handover.
        unlicensed_mbps: [N], the same on the shared band.
        licensed_sinr: [N], each drone's linear ratio of signal to interference plus noise on the
            licensed band, or 0 where it has no signal.
        unlicensed_sinr: [N], the same on the shared band.
        moves: [N], 0 for a drone that stayed, 1 for a handover, and 2 for a handover that was a
            ping-pong.
        power_w: [M], each station's power of flight; 0 for a macro station.
        delivery: What became of its packets, or None if it has no `traffic`.
        floor_mbps: A drone below this rate counts as starved.
        slot_s: The slot's length. A stored slot need have it only with a delivery.
        channel: Its channel, with the true gains. A stored slot has it only if the gains were asked
            for.
        memory_crc32: A checksum of the memory that came with its channel.
        offered_mbps: [M], the sum of each station's links before its backhaul, or None if no
            backhaul is limited.
        exposure: The access points that it put above Wi-Fi's limit, or None if there is no Wi-Fi.
        balance: Its credits after this slot's payment, or None if it has no budget.
    """

    name: str
    implementation: str | None
    fault: Fault | None
    award: Award
    stations: Stations
    drones: Drones
    plan: Plan
    licensed_mbps: Floats
    unlicensed_mbps: Floats
    licensed_sinr: Floats | None
    unlicensed_sinr: Floats | None
    moves: Ints | None
    power_w: Floats | None
    delivery: Delivery | None
    floor_mbps: float
    slot_s: float
    channel: Channel | None
    memory_crc32: int = 0
    offered_mbps: Floats | None = None
    exposure: Exposure | None = None
    balance: float | None = None

    @property
    def status(self) -> Status:
        """`ok` if it played, and otherwise `absent`, `late` or `rejected`."""
        return self.fault.status if self.fault else Status.OK

    @cached_property
    def asking(self) -> NDArray[np.bool_]:
        """[N], true for every drone but one that has traffic and an empty queue."""
        if self.delivery is None:
            return np.ones(len(self.drones), bool)
        constant: NDArray[np.bool_] = self.delivery.group[: len(self.drones)] == NO_TRAFFIC
        return constant | (self.drones.backlog_bits > 0)

    @property
    def asking_count(self) -> int:
        """How many drones are `asking`."""
        return int(np.count_nonzero(self.asking)) if self.delivery else len(self.drones)

    @property
    def empty(self) -> bool:
        """Whether no drone asks, so that `satisfaction` and `starved` are shares of nobody."""
        return not self.asking_count

    @cached_property
    def totals(self) -> Totals:
        """Its throughput, satisfaction and other figures in this slot."""
        totals = self._totals(slice(None), slice(None))
        if wifi := self.exposure:
            totals = replace(totals, wifi_exceeded=wifi.share_exceeded)
        if self.offered_mbps is not None:
            totals = replace(totals, full_backhauls=int(np.count_nonzero(self.backhaul_is_full)))
        return totals

    @cached_property
    def backhaul_is_full(self) -> NDArray[np.bool_]:
        """[M], whether a station's links add up to 99.9% of its backhaul or more.

        An operator that plans for the limit stops just short of it.
        """
        offered = np.zeros(len(self.stations)) if self.offered_mbps is None else self.offered_mbps
        return (offered > 0) & (offered >= _FULL * self.stations.backhaul_mbps)

    @cached_property
    def licensed_alone_mbps(self) -> Floats:
        """[N], the licensed rates if no unlicensed link took room in a backhaul."""
        if self.offered_mbps is None:
            return self.licensed_mbps
        return rates(
            self.known_channel(), self.plan.psd_mw_per_mhz, self.plan.licensed
        ).licensed_mbps

    def members(self, part: str) -> NDArray[np.bool_]:
        """[N], true for the users of one part.

        Args:
            part: `aerial` for the drones, or `ground` for the phones.
        """
        members: NDArray[np.bool_] = self.drones.ground == (part == "ground")
        return members

    @cached_property
    def parts(self) -> dict[str, tuple[Totals, int]]:
        """The totals of `aerial` and of `ground`, each with its number of users that ask."""
        found = {}
        for part in PARTS:
            users = rows = self.members(part)
            if self.delivery:
                rows = self.delivery.ground == (part == "ground")
            found[part] = self._totals(users, rows), int(np.count_nonzero(self.asking & users))
        return found

    def _totals(self, users: Chosen, rows: Chosen) -> Totals:
        """Of some users, and of some rows of the delivery."""
        mbps = self.licensed_mbps[users], self.unlicensed_mbps[users]
        handovers = None if self.moves is None else int(np.count_nonzero(self.moves[users]))
        asking = self.asking[users] if self.delivery else None
        required = self.drones.required_mbps[users]
        totals = measure(*mbps, required, self.floor_mbps, asking, handovers)
        return with_packets(totals, self.delivery, rows, self.slot_s) if self.delivery else totals

    def handovers(self) -> list[bool] | list[None]:
        """[N], whether each drone changed its licensed station, or None where that is unknown."""
        return [None] * len(self.drones) if self.moves is None else (self.moves > 0).tolist()

    def traffic(self) -> list[dict[str, int] | None]:
        """What became of each drone's packets, and then of those of each drone that has left.

        Returns:
            For each, a dict of `arrived_bits`, `delivered_bits`, `dropped_bits`, `queued_bits`,
                `packets_on_time` and `packets_late`. It is None for a drone with no traffic.
        """
        if (own := self.delivery) is None:
            return [None] * len(self.drones)
        bits = np.array([own.arrived, own.on_time, own.late, own.queued]) * own.packet_bits
        rows = np.vstack([bits, own.on_time, own.late]).T.tolist()
        return [
            None if group == NO_TRAFFIC else dict(zip(TRAFFIC_FIELDS, row, strict=True))
            for group, row in zip(own.group.tolist(), rows, strict=True)
        ]

    def known_channel(self) -> Channel:
        """Its `channel`, for code that cannot do without it."""
        assert self.channel is not None, "this slot was read without its gains"
        return self.channel

    def to_dict(self, gains: bool = False) -> dict[str, Any]:
        """Its part of `SlotResult.to_dict`.

        Args:
            gains: Whether to add the true linear gains, [M, N] on each band.
        """
        traffic, departed = self.traffic(), self.delivery.departed if self.delivery else ()
        data = {
            **seat_to_dict(self),
            "totals": dict(vars(self.totals)),
            **parts_to_dict(self.parts if self.drones.ground.any() else {}),
            "stations": self.station_dicts(),
            "drones": self._drone_dicts(traffic[: len(self.drones)]),
            "departed": [
                {"id": id_, "traffic": own}
                for id_, own in zip(departed, traffic[len(self.drones) :], strict=True)
            ],
        }
        if gains:
            channel = self.known_channel()
            data["gains"] = {
                "licensed": channel.licensed_gains.tolist(),
                "unlicensed": channel.unlicensed_gains.tolist(),
            }
        return data

    def station_dicts(self) -> list[dict[str, Any]]:
        """Each station's place, powers and backhaul as plain data, with None where none applies."""
        stations = self.stations
        unknown, limited = np.full(len(stations), np.nan), stations.backhaul_mbps < np.inf
        power_w = unknown if self.power_w is None else self.power_w
        offered_mbps = unknown if self.offered_mbps is None else self.offered_mbps
        is_uav = stations.is_uav.tolist()
        columns = {
            "id": stations.ids,
            "kind": ["uav" if uav else "macro" for uav in is_uav],
            "position_m": stations.position_m.tolist(),
            "psd_mw_per_mhz": self.plan.psd_mw_per_mhz.tolist(),
            "unlicensed_psd_mw_per_mhz": stations.unlicensed_psd_mw_per_mhz.tolist(),
            "power_w": _where(stations.is_uav, power_w),
            "site": [
                None if uav else site for uav, site in zip(is_uav, stations.site, strict=True)
            ],
            "azimuth_deg": _where(~stations.is_uav, stations.azimuth_deg),
            "backhaul_mbps": _where(limited, stations.backhaul_mbps),
            "offered_mbps": _where(limited, offered_mbps),
            "backhaul_full": self.backhaul_is_full.tolist(),
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _drone_dicts(self, traffic: list[dict[str, int] | None]) -> list[dict[str, Any]]:
        return [
            {
                "id": id_,
                "position_m": at,
                "required_mbps": required,
                "value": value,
                "licensed": licensed,
                "unlicensed": unlicensed,
                "handover": handover,
                "traffic": packets,
                "ground": ground,
            }
            for id_, at, required, value, licensed, unlicensed, handover, packets, ground in zip(
                self.drones.ids,
                self.drones.position_m.tolist(),
                self.drones.required_mbps.tolist(),
                self.drones.value.tolist(),
                _link_dicts(self.plan.licensed, self.licensed_mbps, self.licensed_sinr),
                _link_dicts(self.plan.unlicensed, self.unlicensed_mbps, self.unlicensed_sinr),
                self.handovers(),
                traffic,
                self.drones.ground.tolist(),
                strict=True,
            )
        ]


def _where(applies: NDArray[np.bool_], figures: Floats) -> list[float | None]:
    known = (applies & ~np.isnan(figures)).tolist()
    return [figure if each else None for figure, each in zip(figures.tolist(), known, strict=True)]


def seat_to_dict(own: OperatorResult) -> dict[str, Any]:
    """Who played, how that went, and what it won and paid."""
    return {
        "name": own.name,
        "status": own.status.value,
        **({"reason": own.fault.reason} if own.fault else {}),
        "implementation": own.implementation,
        "awarded_hz": own.award.hz,
        "payment": own.award.payment,
        "balance": own.balance,
    }


def parts_to_dict(parts: Mapping[str, tuple[Totals, int]]) -> dict[str, dict[str, Any] | None]:
    """Both are None where there are no phones. Shares of nobody are None."""
    given = {part: for_means(totals, not asking) for part, (totals, asking) in parts.items()}
    return dict.fromkeys(PARTS) | given


def in_db(sinr: Floats | None, drones: int) -> list[float | None]:
    """None where there is no signal."""
    if sinr is None:
        return [None] * drones
    return [10 * math.log10(ratio) if ratio > 0 else None for ratio in sinr.tolist()]


def _link_dicts(links: Links, mbps: Floats, sinr: Floats | None) -> list[dict[str, Any]]:
    return [
        {"station": None if at == NO_STATION else at, "hz": hz, "mbps": rate, "sinr_db": sinr_db}
        for at, hz, rate, sinr_db in zip(
            links.station.tolist(),
            links.hz.tolist(),
            mbps.tolist(),
            in_db(sinr, len(mbps)),
            strict=True,
        )
    ]
