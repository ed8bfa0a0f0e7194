"""Each number in the paper's text, how we compute ours, and the rule that compares them."""

from dataclasses import dataclass
from enum import StrEnum

from skyband.study.paper import experiments as ex
from skyband.study.paper.evidence import Evidence
from skyband.study.statistics import Estimate, gain, mean, ratio
from skyband.units import Floats

TOLERANCE = 0.1
"""Of the paper's figure. It gives no intervals, and calls most of its figures approximate."""
WIDEST_MARGIN = 0.25
"""Of the paper's figure. A wider interval would agree with nearly anything."""
HOLDS = "holds"
UNDECIDED = "undecided"


class Unit(StrEnum):
    GAIN = "%"
    FOLD = "-fold"
    POINTS = " points"


@dataclass(frozen=True)
class Reading:
    """One way to read the paper: the worlds in which its method and the baseline play."""

    name: str
    method_world: str
    baseline_world: str
    relative: bool = False


BASELINES_BARGAIN = Reading("Only the baselines split by bargaining", "Default", ex.ALL_BARGAIN)
READINGS = (
    *(Reading(name, name, name) for name in ex.WORLDS),
    BASELINES_BARGAIN,
    Reading(ex.ALL_BARGAIN, ex.ALL_BARGAIN, ex.ALL_BARGAIN),
    Reading("Per cent of the baseline, not points", "Default", "Default", relative=True),
)


@dataclass(frozen=True)
class Claim:
    """One number of the paper's text, and the experiment that gives ours."""

    figure: int  # the one that the paper's text describes with it
    statement: str
    paper: float
    unit: Unit
    experiment: str
    metric: str
    baseline: str
    scenario: str | None = None

    @property
    def is_licensed(self) -> bool:
        return self.experiment == "licensed-readings"

    def samples(self, evidence: Evidence, reading: Reading) -> tuple[Floats, Floats]:
        """The paper's method and its baseline, seed by seed."""
        axis, method = ("method", ex.DEFAULT) if self.is_licensed else ("scheme", ex.DAO)
        place = {"scenario": self.scenario} if self.scenario else {}
        ours, theirs = (
            evidence.samples(self.experiment, self.metric, world=world, **place, **{axis: label})
            for world, label in (
                (reading.method_world, method),
                (reading.baseline_world, self.baseline),
            )
        )
        return ours, theirs

    def estimate(self, evidence: Evidence, reading: Reading) -> Estimate | None:
        """Our figure in the paper's unit, or None if the reading has no bearing on the claim."""
        if reading.relative and self.unit != Unit.POINTS:
            return None
        if self.is_licensed and reading.baseline_world not in ex.WORLDS:
            return None
        if self.baseline == ex.UNSHARED and reading.method_world != reading.baseline_world:
            return None
        ours, theirs = self.samples(evidence, reading)
        if self.unit == Unit.FOLD:
            return ratio(ours, theirs)
        if self.unit == Unit.GAIN or reading.relative:
            return gain(ours, theirs).scaled(100)
        return mean(ours - theirs).scaled(100)

    def verdict(self, ours: Estimate) -> str:
        least, most = self.paper * (1 - TOLERANCE), self.paper * (1 + TOLERANCE)
        no_gain = 1 if self.unit == Unit.FOLD else 0
        if ours.low > most:
            return "no: larger here"
        if ours.high < no_gain:
            return "no: reversed"
        if ours.high < least:
            return "no: smaller here" if ours.low > no_gain else "no: no clear gain"
        sharp = ours.margin <= WIDEST_MARGIN * self.paper
        return HOLDS if sharp and least <= ours.value <= most else UNDECIDED


def _licensed(figure: int, what: str, paper: float, metric: str, baseline: str) -> Claim:
    statement = f"Algorithm 1 over {baseline}: {what} at {ex.DRONES} drones"
    return Claim(figure, statement, paper, Unit.GAIN, "licensed-readings", metric, baseline)


def _satisfaction(paper: float, unit: Unit, baseline: str, scenario: str) -> Claim:
    statement = f"DAO over {baseline.lower()}: satisfaction in {scenario}"
    return Claim(7, statement, paper, unit, "shared-readings", "satisfaction", baseline, scenario)


def _across_bands(baseline: str) -> Claim:
    low, *_, high = ex.SCARCE_BANDS_MHZ
    statement = f"DAO over {baseline.lower()}: satisfaction in paper-2, from {low} to {high} MHz"
    return Claim(9, statement, 8, Unit.POINTS, "band-readings", "satisfaction", baseline)


CLAIMS = (
    _licensed(2, "rate per drone", 8.94, "mean_mbps", ex.MAX_SINR),
    _licensed(2, "rate per drone", 23, "mean_mbps", ex.TERRESTRIAL),
    _licensed(3, "sum rate", 22, "licensed_mbps", ex.TERRESTRIAL),
    Claim(
        6,
        "DAO over licensed only: throughput over the three scenarios",
        86.8,
        Unit.GAIN,
        "shared-readings",
        "throughput_mbps",
        ex.UNSHARED,
    ),
    _satisfaction(4, Unit.FOLD, ex.UNSHARED, "paper-1"),
    _satisfaction(6, Unit.FOLD, ex.UNSHARED, "paper-2"),
    _satisfaction(9.3, Unit.POINTS, ex.FIXED, "paper-1"),
    _satisfaction(7.1, Unit.POINTS, ex.FIXED, "paper-2"),
    _satisfaction(5.2, Unit.POINTS, ex.PROPORTIONAL, "paper-1"),
    _satisfaction(7.3, Unit.POINTS, ex.PROPORTIONAL, "paper-2"),
    _across_bands(ex.FIXED),
    _across_bands(ex.PROPORTIONAL),
)
