"""Measured or ray-traced gains, from arrays or from a table with a row for each link."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from skyband import limits
from skyband.errors import suggest
from skyband.readers.formats.arrays import BARE, Arrays
from skyband.readers.formats.detect import open_file
from skyband.readers.packed import GainData
from skyband.readers.report import Report, as_id
from skyband.readers.sources import GainFile
from skyband.readers.tables.columns import Columns
from skyband.readers.tables.headings import GAINS, parse_heading
from skyband.readers.tables.numbers import CellError
from skyband.readers.tables.roles import GAIN
from skyband.readers.tables.table import Table
from skyband.units import Floats

_BANDS = ("licensed", "unlicensed")
_AXES = ("stations", "drones")
_ARRAYS = {role: GAIN[role].names for band in _BANDS for role in (band, f"{band}_loss")}
_ARRAYS |= {axis: [axis] for axis in _AXES}

_Gains = tuple[Floats, dict[str, list[str]]]
"""As [band, slot, station, drone], with the ids of the last two axes if the file gives them."""


def read_gains(path: Path, options: GainFile) -> tuple[GainData, list[Report]]:
    """A file's gains as linear power ratios, with how it was read."""
    report = Report(str(path))
    return find_gains(open_file(path, options, report, "gains"), options), [report]


def find_gains(found: Table | Arrays, options: GainFile) -> GainData:
    report = found.report
    if isinstance(found, Arrays):
        gains, names = _from_arrays(found, options)
    else:
        gains, names = _from_table(found, options)
    if len(gains) == 1:
        report.note(
            "it has no unlicensed gains: they are the licensed ones, scaled by the carriers"
        )
    ids = {axis: report.ids(own) for axis, own in names.items()}
    return GainData.of(gains, source=as_id(Path(report.source).name), **ids)


def _linear(numbers: Floats, unit: str, cure: str) -> Floats:
    """A power gain is at most 1, which tells a loss from a gain and decibels from a ratio."""
    with np.errstate(over="ignore"):
        gains = numbers if unit == "linear" else 10 ** (numbers / (10 if unit == "db" else -10))
    if (wrong := ~((gains >= 0) & (gains <= 1))).any():
        row = int(wrong.argmax())
        number = numbers.flat[row]
        if math.isnan(number):
            raise CellError("a gain is missing; write 0, or -inf in dB, for no signal", row)
        kind = {"linear": "a linear gain (0 to 1)", "db": "a gain in dB (0 or less)"}
        raise CellError(
            f"{number:g} is not {kind.get(unit, 'a loss in dB (0 or more)')}; {cure}", row
        )
    return gains


def _check_size(shape: tuple[int, ...], report: Report) -> None:
    if math.prod(shape) > limits.PACKED_VALUES or max(shape[-2:]) > limits.DRONES:
        raise report.fault(
            f"{' × '.join(map(str, shape))} gains are over the limit of {limits.PACKED_VALUES:,}, "
            f"or of {limits.DRONES:,} drones"
        )


def _from_arrays(file: Arrays, options: GainFile) -> _Gains:
    report, chosen = file.report, _choose_arrays(file, options)
    loaded = file.load(list(chosen.values()))
    arrays = {role: loaded[name] for role, name in chosen.items()}
    bands = []
    for band in _BANDS:
        given = [role for role in (band, f"{band}_loss") if role in chosen]
        if len(given) > 1:
            raise report.fault(
                f"it has both {' and '.join(map(chosen.__getitem__, given))}; keep one"
            )
        bands += [_band(role, chosen[role], arrays[role], options, report) for role in given]
    if bands[0].shape != bands[-1].shape:
        raise report.fault(f"the bands' shapes differ: {bands[0].shape} and {bands[-1].shape}")
    gains = np.stack(bands)
    # MATLAB drops a last axis of length 1, so only the ids show that there is one drone.
    one_drone = "drones" in arrays and arrays["drones"].size == 1
    if (
        one_drone
        and report.layout["format"].startswith("mat")
        and gains.shape[1] == 1 < gains.shape[3]
    ):
        gains = gains[:, 0, :, :, None]
    _check_size(gains.shape, report)
    names = {}
    for axis, count in zip(_AXES, gains.shape[2:], strict=True):
        if axis in arrays:
            own = arrays[axis]
            names[axis] = [
                as_id(n.decode("latin-1") if type(n) is bytes else str(n).removesuffix(".0"))
                for n in own.ravel().tolist()
            ]
            if not len(set(names[axis])) == own.size == count:
                raise report.fault(f"{axis} should hold {count} different ids, as the gains have")
    return gains, names


def _choose_arrays(file: Arrays, options: GainFile) -> dict[str, str]:
    """The array that plays each role."""
    report, names = file.report, list(file.sizes)
    for key, given in (("columns", options.columns), ("units", options.units)):
        for role in given.keys() - _ARRAYS.keys():
            raise report.fault(f"{key}.{role}: no such role; {suggest(role, _ARRAYS)}")
    chosen: dict[str, str] = {}
    for role, name in options.columns.items():
        if name is not None and name not in names:
            raise report.fault(f"no array is named {name!r}; {suggest(str(name), names)}")
        chosen |= {} if name is None else {role: str(name)}
    mapped = {role.removesuffix("_loss") for role in options.columns}
    for role, usual in _ARRAYS.items():
        fitting = (
            [
                name
                for name in names
                if parse_heading(name).name == each and name not in chosen.values()
            ]
            for each in usual
        )
        found = next(filter(None, fitting), [])
        # The first of a role's names settles it, so `licensed` is read beside a `loss`.
        band = role.removesuffix("_loss")
        if band in mapped or not found or parse_heading(chosen.get(band, "")).name == band:
            continue
        if len(found) > 1:
            raise report.fault(f"it has both {found[0]} and {found[1]}; keep one")
        chosen[role] = found[0]
    if not chosen and report.layout["format"] == "npy":
        chosen["licensed_loss" if "licensed_loss" in options.units else "licensed"] = BARE
    if not chosen.keys() & {"licensed", "licensed_loss"}:
        raise report.fault(
            f"it has {', '.join(names[:20]) or 'nothing'}, but no array named licensed or "
            "licensed_db; name the gains with `columns: {licensed: NAME}`"
        )
    for name in [name for name in names if name not in chosen.values()][:10]:
        report.note(f"the array {name!r} is not used; `columns` gives it a role")
    return chosen


