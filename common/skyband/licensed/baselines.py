"""The paper's licensed baselines. Both keep every station at full power."""

import numpy as np

from skyband.licensed.matching import match
from skyband.radio.channel import Channel
from skyband.radio.draws import uniform
from skyband.radio.plan import LicensedPlan
from skyband.scenario.strategy import StrategySettings


def max_sinr(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    psd = channel.stations.max_psd_mw_per_mhz
    return LicensedPlan(psd, match(channel.licensed_gains, psd))


def random_station(channel: Channel, settings: StrategySettings) -> LicensedPlan:
    draws = uniform((len(channel.drones),), channel.seed)
    station = (draws * len(channel.stations)).astype(np.int64)
    return LicensedPlan(channel.stations.max_psd_mw_per_mhz, station)
