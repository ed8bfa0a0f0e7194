"""An antenna's pattern in the MSI Planet format: keys, a horizontal and a vertical cut."""

import re
from pathlib import Path

import numpy as np

from skyband import limits
from skyband.readers.packed import Cut, PatternData
from skyband.readers.report import Report, as_id
from skyband.readers.sources import PatternFile
from skyband.readers.text import read_bytes, to_utf8
from skyband.units import Floats

DIPOLE_DBI = 2.15

_CUTS = ("HORIZONTAL", "VERTICAL")
_CUT_LINE = re.compile(r'"?(HORIZONTAL|VERTICAL)"?[\s,;:=]*(\d+(?:[.,]0*)?)?[\s,;]*', re.I)
_KEY_LINE = re.compile(r'"?([A-Za-z][A-Za-z_]*(?:[ -]TILT)?)"?(.*)', re.I)
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d\d?\b)?")
_WIDEST_GAP_DEG = 30
_ROUNDING_DB = 0.5

Line = tuple[int, str]


def is_pattern(path: Path) -> bool:
    if not path.is_file() or path.stat().st_size > limits.PATTERN_BYTES:
        return False
    content = read_bytes(path, limits.FILE_BYTES)[: limits.PATTERN_BYTES].replace(b"\0", b"")
    return any(_CUT_LINE.fullmatch(line.strip()) for line in content.decode("latin1").splitlines())


def read_pattern(path: Path, options: PatternFile) -> tuple[PatternData, list[Report]]:
    """A file's peak gain in dBi and its two cuts in dB below that, with how it was read."""
    report = Report(str(path))
    content = read_bytes(path, limits.PATTERN_BYTES)
    content, report.layout["encoding"] = to_utf8(content, report.source, options.encoding)
    report.layout["format"] = "msi"
    keys, cuts = _split(content.decode(), report)
    gain_dbi = _gain_dbi(keys, options, report)
    (around_deg, around), (over_deg, over) = (_points(name, cuts[name], report) for name in _CUTS)
    if all(0 <= cut.min() < 0.5 and cut.max() == 1 for cut in (around, over)):
        raise report.fault("its values run from 0 to 1; write them as losses in dB")
    if options.horizontal == "anticlockwise":
        around_deg = -around_deg
    over_deg = {"up": -over_deg, "zenith": over_deg - 90}.get(options.vertical or "", over_deg)
    horizontal = _cut("HORIZONTAL", around_deg, around, report)
    vertical = _cut("VERTICAL", *_with_a_back(over_deg, over), report)
    if abs(off_deg := _beam_deg(horizontal)) > 45 and max(horizontal.loss_db) > 6:
        report.note(f"its beam is {off_deg:g}° clockwise of the azimuth that a cell is given")
    data = PatternData(
        source=as_id(path.name),
        gain_dbi=gain_dbi,
        tilt_deg=_tilt_deg(keys, vertical, options, report),
        mhz=_mhz(keys.get("FREQUENCY", (0, ""))[1]),
        horizontal=horizontal,
        vertical=vertical,
    )
    return data, [report]


def _split(text: str, report: Report) -> tuple[dict[str, Line], dict[str, list[Line]]]:
    """The keys' values, and each cut's lines, the first of which holds its count."""
    keys: dict[str, Line] = {}
    cuts: dict[str, list[Line]] = {}
    rows = None
    for number, raw in enumerate(text.replace("−", "-").splitlines(), 1):
        line = raw.strip().strip("\x1a\0").strip()
        if not line.strip(",;") or line.startswith(("#", "!", "//", "%")):
            continue
        if start := _CUT_LINE.fullmatch(line):
            if (name := start[1].upper()) in cuts:
                raise report.fault(f"a second {name} cut; keep one pattern in a file", number)
            rows = cuts[name] = [(number, start[2] or "")]
        elif key := _KEY_LINE.fullmatch(line):
            keys.setdefault(re.sub("[ -]", "_", key[1].upper()), (number, key[2]))
        elif rows is not None:
            rows.append((number, line))
    for name in _CUTS:
        if name not in cuts:
            raise report.fault(
                f"it has no line `{name} 360`; export the pattern in the MSI Planet format"
            )
    return keys, cuts


def _points(name: str, lines: list[Line], report: Report) -> tuple[Floats, Floats]:
    (start, count), *rows = lines
    declared = int(re.split("[.,]", count)[0]) if count else len(rows)
    # Many files say 360 and close the circle with one more line.
    if not 0 <= len(rows) - declared <= 1 or not 1 <= len(rows) <= limits.CUT_ANGLES:
        cause = f"{name} should have {declared or 360:,} lines, but has {len(rows):,}"
        raise report.fault(
            f"{cause}; the most is {limits.CUT_ANGLES:,}" if not count else cause, start
        )
    points = np.array([_pair(*row, report) for row in rows])
    report.rows += len(rows)
    return points[:, 0], points[:, 1]


