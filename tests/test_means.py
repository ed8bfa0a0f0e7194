"""Means against those of a NumPy model of the same rulings that was written apart from this one.

Both are means over random drops, so they agree within 3% (5% at α = 0), or 2 points for a share.
"""

import pytest

from tests.support.means import LICENSED, licensed_means, scenario_means


@pytest.mark.parametrize(
    ("name", "mbps", "fifth_percentile", "starved"),
    [
        ("Random", 39.5, 0.02, 0.29),
        ("Terrestrial", 118.5, 0.73, 0),
        ("Max-SINR", 148.5, 0.77, 0),
        ("Algorithm 1, α = 0.6", 161.3, 1.00, 0),
        ("Algorithm 1, α = 0.5", 167.8, 0.93, 0),
        ("Algorithm 1, α = 0", 387.2, 0, 0.94),
    ],
)
def test_the_licensed_band(name, mbps, fifth_percentile, starved):
    measured = licensed_means(LICENSED[name])
    assert measured[0] == pytest.approx(mbps, rel=0.05 if name.endswith("= 0") else 0.03)
    assert measured[1] == pytest.approx(fifth_percentile, rel=0.03, abs=0.01)
    assert measured[2] == pytest.approx(starved, abs=0.02)


@pytest.mark.parametrize(
    ("name", "mbps", "satisfaction"),
    [("paper-1", 669, 0.86), ("paper-2", 677, 0.65), ("paper-3", 716, 0.21)],
)
def test_both_bands(name, mbps, satisfaction):
    measured = scenario_means(name, {})
    assert measured[0] == pytest.approx(mbps, rel=0.03)
    assert measured[1] == pytest.approx(satisfaction, abs=0.02)
