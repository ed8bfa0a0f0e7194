import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from skyband import limits, load_scenario, simulate
from tests.support.markets import awards_hz, outcome_of, truthful_bids

MHZ = CREDIT = 1_000_000


def prices(outcome):
    return [each.prices_ticks[0] / CREDIT for each in outcome.rounds]


def payments(outcome):
    return {name: award.payment for name, award in outcome.settlement.awards.items()}


LADDER = {
    "a": [(9 * CREDIT, 12 * MHZ), (5 * CREDIT, 6 * MHZ)],
    "b": [(7 * CREDIT, 8 * MHZ), (3 * CREDIT, 6 * MHZ)],
}


def test_from_below_the_step_doubles_and_then_halves():
    outcome = outcome_of(LADDER)
    assert prices(outcome) == [1, 2, 4, 8, 6]
    assert awards_hz(outcome) == {"a": 12 * MHZ, "b": 8 * MHZ}
    assert payments(outcome) == {"a": 72, "b": 48}


def test_from_above_it_does_not_stop_with_nothing_bid():
    assert prices(outcome_of(LADDER, initial_price=15.0)) == [15, 14, 12, 8, 0, 4, 6]


def test_a_tie_is_split_among_those_who_wanted_it_at_the_deal_price():
    tied = {"a": [(4 * CREDIT, 30 * MHZ)], "b": [(4 * CREDIT, 3 * MHZ)], "idle": []}
    outcome = outcome_of(tied)
    assert outcome.settlement.price_ticks == 4 * CREDIT
    assert awards_hz(outcome) == {"a": 17 * MHZ, "b": 3 * MHZ, "idle": 0}
    assert payments(outcome) == {"a": 68, "b": 12, "idle": 0}


def test_a_band_that_is_not_full_costs_the_base_price_and_the_rest_is_free():
    outcome = outcome_of({"a": [(4 * CREDIT, 6 * MHZ)], "b": []}, base_price_ticks=CREDIT // 2)
    assert outcome.settlement.price_ticks == 0
    assert awards_hz(outcome) == {"a": 13 * MHZ, "b": 7 * MHZ}
    assert payments(outcome) == {"a": 3, "b": 0}


def test_one_huge_demand_does_not_widen_the_tolerance():
    crowd = [(2 * CREDIT + 1000 * n, 10_000) for n in range(4000)]
    outcome = outcome_of({"a": crowd, "faded": [(1, 20 * MHZ)]})
    assert 0 <= 20 * MHZ - outcome.rounds[-1].bids_hz["a"][0] < 200_000


WORTH = st.one_of(
    st.sampled_from([1, CREDIT, CREDIT + 1, 8 * CREDIT, limits.PRICE_TICKS]),  # these make ties
    st.integers(0, 20 * CREDIT),
    st.integers(0, limits.PRICE_TICKS),
)
PAIRS = st.lists(st.tuples(WORTH, st.integers(0, 100) | st.integers(0, 20 * MHZ)), max_size=8)


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(
    books=st.dictionaries(st.sampled_from("abcde"), PAIRS, min_size=1),
    band_hz=st.integers(0, 200) | st.integers(0, 40 * MHZ),
    start=WORTH | st.just(0),
    step=WORTH.filter(bool),
)
def test_it_ends_and_sells_exactly_the_band_to_the_highest_prices(books, band_hz, start, step):
    outcome = outcome_of(
        books, band_mhz=band_hz / MHZ, initial_price=start / CREDIT, initial_step=step / CREDIT
    )
    # At most 40 doublings reach the ceiling from one tick, and 40 halvings come back.
    assert len(outcome.rounds) <= 81
    awards, deal = awards_hz(outcome), outcome.settlement.price_ticks
    assert sum(awards.values()) == band_hz
    bids = {name: truthful_bids(pairs, [deal, deal - 1]).hz for name, pairs in books.items()}
    assert all(awards[name] >= bids[name][0] for name in books)
    at_deal, just_below = map(sum, zip(*bids.values(), strict=True))
    assert deal == 0 or just_below > band_hz or band_hz - at_deal < max(band_hz / 100, 1)


def welfare_share(result):
    """The slot's welfare over the LP's, with every pair worked out afresh from the gains."""
    worth, demand, given_mhz = [], [], []
    for operator in result.operators:
        channel = operator.channel
        signal = channel.stations.unlicensed_psd_mw_per_mhz[:, None] * channel.unlicensed_gains
        efficiency = np.log2(1 + signal.max(axis=0) / channel.noise_mw_per_mhz)
        worth += list(efficiency)
        demand += list(np.maximum(1 - operator.licensed_mbps, 0) / efficiency)
        given_mhz += list(operator.plan.unlicensed.hz / MHZ)
    bounds = [(0, each) for each in demand]
    best = linprog(-np.array(worth), A_ub=[np.ones(len(worth))], b_ub=[20], bounds=bounds)
    return np.minimum(given_mhz, demand) @ worth / -best.fun


@pytest.mark.parametrize("start", [0.0, 1.0, 15.0, 1000.0])
@pytest.mark.parametrize("name", ["paper-1", "paper-2", "paper-3"])
def test_it_reaches_the_linear_programs_welfare(name, start):
    for seed in range(5):
        overrides = {"seed": seed, "slots": 1, "auction.initial_price": start}
        (result,) = simulate(load_scenario(name, overrides))
        assert 0.999 <= welfare_share(result) <= 1 + 1e-9
        assert len(result.auction.rounds) <= 45
