"""The sections that name a user's file. Loading swaps `file` for `data`, its contents."""

from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field, model_validator

from skyband import limits
from skyband.errors import InputError
from skyband.readers.packed import Contents, GainData, PatternData, SiteData, TrackData
from skyband.section import Metres, Psd, Section

C = TypeVar("C", bound=Contents)

FileName = Annotated[str, Field(min_length=1, max_length=4096)]


class Source(Section):
    KEPT: ClassVar[set[str]] = {"data"}
    """The keys that still apply once the file has been read. The rest say how to read it."""

    file: Any = None
    columns: dict[str, str | int | None] = Field(
        {},
        description="The column that plays each role, by its heading or its number from 1, as in "
        "`{time: Zeit}`. `null` leaves a role unused.",
    )
    units: dict[str, str] = Field(
        {}, description="The unit of each role's column, as in `{height: ft}`."
    )
    where: dict[str, str | int | list[str | int]] = Field(
        {},
        description="Keeps only the rows with these values in these columns, as in `{radio: [LTE, "
        "NR], net: 2}`.",
    )
    encoding: str | None = Field(
        None,
        description="The code page of a file that is neither Unicode nor Western, such as "
        "`cp1251`.",
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark, where the file leaves it in doubt."
    )
    crs: str | int | None = Field(
        None,
        description="The coordinate system of a file in a national grid or UTM, such as "
        "`EPSG:28992`.",
    )
    sheet: str | int | None = Field(
        None, description="A workbook's sheet, by its name or its number from 1."
    )
    data: Contents | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | list) else given

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if self.file is not None:
            return self
        if self.data is None and not self._stands_alone():
            raise ValueError("needs `file`")
        for key, field in type(self).model_fields.items():
            if key not in self.KEPT and getattr(self, key) != field.default:
                raise ValueError(f"`{key}` says how to read a file, so it needs `file` beside it")
        return self

    def _stands_alone(self) -> bool:
        return False


class TrackFile(Source):
    KEPT = Source.KEPT | {"start_s"}

    file: FileName | list[FileName] | None = Field(
        None,
        description="The path of a flight log or a mission, or a list of paths. `*` matches many "
        "files.",
    )
    ground_m: Metres | None = Field(
        None,
        description="The ground's elevation, in metres, in the datum of the log's own altitudes.",
    )
    speed_mps: float | None = Field(
        None,
        gt=0,
        le=1e4,
        description="The speed at which to fly a mission, or a track that has no times, in m/s.",
    )
    align: Literal["file", "track", "clock"] = Field(
        "file",
        description="What starts at time 0: each file, each track, or the earliest fix of all the "
        "files.",
    )
    start_s: float = Field(
        0.0,
        ge=-limits.TRACK_S,
        le=limits.TRACK_S,
        description="The run's time at that start, in seconds. Below 0, the start of the log is "
        "skipped.",
    )
    data: TrackData | None = Field(
        None,
        description="The tracks. Loading writes them in place of `file` and the keys that read it.",
    )


class SiteFile(Source):
    KEPT = Source.KEPT | {"height_m"}

    file: FileName | None = Field(None, description="The path of a list of sites or cells.")
    radius_m: float | None = Field(
        None,
        gt=0,
        description="Keeps only the sites within this distance of the origin, in metres.",
    )
    height_m: float | None = Field(
        None,
        gt=0,
        le=1e4,
        description="The antenna height of a site that has none, in metres. `null` is 25, or 10 "
        "under `umi-av` and 35 under `rma-av`, and 1.5 for a Wi-Fi access point.",
    )
    data: SiteData | None = Field(
        None,
        description="The sites. Loading writes them in place of `file` and the keys that read it.",
    )


class GainFile(Source):
    KEPT = Source.KEPT | {"fading"}

    file: FileName | None = Field(
        None, description="The path of the gains, as arrays or as a table."
    )
    sparse: bool = Field(
        False,
        description="Whether a link that a CSV file leaves out has no signal. If not, it is an "
        "error.",
    )
    fading: bool = Field(False, description="Whether `channel.fading` multiplies the gains.")
    data: GainData | None = Field(
        None,
        description="The gains. Loading writes them in place of `file` and the keys that read it.",
    )


class PatternFile(Source):
    file: FileName | None = Field(
        None, description="The path of an antenna pattern, in the MSI Planet format."
    )
    gain_dbi: Psd | None = Field(
        None, description="The antenna's peak gain, in dBi, in place of the file's."
    )
    horizontal: Literal["clockwise", "anticlockwise"] = Field(
        "clockwise", description="How the horizontal angles run, seen from above."
    )
    vertical: Literal["down", "up", "zenith"] | None = Field(
        None,
        description="Whether the vertical angles run down or up from the horizon, or down from "
        "the zenith. `null` is `down`, with a check that the file fits that.",
    )
    data: PatternData | None = Field(
        None,
        description="The pattern. Loading writes it in place of `file` and the keys that read it.",
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        for key in ("columns", "units", "where", "decimal", "crs", "sheet"):
            if getattr(self, key):
                raise ValueError(f"`{key}` is for tables, and not for an antenna's pattern")
        return self


def loaded(data: C | None) -> C:
    if data is None:
        raise InputError("the scenario's files have not been read: pass it to load_scenario")
    return data
