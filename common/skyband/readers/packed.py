"""The contents of users' files, as a scenario carries them: checked, resolved and compact.

Each section declares its size in the open. The scenario checks those sizes against its limits
before anything is inflated, and nothing is inflated past its declared size.
"""

import base64
import math
import zlib
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from skyband import limits
from skyband.section import Id, Metres, Psd, Section
from skyband.units import Floats, Ints

STEPS_PER_UNIT = np.array([10**6, 1000, 1000, 1000])
"""A fix's time is kept in microseconds, and its x, y and z in millimetres."""

Count = Annotated[int, Field(ge=1)]
Text = Annotated[str, Field(max_length=limits.TEXT_CHARACTERS)]


class Origin(Section):
    latitude_deg: float = Field(
        ge=-90, le=90, description="The latitude of x = y = 0, in degrees north (WGS 84)."
    )
    longitude_deg: float = Field(ge=-180, le=180, description="Its longitude, in degrees east.")


class Contents(Section):
    source: str = Field("", max_length=limits.TEXT_CHARACTERS, description="The files' names.")
    origin: Origin | None = Field(None, description="What degrees were projected around.")


class TrackData(Contents):
    ids: list[Id] = Field(min_length=1, max_length=limits.DRONES)
    points: list[Count] = Field(max_length=limits.DRONES, description="Each track's fixes.")
    packed: str = Field(repr=False)

    @classmethod
    def of(cls, ids: list[str], points: list[int], fixes: Floats, **contents: Any) -> Self:
        """`fixes` is [P, 4]: time, x, y and z, track after track."""
        steps = np.rint(fixes * STEPS_PER_UNIT).astype("<i8")
        differences = np.diff(steps, axis=0, prepend=0).T
        # Zigzag coding: a small step back gets as many zero bytes as a small step forward.
        packed = _pack((differences << 1) ^ (differences >> 63))
        return cls(ids=ids, points=points, packed=packed, **contents)

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if len(self.ids) != len(self.points):
            raise ValueError(f"has {len(self.ids)} ids for {len(self.points)} tracks")
        return self

    @property
    def size(self) -> int:
        """How many numbers are packed."""
        return 4 * sum(self.points)

    def unpack(self) -> Ints:
        """Time, x, y and z as [4, P], in the steps of `STEPS_PER_UNIT`."""
        zigzag = _unpack(self.packed, self.size, "<i8").reshape(4, -1)
        steps: Ints = np.cumsum((zigzag >> 1) ^ -(zigzag & 1), axis=1)
        most = np.array([limits.TRACK_S, 1e7, 1e7, 1e7]) * STEPS_PER_UNIT
        if (steps.max(axis=1) > most).any() or (steps.min(axis=1) < -most * [0, 1, 1, 1]).any():
            raise ValueError("a time or a position is out of range")
        rises = np.diff(steps[0]) > 0
        rises[np.cumsum(self.points)[:-1] - 1] = True
        if not rises.all():
            raise ValueError("the times of a track do not rise")
        return steps


Degrees = Annotated[float, Field(ge=-360, le=360)]
Tilt = Annotated[float, Field(ge=-90, le=90)]


class Cell(Section):
    """One sector of a site list. What is None is as the scenario says."""

    site: int = Field(ge=0, description="An index into the sites.")
    azimuth_deg: Degrees | None = None
    tilt_deg: Tilt | None = None
    mechanical_tilt_deg: Tilt | None = None
    power_dbm: Psd | None = None
    height_m: Metres | None = None


class CellData(Section):
    """What a site list says of its sectors. It counts only under `antenna: sectors`."""

    listed: list[Cell] = Field([], max_length=limits.STATIONS)
    notes: list[Text] = Field([], max_length=20, description="What was assumed.")
    fault: Text = Field("", description="Why they could not be read.")


class SiteData(Contents):
    ids: list[Id] = Field(min_length=1, max_length=limits.STATIONS)
    x_m: list[Metres] = Field(max_length=limits.STATIONS)
    y_m: list[Metres] = Field(max_length=limits.STATIONS)
    height_m: list[Metres | None] = Field(max_length=limits.STATIONS)
    cells: CellData = CellData()

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if not len(self.ids) == len(self.x_m) == len(self.y_m) == len(self.height_m):
            raise ValueError("ids, x_m, y_m and height_m differ in length")
        sites = [cell.site for cell in self.cells.listed]
        if sites != sorted(sites) or max(sites, default=0) >= len(self.ids):
            raise ValueError("cells should be of these sites, and in their order")
        return self


class Cut(Section):
    """An antenna's loss against its peak gain, once around a circle."""

    angle_deg: list[Degrees] = Field(min_length=1, max_length=limits.CUT_ANGLES)
    loss_db: list[Annotated[float, Field(ge=0, le=1000)]] = Field(max_length=limits.CUT_ANGLES)

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if len(self.angle_deg) != len(self.loss_db):
            raise ValueError("angle_deg and loss_db differ in length")
        return self


class PatternData(Contents):
    gain_dbi: Psd
    tilt_deg: Tilt = Field(description="How far its beam points down.")
    mhz: list[float] = Field([], max_length=2, description="Its frequency, or its range of them.")
    horizontal: Cut = Field(description="Clockwise from ahead, seen from above.")
    vertical: Cut = Field(description="From the horizon ahead, down first.")


class GainData(Contents):
    shape: list[Count] = Field(
        min_length=4, max_length=4, description="Bands, slots, stations and drones."
    )
    stations: list[Id] | None = Field(None, max_length=limits.DRONES)
    drones: list[Id] | None = Field(None, max_length=limits.DRONES)
    packed: str = Field(repr=False)

    @classmethod
    def of(cls, gains: Floats, **contents: Any) -> Self:
        """`gains` is [bands, slots, stations, drones], as linear power ratios."""
        return cls(shape=list(gains.shape), packed=_pack(gains.astype("<f8")), **contents)

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        axes = zip((self.stations, self.drones), self.shape[2:], strict=True)
        if self.shape[0] > 2 or any(ids is not None and len(set(ids)) != n for ids, n in axes):
            raise ValueError(f"the shape {self.shape} does not fit two bands and the ids")
        if any(ids and len(ids) > len(set(ids)) for ids in (self.stations, self.drones)):
            raise ValueError("an id appears twice")
        return self

    @property
    def size(self) -> int:
        """How many numbers are packed."""
        return math.prod(self.shape)

    def unpack(self) -> Floats:
        """[bands, slots, stations, drones], as linear power ratios from 0 to 1."""
        gains = _unpack(self.packed, self.size, "<f8").reshape(self.shape)
        if not ((gains >= 0) & (gains <= 1)).all():
            raise ValueError("a gain is outside 0 to 1")
        return gains


def _pack(values: NDArray[Any]) -> str:
    """Eight-byte values, with all their first bytes first and so on: that deflates far better."""
    planes = np.ascontiguousarray(values).view(np.uint8).reshape(-1, 8).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 4)).decode()


def _unpack(packed: str, count: int, dtype: str) -> NDArray[Any]:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(packed, validate=True), 8 * count + 1)
    except (ValueError, zlib.error) as error:
        raise ValueError(f"the packed values are damaged: {error}") from error
    if len(content) != 8 * count or not inflater.eof:
        raise ValueError(f"the packed values are not the {count:,} that it declares")
    return np.frombuffer(content, np.uint8).reshape(8, -1).T.copy().view(dtype).ravel()
