"""A group of an operator's drones or phones, which ask for the same service."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from skyband import limits
from skyband.readers.sources import TrackFile, loaded
from skyband.scenario.traffic import Traffic
from skyband.section import Rate, Section, Value


class Swarm(Section):
    """Drones that start in a ball, and fly as one."""

    radius_m: float = Field(
        ge=0, le=1e7, description="How far a drone may be from the swarm's centre, in metres."
    )


class Ground(Section):
    """Where the phones of a group are, indoors or out."""

    indoor: float = Field(
        0.8, ge=0, le=1, description="The chance that a phone is inside a building."
    )
    high_loss: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The chance that an indoor phone is behind a high-loss wall. `null` is 0.5, "
        "or 0 under `rma-av`.",
    )
    nearest_m: float | None = Field(
        None,
        ge=0,
        le=1e4,
        description="A phone's least distance from a mast at the start, in metres, unless it is "
        "in a `swarm`. `null` is 35, or 10 under `umi-av`.",
    )


def _as_section(given: Any) -> Any:
    """`true` takes every default."""
    return ({} if given else None) if isinstance(given, bool) else given


class Group(TrackFile):
    """Drones with one request: `count` that fly at random, or those of a track file."""

    KEPT = TrackFile.KEPT | {
        *("count", "required_mbps", "value", "max_speed_mps", "traffic", "swarm", "ground")
    }

    count: int | None = Field(
        None, ge=0, le=limits.DRONES, description="The number of drones, which fly at random."
    )
    required_mbps: Rate | None = Field(
        None, description="The rate that each drone asks for, in Mbit/s."
    )
    value: Value | None = Field(
        None, description="What serving each drone is worth, in credits per Mbit/s."
    )
    max_speed_mps: float | None = Field(
        None, ge=0, le=1e4, description="The drones' top speed, in m/s. It goes only with `count`."
    )
    traffic: Traffic | None = Field(
        None, description="The packets that each drone receives, in place of a constant rate."
    )
    swarm: Swarm | None = Field(
        None, description="Keeps the drones together as they fly. It goes only with `count`."
    )
    ground: Annotated[Ground | None, BeforeValidator(_as_section)] = Field(
        None,
        description="Makes them phones on the ground, which stand still unless the group has its "
        "own `max_speed_mps`. `true` takes every default.",
    )

    @property
    def drone_count(self) -> int:
        return len(loaded(self.data).ids) if self.count is None else self.count

    def _stands_alone(self) -> bool:
        if self.count is None:
            raise ValueError("needs `count` or `file`")
        return True

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        for key in ("max_speed_mps", "swarm"):
            if self.count is None and getattr(self, key) is not None:
                raise ValueError(f"`{key}` is for drones that fly at random, not for tracks")
        if self.count is not None and (self.file or self.data or self.start_s):
            raise ValueError("`count` is for drones that fly at random: give it or `file`")
        return self