def _band(role: str, name: str, array: Any, options: GainFile, report: Report) -> Floats:
    if array.dtype.kind not in "fiu":
        raise report.fault(f"{name} holds {array.dtype}; save real power gains, as abs(h) ** 2")
    if array.ndim not in (2, 3) or not array.size:
        shapes = "[station, drone] or [slot, station, drone]"
        raise report.fault(f"{name} has the shape {array.shape}, but should be {shapes}")
    loss, heading = role.endswith("_loss"), parse_heading(name)
    given = (options.units.get(role) or heading.unit or "").lower()
    if given and (given not in GAINS or (loss and given != "db")):
        raise report.fault(f"{name} cannot be in {given!r}; a gain is linear or db, and a loss db")
    unit = GAINS[given][0] if given else "db" if loss else "linear"
    # No linear gain is below 0, so an array whose name says nothing shows its unit.
    if not (given or loss or heading.name == role) and (array < 0).all():
        unit = "db"
        report.note(f"{name} was read as gains in dB, since all of it is below 0")
    report.columns[role] = {"name": name, "unit": unit}
    cure = f"for gains in dB, set `units: {{{role.removesuffix('_loss')}: db}}`"
    if unit == "db" or (array > 1).all():
        cure = f"for a loss, save its negative or set `columns: {{{role}_loss: {name}}}`"
    if loss:
        cure = f"for a gain, set `columns: {{{role.removesuffix('_loss')}: {name}}}`"
    try:
        gains = _linear(array.astype(np.float64), "loss" if loss else unit, cure)
    except CellError as error:
        index = [int(n) for n in np.unravel_index(error.row, array.shape)]
        raise report.fault(f"{name}{index}: {error}") from error
    return gains.reshape(-1, *array.shape[-2:])


def _from_table(table: Table, options: GainFile) -> _Gains:
    columns, report = Columns(table, GAIN, options), table.report
    axes = columns.choose(("station", "drone"))
    bands = list(columns.choose(("licensed",), ("licensed_loss",)))
    if columns.at.keys() & {"unlicensed", "unlicensed_loss"}:
        bands += columns.choose(("unlicensed",), ("unlicensed_loss",))
    values = columns.read(["slot", *axes, *bands])
    slots = values.of.get("slot", np.zeros(len(values.lines)))
    for role, own in {"slot": slots, **{axis: values.of[axis] for axis in axes}}.items():
        if (wrong := ~((own >= 0) & (own < limits.SLOTS) & (own == np.floor(own)))).any():
            cause = "should be a whole number from 0" if role == "slot" else "it is blank"
            raise report.fault(cause, values.lines[wrong.argmax()], role)
    stations, drones = (values.names[axis] for axis in axes)
    shape = (int(slots.max()) + 1, len(stations), len(drones))
    _check_size((len(bands), *shape), report)
    indices = [each.astype(int) for each in (slots, *(values.of[axis] for axis in axes))]
    links = np.ravel_multi_index(indices, shape)
    counts = np.bincount(links, minlength=math.prod(shape))
    if counts.max() > 1:
        first, second = values.lines[links == counts.argmax()][:2]
        cause = f"the same link as line {first}; if they differ in time, add a column `slot`"
        raise report.fault(cause, second)
    if counts.min() == 0 and not options.sparse:
        slot, m, n = np.unravel_index(counts.argmin(), shape)
        raise report.fault(
            f"no row for station {stations[m]!r} and drone {drones[n]!r} in slot {slot} (slots "
            "count from 0); if a missing link has no signal, set `sparse: true`"
        )
    if slots.min() > 0:
        report.note("slots count from 0, and it has no row for slot 0: no link has a signal there")
    gains = np.zeros((len(bands), len(counts)))
    for band, role in enumerate(bands):
        own, loss = values.of[role], role.endswith("_loss")
        unit = columns.unit(role) or ("db" if loss else "linear")
        if loss and unit != "db":
            raise report.fault("a loss is read in dB only; give linear gains", table.line, role)
        columns.scale(role, unit)
        if band or options.sparse:  # a macro station has no unlicensed gain to give
            blank = np.isnan(own)
            if band and (some := np.intersect1d(indices[1][blank], indices[1][~blank])).size:
                blank &= options.sparse | ~np.isin(indices[1], some)
            own[blank] = 0 if unit == "linear" else np.inf if loss else -np.inf
        cure = "head a column of dB `gain_db` or `path_loss_db`, or set `units`"
        try:
            gains[band, links] = _linear(own, "loss" if loss else unit, cure)
        except CellError as error:
            raise report.fault(str(error), values.lines[error.row], role) from error
    return gains.reshape(-1, *shape), {"stations": stations, "drones": drones}
