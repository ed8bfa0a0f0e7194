"""The standards' layouts against 3GPP's calibration of TR 38.901."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skyband.engine.simulation import Simulation
from skyband.radio.channel import Channel
from skyband.scenario.load import load_scenario
from skyband.study.charts import panels, save_figure
from skyband.study.statistics import mean
from skyband.units import Floats

PERCENTILES = (5, 50, 95)
FIGURES = {"gain": "Gain to the serving cell", "sir": "SIR", "sinr": "SINR"}
PUBLISHED_DB = {
    "tr38901-uma": ((-150.1, -119.9, -86.0), (-1.0, 8.6, 25.6), (-9.2, 5.8, 24.7)),
    "tr38901-umi": ((-141.9, -111.5, -74.7), (-1.7, 7.4, 24.9), (-6.4, 5.8, 24.0)),
}
"""3GPP's R1-165974 at 6 GHz: each of `FIGURES` at `PERCENTILES`, as the median of the companies."""


@dataclass(frozen=True, eq=False)
class Calibration:
    """Every user's figures in dB, to set beside 3GPP's percentiles."""

    samples_db: dict[str, Floats]  # by scenario: [figure, drop, user]

    def table(self) -> pd.DataFrame:
        """Ours are over all drops' users. The margin is of 95%, from how the drops differ."""
        rows = []
        for name, samples in self.samples_db.items():
            for figure, drops, published in zip(FIGURES, samples, PUBLISHED_DB[name], strict=True):
                for rank, theirs in zip(PERCENTILES, published, strict=True):
                    ours = float(np.percentile(drops, rank))
                    margin = mean(np.percentile(drops, rank, axis=1)).margin
                    rows.append((name, figure, rank, theirs, ours, ours - theirs, margin))
        figures = ["published_db", "skyband_db", "gap_db", "margin_db"]
        return pd.DataFrame(rows, columns=["scenario", "figure", "percentile", *figures])

    def draw(self) -> Figure:
        shares = np.linspace(0.1, 99.9, 500)
        with panels(len(self.samples_db), len(FIGURES)) as (figure, grid):
            for row, (name, samples) in zip(grid, self.samples_db.items(), strict=True):
                each = zip(row, FIGURES.values(), samples, PUBLISHED_DB[name], strict=True)
                for axes, label, drops, published in each:
                    axes.plot(
                        np.percentile(drops, shares), shares, color="#0072B2", label="Skyband"
                    )
                    source = "3GPP R1-165974, median of the companies"
                    axes.plot(published, PERCENTILES, "o", color="k", mfc="none", label=source)
                    axes.set(title=name, xlabel=f"{label} (dB)", ylabel="Users below (%)")
        return figure

    def save(self, folder: Path) -> None:
        self.table().to_csv(folder / "calibration.csv", index=False)
        save_figure(self.draw(), folder / "calibration")


def calibrate(drops: int, first_seed: int = 1) -> Calibration:
    """Lay out each of the standards' scenarios at so many seeds, and measure its users."""

    def samples_db(name: str, seed: int) -> Floats:
        [channel] = Simulation(load_scenario(name, {"seed": seed})).observe().values()
        return geometry_db(channel)

    seeds = range(first_seed, first_seed + drops)
    return Calibration(
        {name: np.stack([samples_db(name, seed) for seed in seeds], 1) for name in PUBLISHED_DB}
    )


def geometry_db(channel: Channel) -> Floats:
    """[3, N]: each user's gain, SIR and SINR from its strongest cell, with all at full power."""
    received = channel.stations.max_psd_mw_per_mhz[:, None] * channel.licensed_gains
    own = received.argmax(axis=0), np.arange(len(channel.drones))
    signal, received[own] = received[own], 0
    others = received.sum(axis=0)
    ratios = signal / others, signal / (others + channel.noise_mw_per_mhz)
    decibels: Floats = 10 * np.log10([channel.licensed_gains[own], *ratios])
    return decibels
