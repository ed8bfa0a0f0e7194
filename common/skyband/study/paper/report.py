"""The figures with their data, the table of claims, and one HTML page that holds them all."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from pathlib import Path

from rich import box
from rich.table import Table

from skyband.study.charts import save_figure
from skyband.study.paper import beyond, claims, licensed_figures, shared_figures
from skyband.study.paper.drawing import Drawing
from skyband.study.paper.evidence import Evidence
from skyband.study.paper.experiments import DRONES, PRINTED
from skyband.study.paper.findings import DEFAULT_READING, Finding, find, findings_table
from skyband.study.reporting import as_html, as_text
from skyband.study.statistics import mean

OUTPUTS = ("report.html", "claims.csv", "figures", "data")
FIGURES: dict[str, Callable[[Evidence], Drawing]] = {
    "figure-02": licensed_figures.rate_per_drone,
    "figure-03": licensed_figures.sum_rate,
    "figure-04": licensed_figures.sum_rate_by_stations,
    "figure-05": licensed_figures.convergence,
    "figure-06": shared_figures.throughput,
    "figure-07": shared_figures.satisfaction,
    "figure-08": shared_figures.throughput_by_band,
    "figure-09": shared_figures.satisfaction_by_band,
    "figure-10": shared_figures.auction_convergence,
    "fairness": beyond.fairness,
    "strategies": beyond.strategies,
    "honesty": beyond.honesty,
    "limits": beyond.limits,
}


def write_report(evidence: Evidence, folder: Path) -> list[Finding]:
    findings = find(evidence)
    findings_table(findings).to_csv(folder / "claims.csv", index=False)
    (folder / "figures").mkdir(exist_ok=True)
    drawn = [name for name in FIGURES if name != "limits" or name in evidence.tables]
    figures = {name: _draw(evidence, folder / "figures" / name) for name in drawn}
    rates = ["throughput_mbps", "satisfaction", "starved"]
    tables = {
        "strategies": beyond.comparison(evidence, "strategies", rates, "served_mbps"),
        "solvers": beyond.comparison(
            evidence, "solvers", ["licensed_mbps", "p5_mbps", "starved"], "licensed_mbps"
        ),
        "mechanisms": beyond.comparison(
            evidence, "mechanisms", ["satisfaction", "welfare", "payment", "rounds"], "welfare"
        ),
        "lies": beyond.best_lies(evidence),
    }
    page = as_html(
        Path(__file__).with_name("report.html"),
        run=evidence.run,
        failures=evidence.failures(),
        claims=claims,
        starved=mean(evidence.samples("drones", "starved", method=PRINTED, drones=DRONES)).value,
        findings=findings,
        figures=figures,
        tables=tables,
    )
    (folder / "report.html").write_text(page, "utf-8")
    return findings


def summarise(findings: Sequence[Finding]) -> str:
    table = Table("Claim", "Paper", "Ours, 95% interval", "Verdict", box=box.SIMPLE_HEAD)
    for finding in findings:
        claim, ours = finding.claim, finding.estimates[DEFAULT_READING.name]
        paper = f"{claim.paper:g}{claim.unit}"
        table.add_row(claim.statement, paper, ours.text(1), claim.verdict(ours))
    return as_text([table])


def _draw(evidence: Evidence, stem: Path) -> dict[str, object]:
    drawing = FIGURES[stem.name](evidence)
    save_figure(drawing.figure, stem)
    drawing.data.to_csv(stem.with_suffix(".csv"), index=False)
    return {
        "title": drawing.title,
        "caption": drawing.caption,
        "drops": int(drawing.data["drops"].min()),
        "width": round(115 * drawing.figure.get_figwidth()),
        "png": b64encode(stem.with_suffix(".png").read_bytes()).decode(),
    }