def _pair(number: int, line: str, report: Report) -> tuple[float, float]:
    """A comma is a decimal mark where something else parts the two numbers."""
    text = line.replace('"', "").strip(",; \t")
    parts = re.split(r",?[\s;]+,?", text)
    parts = [part.replace(",", ".") for part in parts] if len(parts) > 1 else text.split(",")
    try:
        angle, value = map(float, parts)
    except ValueError:
        raise report.fault(f"{line[:40]!r} is not an angle and a loss in dB", number) from None
    if not (abs(angle) <= 360 and abs(value) <= 400):
        raise report.fault(f"{line[:40]!r} is not an angle to 360° and a loss to 400 dB", number)
    return angle, value


def _with_a_back(angle_deg: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A vertical cut of the front half alone is mirrored."""
    if (np.abs(_signed(angle_deg)) > 90).any():
        return angle_deg, values
    return np.append(angle_deg, 180 - angle_deg), np.tile(values, 2)


def _cut(name: str, angle_deg: Floats, values: Floats, report: Report) -> Cut:
    angle_deg, first, same = np.unique(
        (angle_deg % 360).round(6) % 360, return_index=True, return_inverse=True
    )
    if (clash := (values[first][same] != values) & (angle_deg[same] % 180 != 0)).any():
        raise report.fault(f"{name} has two values at {angle_deg[same][clash][0]:g}°")
    values, gaps_deg = values[first], np.diff(angle_deg, append=angle_deg[0] + 360)
    if gaps_deg.max() > _WIDEST_GAP_DEG and (name == "VERTICAL" or np.ptp(values)):
        gap = gaps_deg.argmax()
        raise report.fault(f"{name} has nothing for {gaps_deg[gap]:g}° from {angle_deg[gap]:g}°")
    if values.min() < -_ROUNDING_DB:
        report.note("its values are negative, and so were read as gains and not as losses")
        values = -values
    return Cut(angle_deg=angle_deg.tolist(), loss_db=(values - values.min()).round(6).tolist())


def _gain_dbi(keys: dict[str, Line], options: PatternFile, report: Report) -> float:
    if options.gain_dbi is not None:
        return options.gain_dbi
    name = next((name for name in ("GAIN", "GAIN_DBI", "GAIN_DBD") if name in keys), "")
    line, text = keys.get(name, (0, ""))
    if not (numbers := _numbers(text)):
        raise report.fault("it states no GAIN; give its peak gain as `gain_dbi`", line)
    said = f"{name} {text} {keys.get('GAIN_UNIT', keys.get('UNIT', (0, '')))[1]}"
    if not (unit := re.search("db([id])", said.lower())):
        report.note(
            f"its GAIN has no unit, and was read as dBd, the format's usual: "
            f"{numbers[0] + DIPOLE_DBI:g} dBi. `gain_dbi` sets another"
        )
    gain_dbi = numbers[0] + (0 if unit and unit[1] == "i" else DIPOLE_DBI)
    if not -30 <= gain_dbi <= 60:
        raise report.fault(f"{gain_dbi:g} dBi is no antenna's gain; set `gain_dbi`", line)
    return round(gain_dbi, 6)


def _tilt_deg(keys: dict[str, Line], vertical: Cut, options: PatternFile, report: Report) -> float:
    """The stated tilt if the cut bears it out, and otherwise the cut's."""
    beam_deg = _beam_deg(vertical, within_deg=90)
    texts = (keys[key][1] for key in ("ELECTRICAL_TILT", "ELEC_TILT", "TILT") if key in keys)
    stated_deg = next((abs(each[0]) for each in map(_numbers, texts) if each), None)
    if options.vertical is None:
        cure = "say how its angles run, with `vertical: down`, `up` or `zenith`"
        if abs(whole_deg := _beam_deg(vertical)) > 45 and abs(beam_deg) > 45:
            raise report.fault(f"its vertical beam is at {whole_deg:g}°, far off level; {cure}")
        if beam_deg < -1 and stated_deg and abs(stated_deg + beam_deg) <= 2:
            raise report.fault(
                f"it states a tilt of {stated_deg:g}°, and its beam points up; {cure}"
            )
        if beam_deg < -1:
            report.note(f"its beam points {-beam_deg:g}° up; if it should not, set `vertical: up`")
    return stated_deg if stated_deg is not None and abs(stated_deg - beam_deg) <= 1 else beam_deg


def _beam_deg(cut: Cut, within_deg: float = 180) -> float:
    """The middle of the angles with the least loss."""
    angle_deg, loss_db = _signed(np.array(cut.angle_deg)), np.array(cut.loss_db)
    loss_db[np.abs(angle_deg) > within_deg] = np.inf
    best = np.exp(1j * np.radians(angle_deg[loss_db == loss_db.min()])).sum()
    return round(float(np.angle(best, deg=True)), 3) + 0.0 if abs(best) > 1e-6 else 0.0


def _signed(angle_deg: Floats) -> Floats:
    return (angle_deg + 180) % 360 - 180


def _numbers(text: str) -> list[float]:
    return [float(each.replace(",", ".")) for each in _NUMBER.findall(text[:200])]


def _mhz(text: str) -> list[float]:
    scale = 1000 if "ghz" in text.lower() else 1
    return sorted(abs(each) * scale for each in _numbers(text)[:2] if each)
