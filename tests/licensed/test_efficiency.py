import numpy as np
import pytest

from skyband.radio.rates import licensed_efficiency
from tests.support.networks import channel_with, efficiency_at


def test_the_compiled_logarithm_is_exact_over_every_magnitude():
    near_edges = np.outer([2**0.5 - 1, 1, 2**1.5 - 1], 1 + np.arange(-5, 6) * 2.0**-52).ravel()
    snr = np.concatenate([[0], near_edges, np.logspace(-300, 300, 5001), np.linspace(0, 9, 5001)])
    efficiency = efficiency_at(snr[None], np.ones(1))[0]
    np.testing.assert_allclose(efficiency, np.log1p(snr) / np.log(2), rtol=2e-15, atol=0)


@pytest.mark.parametrize("decades", [0, 3, 30])
def test_it_matches_the_plain_equation(decades):
    random = np.random.default_rng(decades)
    snr, level = 10 ** random.uniform(-decades, decades, (5, 200)), np.array([1, 1, 0.3, 1e-12, 0])
    expected = licensed_efficiency(channel_with(snr), level)
    np.testing.assert_allclose(efficiency_at(snr, level), expected, rtol=1e-13, atol=0)
