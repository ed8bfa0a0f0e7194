import pytest

from skyband.licensed.algorithm1 import algorithm1
from skyband.scenario.strategy import StrategySettings
from tests.support.networks import drop


def stations(channel, **settings):
    return algorithm1(channel, StrategySettings(fairness=0.0, **settings)).station


@pytest.mark.parametrize("cap", [0, 1, 7])
def test_the_cap_holds_over_the_whole_slot(cap):
    channel = drop(1, 60)
    strongest = (channel.stations.max_psd_mw_per_mhz[:, None] * channel.licensed_gains).argmax(0)
    assert (stations(channel, max_switches=cap) != strongest).sum() == cap


def test_a_cap_that_is_never_reached_changes_nothing():
    channel = drop(1, 60)
    assert (stations(channel, max_switches=10**6) == stations(channel)).all()
