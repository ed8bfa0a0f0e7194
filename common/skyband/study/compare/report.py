"""What `skyband compare` leaves in its folder and prints."""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rich import box
from rich.table import Column, Table

from skyband.phrases import counted, printable
from skyband.study.charts import png_of
from skyband.study.compare.plots import plot_scenario
from skyband.study.compare.ranking import fewest_drops
from skyband.study.compare.scoring import MISSED, TITLES
from skyband.study.compare.standings import FAULT_COLUMNS, Standings
from skyband.study.reporting import as_html, as_text, writing
from skyband.version import __version__

PAGE = "leaderboard.html"
FILES = ("leaderboard.csv", "ranks.csv", "pairs.csv", "seats.csv", PAGE)


@dataclass(frozen=True)
class _Section:
    """One scenario, in words and cells."""

    name: str
    played: str
    verdict: str
    headings: list[str]
    rows: list[list[str]]


def write_report(standings: Standings, title: str, settings: list[str], folder: Path) -> None:
    """`settings` are the command's words that changed its scenarios."""
    tables = (standings.leaderboard(), standings.ranks, standings.differences(), standings.seats)
    page = as_html(
        Path(__file__).with_name("page.html"),
        title=title,
        settings=settings,
        version=__version__,
        entries=standings.lineup.entries,
        pairs=standings.pairs,
        cautions=list(cautions(standings)),
        sections=[
            (_section(standings, name), _picture(standings, name), _matrix(standings, name))
            for name in standings.scorings
        ],
    )
    with writing(folder):
        for name, table in zip(FILES, tables, strict=False):
            table.to_csv(folder / name, index=False)
        (folder / PAGE).write_text(page, "utf-8")


def summarise(standings: Standings) -> str:
    parts: list[str | Table] = []
    for section in (_section(standings, name) for name in standings.scorings):
        rank, entry, *figures, tied = (each.replace(" (", "\n(") for each in section.headings)
        columns = (Column(each, justify="right") for each in figures)
        table = Table(rank, entry, *columns, tied, box=box.SIMPLE_HEAD, pad_edge=False)
        for row in section.rows:
            table.add_row(*row)
        parts += [f"{section.name}: {section.played}", section.verdict, table]
    return as_text(parts)


def cautions(standings: Standings) -> Iterator[str]:
    """What a reader must know to trust the ranks: too few drops, and missed slots."""
    if standings.pairs and len(standings.lineup.grid.seeds) < fewest_drops(standings.pairs):
        yield (
            f"all entries are tied, since telling them apart takes at least "
            f"{fewest_drops(standings.pairs)} drops"
        )
    for row in standings.ranks[standings.ranks["first_fault"] != ""].to_dict("records"):
        counts = {name.removesuffix("_slots"): row[name] for name in FAULT_COLUMNS if row[name]}
        kinds = ", ".join(f"{count} {status}" for status, count in counts.items())
        reason = printable(row["first_fault"])
        yield (
            f"{row['entry']} missed {sum(counts.values())} of {row['slots']} slots in "
            f"{row['scenario']} ({kinds}), which count against it. The first was at {reason}"
        )


def _section(standings: Standings, name: str) -> _Section:
    lineup, shown = standings.lineup, standings.scorings[name].shown
    rows = [
        [
            str(row["rank"]),
            row["entry"],
            *(standings.mean(name, row["entry"], m).scaled(TITLES[m].scale).text() for m in shown),
            str(sum(row[column] for column in FAULT_COLUMNS)),
            f"{1e3 * row['decision_s']:.1f}",
            f"{1e3 * row['longest_decision_s']:.1f}",
            row["tied_with"],
        ]
        for row in standings.ranks[standings.ranks["scenario"] == name].to_dict("records")
    ]
    headings = ["Rank", "Entry", *(TITLES[metric].label for metric in shown), TITLES[MISSED].name]
    headings += ["Mean time (ms)", "Longest (ms)", "Tied with"]
    seeds, slots = lineup.grid.seeds, lineup.scenarios[name].slots
    played = (
        f"seeds {seeds[0]} to {seeds[-1]}, {counted(slots, 'slot')} each, "
        f"as {', '.join(lineup.seats[name])}"
    )
    winner = standings.rankings[name].winner
    verdict = f"{winner} beats every other entry" if winner else "no entry beats every other"
    verdict = f"By {shown[0]}, {verdict}." if standings.pairs else "There is only one entry."
    return _Section(name, played, verdict, headings, rows)


def _matrix(standings: Standings, name: str) -> dict[str, list[tuple[str, str]]]:
    """Each entry's row of paired differences from the others, with each one's verdict."""
    ranking, order = standings.rankings[name], standings.order(name)
    scale = TITLES[standings.scorings[name].metric].scale

    def cell(entry: str, other: str) -> tuple[str, str]:
        if entry == other:
            return "", ""
        verdict = "better" if (entry, other) in ranking.wins else "tied"
        verdict = "worse" if (other, entry) in ranking.wins else verdict
        return ranking.differences[entry, other].scaled(scale).text(sign="+"), verdict

    return {entry: [cell(entry, other) for other in order] for entry in order}


def _picture(standings: Standings, name: str) -> str:
    return b64encode(png_of(plot_scenario(standings, name))).decode()
