"""One or more track files as the contents that a scenario carries."""

from pathlib import Path

import numpy as np

from skyband import limits
from skyband.errors import InputError
from skyband.readers.flights.fixes import Flown, to_tracks
from skyband.readers.flights.log import read_log
from skyband.readers.formats.detect import as_table, open_file
from skyband.readers.packed import Origin, TrackData
from skyband.readers.report import Report, as_id
from skyband.readers.sources import TrackFile


def read_tracks(
    paths: list[Path], options: TrackFile, origin: Origin | None
) -> tuple[TrackData, list[Report]]:
    """The files' tracks in seconds and local metres, with how each file was read."""
    files: list[Flown] = []
    for path in paths:
        log = read_log(as_table(open_file(path, options, Report(str(path)), "tracks")), options)
        files.append(to_tracks(log, options, origin))
        origin = origin or files[-1].origin
        if 4 * sum(len(each.fixes) for each in files) > limits.PACKED_VALUES:
            raise InputError(f"{path}: more than the limit of {limits.PACKED_VALUES // 4:,} fixes")
    return join_tracks(files, options), [each.report for each in files]


def join_tracks(files: list[Flown], options: TrackFile) -> TrackData:
    """Put the files' tracks on one clock, as `align` says, and pack them."""
    paths = [Path(each.report.source) for each in files]
    earliest = min(each.fixes[:, 0].min() for each in files)
    for each in files:
        times = each.fixes[:, 0]
        if options.align == "track":
            times -= np.repeat(times[each.starts], each.points)
        else:
            times -= earliest if options.align == "clock" else times.min()
        if times.max() > limits.TRACK_S:
            raise each.report.fault(
                f"its last fix is {times.max():,.0f} s after the first, over the limit of "
                f"{limits.TRACK_S:,}; to start all tracks together, set `align: track`"
            )
    ids = _ids(paths, files)
    if len(ids) > limits.DRONES:
        raise InputError(f"{paths[-1]}: more than the limit of {limits.DRONES:,} tracks")
    return TrackData.of(
        ids,
        np.concatenate([each.points for each in files]).tolist(),
        np.vstack([each.fixes for each in files]),
        source=", ".join(as_id(path.name) for path in paths)[: limits.TEXT_CHARACTERS],
        origin=next((each.origin for each in files if each.origin), None),
    )


def _ids(paths: list[Path], files: list[Flown]) -> list[str]:
    """A track with no name takes its file's. So does any whose name two files share."""
    named = [name for each in files for name in set(each.names) if name]
    shared = len(set(named)) < len(named)
    names = []
    for path, each in zip(paths, files, strict=True):
        stem = Path(path.name.removesuffix(".gz")).stem
        own = [f"{stem}-{name}" if name and shared else name or stem for name in each.names]
        each.report.ids(filter(None, each.names))
        names += own
    return Report("").ids(names)
