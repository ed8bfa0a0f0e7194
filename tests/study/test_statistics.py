import math

import numpy as np
import pytest
from scipy import stats

from skyband.study.statistics import Estimate, gain, mean, ratio


def test_the_interval_of_a_mean_is_students():
    samples = np.random.default_rng(1).normal(5, 2, 7)
    found = mean(samples)
    expected = stats.ttest_1samp(samples, 0).confidence_interval(0.95)
    assert (found.low, found.high) == pytest.approx(tuple(expected))


def test_a_failed_drop_is_counted_out():
    found = mean(np.array([1, math.nan, 3]))
    assert (found.value, found.drops) == (2, 2)
    assert ratio(np.array([2, 4, math.nan]), np.array([1, 2, 100])).value == 2


def test_one_drop_has_no_interval_and_none_has_no_mean():
    assert mean(np.array([3.0])).text() == "3.00"
    assert mean(np.array([math.nan])).text() == "n/a"
    assert ratio(np.ones(3), np.zeros(3)).text() == "n/a"


def test_the_interval_of_a_ratio_covers_the_truth_95_times_in_100():
    random = np.random.default_rng(2)
    covered = 0
    for _ in range(2000):
        world = random.gamma(9, 1, 100)
        found = ratio(1.5 * world + random.normal(0, 2, 100), world + random.normal(0, 1, 100))
        covered += found.low < 1.5 < found.high
    assert 0.935 < covered / 2000 < 0.965


def test_a_rise_from_a_negative_baseline_is_a_gain():
    assert gain(np.array([-1.0, -1.0]), np.array([-2.0, -2.0])).value == 0.5


@pytest.mark.parametrize(
    ("value", "margin", "text"),
    [(681.26, 27.1, "681 ± 27"), (0.1234, 0.0123, "0.123 ± 0.012"), (-1e-9, 0, "0.00 ± 0.00")],
)
def test_text_shows_two_digits_of_the_margin(value, margin, text):
    assert Estimate(value, margin, 9).text() == text
