"""Each claim under each reading, and what would have to be true for the paper's figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from skyband.study.metrics import METRICS
from skyband.study.paper import experiments as ex
from skyband.study.paper.claims import (
    BASELINES_BARGAIN,
    CLAIMS,
    HOLDS,
    READINGS,
    UNDECIDED,
    Claim,
    Unit,
)
from skyband.study.paper.evidence import Evidence
from skyband.study.statistics import Estimate, gain, mean

DEFAULT_READING = READINGS[0]


@dataclass(frozen=True, eq=False)
class Finding:
    claim: Claim
    estimates: dict[str, Estimate]  # by the name of each reading that bears on the claim
    condition: str


def find(evidence: Evidence) -> list[Finding]:
    findings = []
    for claim in CLAIMS:
        found = {reading.name: claim.estimate(evidence, reading) for reading in READINGS}
        estimates = {name: each for name, each in found.items() if each is not None}
        condition = ""
        verdict = claim.verdict(estimates[DEFAULT_READING.name])
        if verdict == UNDECIDED:
            condition = "Perhaps nothing: more drops would tell."
        elif verdict != HOLDS:
            condition = f"{_needed(evidence, claim)} {_other_readings(claim, estimates)}"
        findings.append(Finding(claim, estimates, condition))
    return findings


def findings_table(findings: Sequence[Finding]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "figure": finding.claim.figure,
            "claim": finding.claim.statement,
            "reading": reading,
            "unit": finding.claim.unit.strip(" -"),
            "paper": finding.claim.paper,
            "ours": ours.value,
            "low": ours.low,
            "high": ours.high,
            "drops": ours.drops,
            "verdict": finding.claim.verdict(ours),
            "would_need": finding.condition if reading == DEFAULT_READING.name else "",
        }
        for finding in findings
        for reading, ours in finding.estimates.items()
    )


def _needed(evidence: Evidence, claim: Claim) -> str:
    """The baseline that would give the paper's figure, with the method's own result unchanged."""
    ours, theirs = (mean(each).value for each in claim.samples(evidence, DEFAULT_READING))
    share = claim.paper / 100
    if claim.unit != Unit.GAIN:
        needed = ours / claim.paper if claim.unit == Unit.FOLD else ours - share
        return f"{claim.baseline} would have to satisfy {needed:.1%} of drones, not {theirs:.1%}."
    unit = METRICS[claim.metric].unit
    if claim.is_licensed:
        needed = ours / (1 + share)
        text = f"{claim.baseline} would have to reach {needed:.3g} {unit}, not {theirs:.3g}"
        if (fairness := _fairness_for(evidence, claim)) is not None:
            text += f", or Algorithm 1 would have to run at α ≈ {fairness:.2f}"
        return f"{text}."
    text = (
        f"The unlicensed band adds {ours - theirs:.0f} {unit}, so the licensed total would have "
        f"to be {(ours - theirs) / share:.0f} {unit}, not {theirs:.0f}"
    )
    if (band_mhz := _band_for(evidence, claim)) is not None:
        text += f", or the unlicensed band about {band_mhz:.0f} MHz"
    return f"{text}."


def _fairness_for(evidence: Evidence, claim: Claim) -> float | None:
    _, baseline = claim.samples(evidence, DEFAULT_READING)
    gains = {
        alpha: gain(evidence.samples("fairness", claim.metric, fairness=alpha), baseline).value
        for alpha in evidence.labels("fairness", "fairness")
    }
    return _crossing(gains, claim.paper / 100)


def _band_for(evidence: Evidence, claim: Claim) -> float | None:
    _, baseline = claim.samples(evidence, DEFAULT_READING)
    place = {"method": ex.DEFAULT, "scheme": ex.DAO}
    gains = {
        mhz: gain(evidence.samples("bands", claim.metric, band_mhz=mhz, **place), baseline).value
        for mhz in evidence.labels("bands", "band_mhz")
    }
    return _crossing(gains, claim.paper / 100)


def _crossing(curve: dict[float, float], level: float) -> float | None:
    """Where a measured curve first meets a level, by interpolation and never beyond its ends."""
    for (x0, y0), (x1, y1) in pairwise(curve.items()):
        if min(y0, y1) <= level < max(y0, y1):
            return x0 + (x1 - x0) * (level - y0) / (y1 - y0)
    return None


def _other_readings(claim: Claim, estimates: dict[str, Estimate]) -> str:
    said = [
        f"It {phrase} under {' and '.join(names)}."
        for verdict, phrase in ((HOLDS, "holds"), (UNDECIDED, "is undecided"))
        if (names := [f"“{name}”" for name, e in estimates.items() if claim.verdict(e) == verdict])
    ]
    if said:
        return " ".join(said)
    values = [each.value for each in estimates.values()]
    text = f"It fails under every reading tried, from {min(values):z.1f} to {max(values):z.1f}."
    bargaining = estimates.get(BASELINES_BARGAIN.name)
    if bargaining and estimates[DEFAULT_READING.name].high < claim.paper < bargaining.low:
        text += " A baseline whose split lies between best-first and bargaining could give it."
    return text
