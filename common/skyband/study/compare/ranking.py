"""Which entries the data can tell apart. Drops are the samples, and differences are paired."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from skyband.study.statistics import CONFIDENCE, Estimate, mean
from skyband.units import Floats

_ROUNDING = 1e-9  # a lead of this share is the order of a sum, however steady it is


@dataclass(frozen=True)
class Ranking:
    """Of one scenario."""

    entries: list[str]
    differences: dict[tuple[str, str], Estimate]  # the first entry's figure less the second's
    wins: set[tuple[str, str]]  # the first is better than the second

    def rank(self, entry: str) -> int:
        """One more than the number of entries that beat it."""
        return 1 + sum((other, entry) in self.wins for other in self.entries)

    def tied_with(self, entry: str) -> list[str]:
        others = (other for other in self.entries if other != entry)
        return [each for each in others if not {(entry, each), (each, entry)} & self.wins]

    @property
    def winner(self) -> str | None:
        """The entry that beats every other, if there is one."""
        firsts = [entry for entry in self.entries if self.rank(entry) == 1]
        return firsts[0] if self.wins and not self.tied_with(firsts[0]) else None


def count_pairs(scenarios: int, entries: int) -> int:
    return scenarios * math.comb(entries, 2)


def fewest_drops(pairs: int) -> int:
    """With fewer, one of two equal entries leads in every drop too often by luck alone.

    Student's t cannot see that: where figures take few values, such a lead has no spread.
    """
    return math.ceil(math.log2(2 * max(pairs, 1) / (1 - CONFIDENCE)))


def rank_entries(
    samples: Mapping[str, Mapping[str, Floats]], higher_is_better: bool
) -> dict[str, Ranking]:
    """`samples` holds each scenario's and entry's figure in each drop.

    Bonferroni's correction is over every pair in every scenario. So the chance that any two equal
    entries are told apart is at most 5%, and all the intervals hold together with 95%.
    """
    pairs = sum(count_pairs(1, len(own)) for own in samples.values())
    rankings = {}
    for scenario, own in samples.items():
        differences, wins = {}, set()
        for first, second in permutations(own, 2):
            change = differences[first, second] = _difference(own[first], own[second], pairs)
            lead = change.low if higher_is_better else -change.high
            if lead > _ROUNDING * np.abs(own[first]).max(initial=0):
                wins.add((first, second))
        rankings[scenario] = Ranking(list(own), differences, wins)
    return rankings


def whole_mean(samples: Floats, confidence: float = CONFIDENCE) -> Estimate:
    """NaN if any drop lacks its figure, since the others' mean would hide the worst drops."""
    if np.isnan(samples).any():
        return Estimate(math.nan, math.nan, len(samples))
    return mean(samples, confidence)


def _difference(ours: Floats, theirs: Floats, pairs: int) -> Estimate:
    change = whole_mean(ours - theirs, 1 - (1 - CONFIDENCE) / pairs)
    return change if change.drops >= fewest_drops(pairs) else replace(change, margin=math.nan)
