"""The best answers to our problems, by brute force or SciPy, sharing no code with the library."""

from itertools import product

import numpy as np
from scipy.optimize import linprog


def random_network(seed, stations, drones):
    """Gains over the noise in which every link interferes strongly, and an association."""
    rng = np.random.default_rng([seed, stations, drones])
    spread_db = rng.normal(rng.uniform(0, 30), rng.uniform(0, 10), (stations, drones))
    gains = rng.exponential(size=(stations, drones)) * 10 ** (spread_db / 10)
    return gains, np.append(np.arange(stations), rng.integers(stations, size=drones - stations))


def fair_rates(gains, serving, levels, fairness):
    """The α-fair mean rate under equal shares, for each row of `levels`. The noise is 1."""
    own = np.arange(len(gains))[:, None] == serving
    sinr = levels @ (gains * own) / (1 + levels @ (gains * ~own))
    rates = np.log1p(sinr) / np.bincount(serving)[serving]
    if fairness == 1:
        return np.exp(np.log(np.maximum(rates, 1e-300)).mean(axis=-1))
    return (rates ** (1 - fairness)).mean(axis=-1) ** (1 / (1 - fairness))


def exhaustive_fair_rate(gains, serving, fairness, combinations=70_000):
    """The best over a grid of levels: off, and steps in dB up to full power."""
    steps = int(combinations ** (1 / len(gains)))
    grid = np.append(0, np.geomspace(1, 1e-3, steps - 1))
    levels = np.array(list(product(grid, repeat=len(gains))))
    return fair_rates(gains, serving, levels, fairness).max()


def most_welfare(pairs, band_hz):
    """Max Σ a q with q ≤ de and Σ q ≤ B, in credits, for (price in ticks, demand in Hz) pairs."""
    if not pairs:
        return 0.0
    price, demand = np.array(pairs, float).T / 1e6
    bounds = [(0, mhz) for mhz in demand]
    return -linprog(-price, np.ones((1, len(pairs))), [band_hz / 1e6], bounds=bounds).fun


def welfare(pairs, award_hz):
    """What an award is worth to an operator that uses it best, in credits."""
    credits = 0
    for price, demand in sorted(pairs, reverse=True):
        credits += price * min(demand, award_hz)
        award_hz -= min(demand, award_hz)
    return credits / 1e12


def vickrey_payment(pairs_by_operator, name, award_hz, band_hz, base_price_ticks):
    """What the others lose by an award, with a seller who values any hertz at the base price."""
    others = [pair for other, pairs in pairs_by_operator.items() if other != name for pair in pairs]
    others.append((base_price_ticks, band_hz))
    return most_welfare(others, band_hz) - most_welfare(others, band_hz - award_hz)


def true_pairs(operator, base_price_ticks=100_000):
    """The (a_n, de_n) of an operator's bidding drones, from its gains and licensed rates."""
    channel = operator.channel
    heard = channel.stations.unlicensed_psd_mw_per_mhz[:, None] * channel.unlicensed_gains
    efficiency = np.log2(1 + heard.max(axis=0) / channel.noise_mw_per_mhz)
    price = np.floor(channel.drones.value * efficiency * 1e6)
    demand = np.ceil((channel.drones.required_mbps - operator.licensed_mbps) * 1e6 / efficiency)
    pairs = zip(price.tolist(), np.minimum(demand, channel.unlicensed_hz).tolist(), strict=True)
    return [(int(a), int(de)) for a, de in pairs if a > base_price_ticks and de > 0]
