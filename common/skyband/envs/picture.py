"""An environment's picture: each agent's stations and drones from above."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from skyband.engine.simulation import Simulation
from skyband.radio.channel import Channel
from skyband.radio.rates import reaches
from skyband.results.operator import OperatorResult
from skyband.results.slot import SlotResult

_BLUE, _ORANGE, _GREEN, _GREY = "#0072b2", "#d55e00", "#009e73", "#bbbbbb"
_PANEL_INCHES, _MOST_ACROSS = 4.8, 3  # 480 pixels, which video encoders take as they are
_MARKS = {
    "macro station": ("s", "black"),
    "UAV station": ("^", "black"),
    "drone": ("o", _BLUE),
    "drone below its request": ("x", _ORANGE),
}
_LINKS = {"licensed link": _GREY, "shared-band link": _GREEN}


def picture(
    simulation: Simulation, result: SlotResult | None, names: list[str]
) -> NDArray[np.uint8]:
    """Of the slot that was last played, or before the first, of where everything starts."""
    across, down = min(len(names), _MOST_ACROSS), -(-len(names) // _MOST_ACROSS)
    figure = Figure(
        (across * _PANEL_INCHES, down * _PANEL_INCHES + 0.48), 100, layout="constrained"
    )
    played = {own.name: own for own in result.operators} if result else {}
    for number, name in enumerate(names, 1):
        axes, own = figure.add_subplot(down, across, number), played.get(name)
        _draw(axes, own.known_channel() if own else simulation.reported(name), own)
        title = f"{name} before its first slot"
        if own and result:
            title = (
                f"{name}, slot {result.slot}: {own.totals.served_mbps:,.1f} Mbit/s served, "
                f"{own.award.hz / 1e6:.1f} MHz won"
            )
        axes.set_title(title, fontsize="medium", parse_math=False)
    handles = [Line2D([], [], ls="", marker=m, color=c, label=k) for k, (m, c) in _MARKS.items()]
    handles += [Line2D([], [], color=colour, label=key) for key, colour in _LINKS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, fontsize="small")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    return np.array(canvas.buffer_rgba())[..., :3].copy()  # type: ignore[no-untyped-call]


def _draw(axes: Axes, channel: Channel, own: OperatorResult | None) -> None:
    stations_m, drones_m = channel.stations.position_m[:, :2], channel.drones.position_m[:, :2]
    is_uav, met = channel.stations.is_uav, np.ones(len(drones_m), bool)
    if own:
        met = reaches(own.licensed_mbps + own.unlicensed_mbps, channel.drones.required_mbps)
        bands = own.plan.licensed, own.plan.unlicensed
        for links, colour in zip(bands, _LINKS.values(), strict=True):
            ends_m = np.stack([stations_m[links.station], drones_m], axis=1)[links.hz > 0]
            axes.add_collection(LineCollection(list(ends_m), colors=colour, lw=0.6, zorder=1))
    places = stations_m[~is_uav], stations_m[is_uav], drones_m[met], drones_m[~met]
    for at_m, (marker, colour), size in zip(places, _MARKS.values(), (45, 45, 10, 14), strict=True):
        axes.scatter(at_m[:, 0], at_m[:, 1], size, colour, marker=marker, zorder=2 + size)
    axes.update_datalim(channel.volume_m[:2].T)
    axes.autoscale_view()
    axes.set(xlabel="East (m)", ylabel="North (m)", aspect="equal")
