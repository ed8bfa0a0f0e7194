"""Means with their intervals, in styles that stay apart without colour."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, fontManager, get_font
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

_FONT = "DejaVu Sans"  # which comes with Matplotlib
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
    "text.parse_math": False,  # labels come from users
}
# The lengths share no factor, so no two of the first 280 series look alike.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = ("o", "s", "^", "D", "v", "x", "P", "*")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "----", "oo", "||||")


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    look: int  # a method keeps its look from one figure to the next
    x: Sequence[Any]
    means: pd.DataFrame  # `mean`, `low` and `high` at each x


@contextmanager
def panels(
    rows: int, columns: int, width: float = 3.7, height: float = 2.7
) -> Iterator[tuple[Figure, Any]]:
    """A figure and its axes as [row, column]. On leaving, one legend is put under them all."""
    with mpl.rc_context(_STYLE):
        figure = Figure(layout="constrained")
        grid = figure.subplots(rows, columns, squeeze=False)
        yield figure, grid
        entries: dict[str, Any] = {}
        for axes in grid.flat:
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        wide = max(columns * width, 5)
        across = max(1, int(wide / (0.8 + 0.068 * max(map(len, entries), default=0))))
        down = -(-len(entries) // across)
        figure.set_size_inches(wide, rows * height + 0.25 * down + 0.2)
        if entries:
            figure.legend(
                list(entries.values()),
                list(entries),
                loc="outside lower center",
                ncols=-(-len(entries) // down),
                handlelength=3,
                handleheight=1.2,
            )
        for text in figure.findobj(Text):
            if others := [f for letter in text.get_text() if (f := _font_for(letter))]:
                text.set_fontfamily([_FONT, *dict.fromkeys(others)])


@cache
def _font_for(letter: str) -> str | None:
    """An installed font that has a letter which the usual one lacks, as in an operator's name."""
    if letter.isascii() or get_font(findfont(_FONT)).get_char_index(ord(letter)):
        return None
    for font in sorted(fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        with suppress(OSError, RuntimeError):
            if "Last Resort" not in font.name and get_font(font.fname).get_char_index(ord(letter)):
                return font.name
    return None


def line_look(look: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[look % len(_COLOURS)],
        "marker": _MARKERS[look % len(_MARKERS)],
        "linestyle": _DASHES[look % len(_DASHES)],
        "markerfacecolor": "none",  # so that series which coincide all show
        "markersize": 5,
        "linewidth": 1.2,
    }


def draw_lines(
    axes: Axes, series: Sequence[Series], scale: float = 1, nested: bool = False
) -> None:
    """With `nested`, markers shrink from one series to the next, so that equal ones all show.

    A shift sideways would do that too, but on a slope it shows a lead where there is none.
    """
    for index, each in enumerate(series):
        order = np.argsort(each.x)
        x, (y, errors) = np.asarray(each.x)[order], _heights(each.means.iloc[order], scale)
        look = line_look(each.look)
        if nested:
            look["markersize"] = np.linspace(11, 4, len(series))[index]
        axes.errorbar(x, y, errors, label=each.label, capsize=2, **look)
    if all(float(x).is_integer() for each in series for x in each.x):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def draw_bars(axes: Axes, series: Sequence[Series], scale: float = 1) -> None:
    width = 0.8 / len(series)
    names = [str(x) for x in series[0].x]
    for index, each in enumerate(series):
        y, errors = _heights(each.means, scale)
        colour = mpl.colors.to_rgb(_COLOURS[each.look % len(_COLOURS)])
        axes.bar(
            np.arange(len(y)) + (index + 0.5) * width - 0.4,
            y,
            width,
            yerr=errors,
            label=each.label,
            color=1 - 0.55 * (1 - np.array(colour)),  # pale, for the hatch and interval to show
            hatch=_HATCHES[each.look % len(_HATCHES)],
            edgecolor="0.15",
            linewidth=0.6,
            error_kw={"elinewidth": 1.1, "capsize": 2},
        )
    crowded = len(names) * max(map(len, names)) > 50
    slant: dict[str, Any] = {"rotation": 25, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(names)), names, **slant)
    axes.grid(False, axis="x")


def save_figure(figure: Figure, stem: Path) -> None:
    """As PNG and as PDF."""
    save_as(figure, Path(f"{stem}.png"))
    figure.set_layout_engine(None)  # the same layout serves, and takes half the time to find
    save_as(figure, Path(f"{stem}.pdf"))


def save_as(figure: Figure, path: Path) -> None:
    """A PDF has the TrueType fonts that publishers ask for, and no date."""
    how: Any = {"metadata": {"CreationDate": None}} if path.suffix == ".pdf" else {"dpi": 150}
    with mpl.rc_context(_STYLE | {"pdf.fonttype": 42}):
        figure.savefig(path, **how)


def png_of(figure: Figure) -> bytes:
    picture = BytesIO()
    with mpl.rc_context(_STYLE):
        figure.savefig(picture, format="png", dpi=150)
    return picture.getvalue()


def _heights(means: pd.DataFrame, scale: float) -> tuple[Any, Any]:
    middle, low, high = (means[name].to_numpy(float) * scale for name in ("mean", "low", "high"))
    return middle, np.nan_to_num([middle - low, high - middle])
