import numpy as np
import pytest

from skyband import control_power
from tests.support.optima import fair_rates, random_network


def textbook_wmmse(gains, steps):
    """One link a station, for the sum rate, in the usual three updates."""
    h, v = np.sqrt(gains.diagonal()), np.ones(len(gains))
    for _ in range(steps):
        u = h * v / (v**2 @ gains + 1)
        w = 1 / (1 - u * h * v)
        v = np.clip(w * u * h / (gains @ (w * u**2)), 0, 1)
    return v**2


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_the_textbook_iteration(seed):
    gains, serving = np.random.default_rng(seed).exponential(size=(6, 6)), np.arange(6)
    level = control_power(gains, serving, 1, 1, solver="wmmse")
    assert level == pytest.approx(textbook_wmmse(gains, 2_000), abs=1e-2)


@pytest.mark.parametrize("fairness", [0, 0.5, 1])
def test_ends_where_no_small_change_of_one_power_gains(fairness):
    for seed in range(10):
        gains, serving = random_network(seed, 4, 12)
        level = control_power(gains, serving, 1, 1, fairness, "wmmse")
        nearby = np.minimum(level * np.vstack([1 + np.eye(4) / 20, 1 - np.eye(4) / 20]), 1)
        found = fair_rates(gains, serving, level, fairness)
        assert found >= fair_rates(gains, serving, np.ones(4), fairness)
        assert found >= fair_rates(gains, serving, nearby, fairness).max() * (1 - 1e-4)
