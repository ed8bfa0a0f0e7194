"""A strategy and a bidder of one's own."""

import numpy as np

from skyband import LicensedPlan


def two_stations(channel, settings):
    """Keep on only the two stations that the drones hear best, to cut interference."""
    full = channel.stations.max_psd_mw_per_mhz
    loudness = np.log1p(full[:, None] * channel.licensed_gains / channel.noise_mw_per_mhz)
    on = loudness.sum(axis=1).argsort()[-2:]
    psd = np.zeros(len(full))
    psd[on] = full[on]
    return LicensedPlan(psd, station=on[loudness[on].argmax(axis=0)])


def on_a_budget(book, prices_ticks, settings):
    """Bid the true demand, but never for more than 30 credits buy."""
    per_mhz = np.maximum(prices_ticks, max(book.base_price_ticks, 1)) / 1e6
    return np.minimum(book.bid(prices_ticks), np.floor(30 / per_mhz * 1e6))
