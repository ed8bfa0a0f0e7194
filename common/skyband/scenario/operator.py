"""The settings of one operator: its network, its drones, and how it decides."""

from collections.abc import Iterator
from itertools import chain, groupby, repeat
from typing import Any, Self

import numpy as np
from pydantic import Field, PrivateAttr

from skyband import limits
from skyband.readers.cells import SECTORS
from skyband.readers.packed import Cell
from skyband.readers.sources import GainFile, SiteFile, Source, TrackFile, loaded
from skyband.scenario.channel import STATION_M
from skyband.scenario.forms import Fleet, MacroStations, UavStations
from skyband.scenario.grid import SiteGrid
from skyband.scenario.group import Group
from skyband.scenario.strategy import StrategySettings
from skyband.scenario.traffic import Traffic
from skyband.section import Psd, Rate, Section, Value
from skyband.units import Floats


class BudgetSettings(Section):
    """The credits that an operator can spend in auctions."""

    credits: float = Field(
        0.0, ge=0, le=1e15, description="The operator's balance at the start, in credits."
    )
    income_per_s: float = Field(
        0.0,
        ge=0,
        le=1e12,
        description="Its income, in credits per second. A slot's part is paid at the slot's start.",
    )


class OperatorSettings(StrategySettings):
    """An operator's drones, stations and bands, beside the settings of its decisions."""

    drones: Fleet = Field(
        100,
        description="The operator's drones: their number, a track file, one group, or groups by "
        "name.",
    )
    required_mbps: Rate = Field(1.0, description="The rate that each drone asks for, in Mbit/s.")
    traffic: Traffic | None = Field(
        None, description="The packets that each drone receives, in place of a constant rate."
    )
    value: Value = Field(
        1.0,
        description="What serving a drone is worth, in credits per Mbit/s. It is the drone's "
        "priority on the unlicensed band.",
    )
    max_speed_mps: float = Field(
        20.0, ge=0, le=1e4, description="The top speed of drones that fly at random, in m/s."
    )
    macro_stations: MacroStations = Field(
        [[0.0, 0.0, 25.0]],
        description="The sites on the ground: the x, y and z of each in metres, a grid, or a site "
        "list.",
    )
    uav_stations: UavStations = Field(
        5, description="The base stations that fly: their number, or a track file."
    )
    station_speed_mps: float = Field(
        0.0,
        ge=0,
        le=1e4,
        description="The speed at which a UAV station flies to the target that `placement` gives "
        "it, in m/s.",
    )
    handover_s: float = Field(
        0.0,
        ge=0,
        le=1e6,
        description="How long a drone has no licensed link after it changes station, in seconds.",
    )
    backhaul_mbps: Rate | None = Field(
        None,
        description="The highest rate at which the high-altitude platform feeds each UAV station, "
        "in Mbit/s. `null` is no limit.",
    )
    budget: BudgetSettings | None = Field(
        None, description="The credits that the operator can spend in auctions. `null` is no limit."
    )
    gains: GainFile | None = Field(
        None, description="A file of measured or ray-traced gains, in place of the channel model."
    )
    licensed_mhz: float = Field(
        20.0,
        ge=1e-6,
        le=limits.BAND_MHZ,
        description="The width of the operator's own band, in MHz.",
    )
    macro_dbm_per_mhz: Psd = Field(
        24.0, description="A macro station's highest power spectral density, in dBm/MHz."
    )
    uav_dbm_per_mhz: Psd = Field(
        22.0,
        description="A UAV station's highest power spectral density on the licensed band, in "
        "dBm/MHz.",
    )
    unlicensed_dbm_per_mhz: Psd = Field(
        22.0,
        description="A UAV station's power spectral density on the unlicensed band, in dBm/MHz.",
    )
    _sectors: bool = PrivateAttr(False)

    def with_sectors(self) -> Self:
        """As under `antenna: sectors`, where each cell of a site is a station."""
        sectored = self.model_copy()
        sectored._sectors = True
        return sectored

    @property
    def drone_count(self) -> int:
        """Before any change, and with every track in the air."""
        return sum(group.drone_count for group in self.groups().values())

    @property
    def station_count(self) -> int:
        return len(self.macro_ids()) + len(self.uav_ids())

    @property
    def has_traffic(self) -> bool:
        return bool(self.traffic) or any(group.traffic for group in self.groups().values())

    @property
    def has_ground(self) -> bool:
        return any(group.ground for group in self.groups().values())

    @property
    def wrapped_grid(self) -> SiteGrid | None:
        sites = self.macro_stations
        return sites if isinstance(sites, SiteGrid) and sites.wrap else None

    def groups(self) -> dict[str, Group]:
        """Its groups by name. A count or a single group has the name `drone`."""
        if isinstance(self.drones, dict):
            return self.drones
        return {"drone": Group(count=self.drones) if isinstance(self.drones, int) else self.drones}

    def traffic_of(self, group: Group) -> Traffic | None:
        """A group that names a rate of its own does not take the operator's traffic."""
        return group.traffic or (self.traffic if group.required_mbps is None else None)

    def traffic_by_drone(self) -> dict[str, Traffic | None]:
        each = (repeat(self.traffic_of(own), own.drone_count) for own in self.groups().values())
        return dict(zip(self.drone_ids(), chain.from_iterable(each), strict=True))

    def most_queued(self, slot_s: float) -> dict[str, float]:
        """The packets that would wait for each group with traffic, if it were never served."""
        return {
            name: group.drone_count * traffic.most_queued(slot_s)
            for name, group in self.groups().items()
            if (traffic := self.traffic_of(group))
        }

    def drone_ids(self) -> list[str]:
        """Group by group, in the order of every array over its drones."""
        ids: list[str] = []
        taken: set[str] = set()
        for name, group in self.groups().items():
            if group.count is None:
                own = _apart(loaded(group.data).ids, taken, name)
            else:
                own = [f"{name}-{n}" for n in range(group.count)]
            ids += own
            taken.update(own)
        return ids

    def site_ids(self) -> list[str]:
        if isinstance(self.macro_stations, SiteFile):
            return loaded(self.macro_stations.data).ids
        return [f"macro-{m}" for m in range(len(self.macro_stations))]

    def site_positions_m(self, model: str) -> Floats:
        """A site with no height of its own takes `height_m`, or else the channel model's."""
        sites = self.macro_stations
        if isinstance(sites, list):
            return np.reshape(sites, (-1, 3))
        usual_m = sites.height_m or STATION_M[model]
        if isinstance(sites, SiteGrid):
            return np.column_stack([sites.places_m(), np.full(len(sites), usual_m)])
        data = loaded(sites.data)
        heights_m = list(data.height_m)
        listed = data.cells.listed if self._sectors else []
        for site, cells in groupby(listed, lambda cell: cell.site):
            heights_m[site] = max(cell.height_m or 0 for cell in cells) or heights_m[site]
        return np.column_stack([data.x_m, data.y_m, [own or usual_m for own in heights_m]])

    def cells(self) -> list[tuple[int, Cell]]:
        """Each macro station, with its number at its site."""
        sites = self.macro_stations
        listed = loaded(sites.data).cells.listed if isinstance(sites, SiteFile) else []
        if not (self._sectors and listed):
            each = SECTORS if self._sectors else 1
            listed = [Cell(site=n) for n in range(len(self.site_ids())) for _ in range(each)]
        by_site = groupby(listed, lambda cell: cell.site)
        return [numbered for _, own in by_site for numbered in enumerate(own)]

    def macro_ids(self) -> list[str]:
        """One for each macro station: its site's id, and under `sectors` its number there."""
        ids = self.site_ids()
        if not self._sectors:
            return ids
        return [f"{ids[cell.site][: limits.ID_CHARACTERS - 4]}-{k}" for k, cell in self.cells()]

    def macro_positions_m(self, model: str) -> Floats:
        return self.site_positions_m(model)[[cell.site for _, cell in self.cells()]]

    def uav_ids(self) -> list[str]:
        if isinstance(self.uav_stations, TrackFile):
            return _apart(loaded(self.uav_stations.data).ids, set(self.macro_ids()), "uav")
        return [f"uav-{m}" for m in range(self.uav_stations)]

    def sources(self) -> Iterator[tuple[str, Source]]:
        """Each section that names a file or holds one's contents, by its dotted key."""
        groups = self.drones if isinstance(self.drones, dict) else {}
        sections: dict[str, Any] = {f"drones.{name}": group for name, group in groups.items()}
        for key in ("drones", "uav_stations", "macro_stations", "gains"):
            sections[key] = getattr(self, key)
        for key, section in sections.items():
            if isinstance(section, Source) and (section.file is not None or section.data):
                yield key, section

    def strategy_settings(self) -> StrategySettings:
        """The part that the operator itself is told."""
        keys = StrategySettings.model_fields
        return StrategySettings.model_construct(**{key: getattr(self, key) for key in keys})


def _apart(ids: list[str], taken: set[str], prefix: str) -> list[str]:
    """Two files may both call something `1`."""
    if taken.isdisjoint(ids):
        return ids
    return [f"{prefix}-{id_}"[: limits.ID_CHARACTERS].strip() for id_ in ids]
