"""`skyband calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from skyband_services.cli.output import writing_to


def calibrate(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the figure and the table.")
    ],
    drops: Annotated[
        int,
        typer.Option(
            min=2,
            max=10_000,
            metavar="N",
            help="How many random layouts (drops) to draw, of 570 phones each.",
        ),
    ] = 100,
    seed: Annotated[
        int,
        typer.Option(
            min=0,
            max=2**62,
            metavar="N",
            help="The first drop's seed. The others count up from it.",
        ),
    ] = 1,
) -> None:
    """Check the channel model against 3GPP's published figures.

    In the urban macro and micro layouts of TR 38.901, it takes each phone's gain to its serving
    cell, its signal-to-interference ratio (SIR), and the same with noise (SINR). It prints their
    5th, 50th and 95th percentiles in dB beside those of 3GPP's calibration. It needs the `study`
    extra.
    """
    from skyband.study.extra import require_extra

    require_extra()
    from skyband.study import calibration

    with writing_to(out):
        out.mkdir(parents=True, exist_ok=True)
        found = calibration.calibrate(drops, seed)
        found.save(out)
    table = found.table()
    print(f"{'In dB':<13}{'':<26}{'Percentile':>10}{'3GPP':>9}{'Skyband':>9}{'Gap':>7}")
    for name, figure, rank, theirs, ours, gap, margin in table.itertuples(index=False):
        what = f"{name:<13}{calibration.FIGURES[figure]:<26}{rank:>10}"
        print(f"{what}{theirs:>9.1f}{ours:>9.1f}{gap:>+z7.1f} ± {margin:.1f}")
    print(
        f"The largest gap is {table['gap_db'].abs().max():.1f} dB. ± is our sampling error at 95%, "
        f"over {drops:,} drops.\nThe figure and the table are in {out}"
    )
