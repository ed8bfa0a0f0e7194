"""`skyband reproduce`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.studies import SchedulerOption, WorkersOption, report_failures, resumable

_FULL_DROPS = 100
_QUICK_DROPS = 5


def reproduce(
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The folder for the report, the figures and their data. An interrupted "
            "reproduction resumes from it.",
        ),
    ],
    quick: Annotated[
        bool, typer.Option("--quick", help=f"Take a first look, with --drops {_QUICK_DROPS}.")
    ] = False,
    drops: Annotated[
        int | None,
        typer.Option(
            min=2,
            max=1000,
            metavar="N",
            help="How many random layouts (drops) each point is a mean of.",
            show_default=str(_FULL_DROPS),
        ),
    ] = None,
    redraw: Annotated[
        bool, typer.Option("--redraw", help="Play nothing, and draw again from the data in --out.")
    ] = False,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Repeat the evaluation of the paper by Matar and Shen.

    It redraws Figures 2 to 10 of doi:10.1109/JSAC.2024.3460034, sets our numbers beside those in
    its text, and writes an HTML report. It needs the `study` extra.
    """
    if quick + redraw + (drops is not None) > 1:
        raise InputError("give only one of --quick, --drops and --redraw")
    from skyband.study.extra import require_extra

    require_extra()
    from skyband.study.journal import claim_folder
    from skyband.study.paper.evidence import Evidence, gather
    from skyband.study.paper.report import OUTPUTS, summarise, write_report
    from skyband.study.reporting import writing
    from skyband.study.schedule import Workers

    where = Workers(workers, scheduler)
    with resumable(out):
        if redraw:
            evidence = Evidence.load(out / "data")
        else:
            claim_folder(out, OUTPUTS)
            evidence = gather(drops or (_QUICK_DROPS if quick else _FULL_DROPS), out, where)
        print("Drawing the figures", file=sys.stderr)
        with writing(out):
            evidence.save(out / "data")
            findings = write_report(evidence, out)
    print(summarise(findings), end="")
    print(f"{evidence.run['played']:,} drops took {evidence.run['cpu_s']:,.0f} s of CPU time.")
    print(f"The report is {out / 'report.html'}")
    report_failures(evidence.failures(), out / "report.html")
