"""The two algorithms step by step, for Figures 5 and 10."""

import numpy as np

from skyband.engine.simulation import Simulation
from skyband.licensed.algorithm1 import iterates
from skyband.licensed.utility import fair_mean
from skyband.radio.plan import Links
from skyband.radio.rates import equal_shares_hz, rates
from skyband.results.slot import SlotResult
from skyband.results.totals import measure
from skyband.results.worth import true_book
from skyband.scenario.schema import Scenario
from skyband.study.measure import Row, Rows
from skyband.study.reuse import step_reusing_plans
from skyband.units import HZ_PER_MHZ, TICKS_PER_CREDIT


def iterations(scenario: Scenario) -> Rows:
    """The one operator's plan after the matching, step 0, and after each turn of Algorithm 1."""
    simulation = Simulation(scenario)
    ((name, channel),) = simulation.observe().items()
    settings = simulation.settings[name]
    steps: list[Row] = []
    for step, plan in enumerate(iterates(channel, settings)):
        links = Links(plan.station, equal_shares_hz(channel.licensed_hz, plan.station))
        mbps = rates(channel, plan.psd_mw_per_mhz, links).licensed_mbps
        totals = measure(mbps, 0 * mbps, channel.drones.required_mbps, channel.floor_mbps)
        steps.append(
            {
                "step": step,
                "objective_mbps": fair_mean(mbps, settings.fairness),
                "licensed_mbps": totals.licensed_mbps,
                "starved": totals.starved,
            }
        )
    return {"steps": steps}


def rounds(scenario: Scenario) -> Rows:
    """The DAO's price and total bid in each round, from step 1."""
    simulation = Simulation(scenario)
    result = step_reusing_plans(simulation)
    clearing = clearing_price(simulation, result)
    steps: list[Row] = []
    for step, each in enumerate(result.auction.rounds, 1):
        price = each.prices_ticks[0] / TICKS_PER_CREDIT
        bid_hz = sum(each.bids_at(0).values())
        steps.append(
            {
                "step": step,
                "price_per_mhz": price,
                "clearing_per_mhz": clearing,
                "price_gap_per_mhz": abs(price - clearing),
                "bid_mhz": bid_hz / HZ_PER_MHZ,
                "band_mhz": result.auction.band_hz / HZ_PER_MHZ,
                "bid_gap_mhz": abs(bid_hz - result.auction.band_hz) / HZ_PER_MHZ,
            }
        )
    return {"steps": steps}


def clearing_price(simulation: Simulation, result: SlotResult) -> float:
    """The band's shadow price in the welfare LP: the a_n of the drone at which it runs out."""
    books = [true_book(own, simulation.settings[own.name].base_price) for own in result.operators]
    price_ticks = np.concatenate([book.price_ticks[book.queue] for book in books])
    demand_hz = np.concatenate([book.demand_hz[book.queue] for book in books])
    order = np.argsort(-price_ticks)
    unmet = order[np.cumsum(demand_hz[order]) > result.auction.band_hz]
    return float(price_ticks[unmet[0]]) / TICKS_PER_CREDIT if len(unmet) else 0.0
