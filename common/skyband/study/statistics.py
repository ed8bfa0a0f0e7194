"""Means over independent drops, with 95% confidence intervals. NaN marks a missing figure."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from skyband.units import Floats

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A figure with its confidence interval, in the unit of its samples."""

    value: float
    margin: float  # half the interval; NaN with fewer than two drops
    drops: int

    @property
    def low(self) -> float:
        return self.value - self.margin

    @property
    def high(self) -> float:
        return self.value + self.margin

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.margin * abs(factor), self.drops)

    def text(self, digits: int | None = None, sign: str = "") -> str:
        """By default with as many decimals as show two digits of the margin."""
        if math.isnan(self.value):
            return "n/a"
        if digits is None:
            noticeable = self.margin > 5e-5
            digits = min(max(1 - math.floor(math.log10(self.margin)), 0), 4) if noticeable else 2
        margin = "" if math.isnan(self.margin) else f" ± {self.margin:.{digits}f}"
        return f"{self.value:{sign}z.{digits}f}{margin}"


def mean(samples: Floats, confidence: float = CONFIDENCE) -> Estimate:
    """Student's t interval. Of `a - b` on the same seeds, it is the paired difference."""
    samples = samples[~np.isnan(samples)]
    drops = len(samples)
    if drops < 2:
        return Estimate(float(samples[0]) if drops else math.nan, math.nan, drops)
    quantile = stdtrit(drops - 1, (1 + confidence) / 2)
    margin = quantile * samples.std(ddof=1) / math.sqrt(drops)
    return Estimate(float(samples.mean()), float(margin), drops)


def ratio(samples: Floats, baseline: Floats) -> Estimate:
    """The ratio of two means on the same seeds, with the delta method's interval.

    It is not the mean of the drops' ratios, which a few poor baselines would dominate.
    """
    both = ~np.isnan(samples - baseline)
    samples, baseline = samples[both], baseline[both]
    if not baseline.sum():
        return Estimate(math.nan, math.nan, len(samples))
    value = float(samples.sum() / baseline.sum())
    return Estimate(
        value, mean((samples - value * baseline) / baseline.mean()).margin, len(samples)
    )


def gain(samples: Floats, baseline: Floats) -> Estimate:
    """The paired difference as a share of the baseline's size."""
    change = ratio(samples - baseline, baseline)
    return change.scaled(-1) if np.nansum(baseline + 0 * samples) < 0 else change
