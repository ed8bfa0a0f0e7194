"""`skyband compare`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.options import SCENARIO_HELP, SetOption, parse_overrides
from skyband_services.cli.studies import FirstSeedOption, SchedulerOption, WorkersOption, resumable

_PROGRAM_MEASURE = "skyband_services.programs.runner:measure"
_DROPS = 20


def compare(
    scenario_names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SCENARIO",
            help=f"{SCENARIO_HELP} May be several. [default: the standard suite]",
        ),
    ] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option(
            "--entry",
            metavar="NAME=KEYS",
            help="An entry, as an operator's keys in YAML, such as 'ours={strategy: "
            "mine.py:plan}'. May be repeated.",
        ),
    ] = None,
    programs: Annotated[
        list[str] | None,
        typer.Option(
            "--program",
            metavar="NAME=COMMAND",
            help="An entry, as the command that starts an operator in any language, such as "
            "'ours=./operator'. May be repeated.",
        ),
    ] = None,
    drops: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="How many seeds each entry plays. One run at one seed is a drop.",
            show_default=str(_DROPS),
        ),
    ] = None,
    seed: FirstSeedOption = None,
    slots: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="How many slots a drop lasts.", show_default="50, or the suite's"
        ),
    ] = None,
    assignments: SetOption = None,
    operator: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Have the entries replace only this operator, and not each in turn.",
        ),
    ] = None,
    metric: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The metric that ranks the entries, such as throughput_mbps.",
            show_default="satisfaction, or with traffic delivered_mbps",
        ),
    ] = None,
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The folder for the tables and the HTML page. An interrupted comparison "
            "resumes from it.",
        ),
    ] = Path("comparison"),
    join_wait_s: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long an entry may take to start.")
    ] = 300,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Rank algorithms, or operators written in any language.

    Each entry takes the place (the seat) of one of the scenario's operators, and plays against the
    others. All entries get the same seats and the same seeds, so the differences between them are
    paired. It prints a ranking for each scenario, with 95% confidence intervals. It needs the
    `study` extra.
    """
    from skyband.study.extra import require_extra

    require_extra()
    from skyband.study.compare import suite
    from skyband.study.compare.entries import parse_entries
    from skyband.study.compare.lineup import load_scenarios, make_lineup
    from skyband.study.compare.scoring import choose_scoring
    from skyband.study.journal import claim_folder
    from skyband.study.schedule import Workers

    if not 0 < join_wait_s <= 86_400:
        raise InputError(
            f"--join-wait-s should be over 0 and at most 86400, but got {join_wait_s:g}"
        )
    where, entries = Workers(workers, scheduler), parse_entries(methods or [], programs or [])
    flags = {"seed": seed, "slots": slots, "drops": drops, "operator": operator, "metric": metric}
    given = {name: value for name, value in flags.items() if value is not None}
    overrides = parse_overrides(assignments, seed=seed, slots=slots)
    with redirect_stdout(sys.stderr):  # a user's own code may print as it is imported
        scenarios = load_scenarios(scenario_names or [], overrides)
        seats, usual_drops = ({}, _DROPS) if scenario_names else (suite.SEATS, suite.DROPS)
        seats = seats if operator is None else dict.fromkeys(scenarios, operator)
        drops = usual_drops if drops is None else drops
        lineup = make_lineup(scenarios, entries, seats, drops, _PROGRAM_MEASURE, join_wait_s)
    scorings = {n: choose_scoring(n, own, lineup.seats[n], metric) for n, own in scenarios.items()}
    settings = [f"--{name} {value}" for name, value in given.items()]
    settings += [f"--set {word}" for word in assignments or []]
    title = "A comparison of operators" if scenario_names else suite.title(changed=bool(settings))
    # Only now, so that a mistake is refused without the wait for pandas and Matplotlib.
    from skyband.study.compare import report
    from skyband.study.compare.standings import Standings

    claim_folder(out, report.FILES)
    with resumable(out):
        standings = Standings(lineup, lineup.play(out, where), scorings)
        report.write_report(standings, title, settings, out)
    lineup.forget_programs(out)
    print(f"{title}. Each figure is the seat's own, with its 95% interval.\n")
    print(report.summarise(standings), end="")
    print(f"The tables and {report.PAGE} are in {out}")
    for caution in report.cautions(standings):
        print(f"warning: {caution}", file=sys.stderr)
