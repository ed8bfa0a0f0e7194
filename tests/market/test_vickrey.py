import random

import pytest

from skyband.results.worth import utility
from tests.support.drops import drops, first_slot
from tests.support.markets import awards_hz, outcome_of
from tests.support.optima import most_welfare, true_pairs, vickrey_payment, welfare

BAND_HZ = 20_000_000
BASE = 100_000


def random_pairs(rng):
    """Prices over one decade or five, or tied, and demands from far under the band to over it."""
    decades, largest = rng.choice([0, 1, 5]), rng.choice([10**5, 3 * 10**6, BAND_HZ])
    return [
        (int(rng.randint(2, 4) * BASE * 10 ** rng.uniform(0, decades)), rng.randint(1, largest))
        for _ in range(rng.randint(0, 25))
    ]


def random_market(rng):
    return {f"op{k}": random_pairs(rng) for k in range(rng.randint(1, 5))}


def sell(market, mechanism="vickrey"):
    return outcome_of(market, base_price_ticks=BASE, mechanism=mechanism).settlement.awards


def misreport(rng, pairs):
    price, demand = rng.choice([0.5, 0.9, 0.99, 1, 1.01, 2]), rng.choice([0.3, 0.9, 1, 1.1, 4])
    return rng.choice(
        [
            [(int(a * price), int(de * demand)) for a, de in pairs],
            [(int(a * rng.uniform(0.5, 1.5)), de) for a, de in pairs],
            rng.sample(pairs, len(pairs) // 2),
            pairs + random_pairs(rng),
            random_pairs(rng),
            [],
        ]
    )


def gains_from_lying(seed, mechanism):
    """Each of ten misreports' gain in true utility, beyond 0.1% of the truthful payment."""
    rng = random.Random(seed)
    market = random_market(rng)
    truth, honest = market["op0"], sell(market, mechanism)["op0"]
    for _ in range(10):
        award = sell(market | {"op0": misreport(rng, truth)}, mechanism)["op0"]
        gain = welfare(truth, award.hz) - award.payment - welfare(truth, honest.hz) + honest.payment
        yield gain - 1e-3 * honest.payment


def test_a_worked_example():
    market = {"a": [(9_000_000, 15_000_000)], "b": [(6_000_000, 8_000_000)]}
    awards = sell(market)
    # a keeps b from 3 MHz worth 6 each. No rival wants a's other 12, or any of b's 5.
    assert (awards["a"].hz, awards["b"].hz) == (15_000_000, 5_000_000)
    assert awards["a"].payment == pytest.approx(3 * 6 + 12 * 0.1)
    assert awards["b"].payment == pytest.approx(5 * 0.1)


def test_what_nobody_bids_for_stays_unsold():
    outcome = outcome_of({"a": [(9_000_000, 1_000_000)], "b": []}, mechanism="vickrey")
    assert awards_hz(outcome) == {"a": 1_000_000, "b": 0}
    assert len(outcome.rounds) == 1


@pytest.mark.parametrize("seed", range(60))
def test_awards_and_payments_match_the_lp(seed):
    market = random_market(random.Random(seed))
    awards = sell(market)
    everyone = [pair for pairs in market.values() for pair in pairs]
    won = sum(welfare(market[name], award.hz) for name, award in awards.items())
    assert won == pytest.approx(most_welfare(everyone, BAND_HZ), rel=1e-9)
    for name, award in awards.items():
        expected = vickrey_payment(market, name, award.hz, BAND_HZ, BASE)
        assert award.payment == pytest.approx(expected, rel=5e-4, abs=1e-9)


@pytest.mark.parametrize("scenario", ["paper-1", "paper-2", "paper-3"])
def test_payments_match_the_lp_with_unequal_base_prices(scenario):
    bases = {"alpha": BASE, "beta": 7_500_000, "gamma": 0}
    overrides = {f"operators.{name}.base_price": ticks / 1e6 for name, ticks in bases.items()}
    for result in drops(scenario, 4, overrides | {"auction.mechanism": "vickrey"}):
        market = {each.name: true_pairs(each, bases[each.name]) for each in result.operators}
        for each in result.operators:
            expected = vickrey_payment(market, each.name, each.award.hz, BAND_HZ, bases[each.name])
            assert each.award.payment == pytest.approx(expected, rel=5e-4, abs=1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_no_misreport_gains(seed):
    assert max(gains_from_lying(seed, "vickrey")) <= 1e-9


def test_the_same_search_finds_gaining_misreports_under_the_dao():
    assert sum(max(gains_from_lying(seed, "dao")) > 0.01 for seed in range(20)) >= 5


@pytest.mark.parametrize(
    ("mechanism", "bidding", "factor", "pays"),
    [
        ("proportional", "inflate", 2.0, True),
        ("dao", "inflate", 2.0, False),
        ("dao", "shade", 0.95, True),
        ("vickrey", "inflate", 2.0, False),
        ("vickrey", "shade", 0.95, False),
    ],
)
def test_which_lies_pay_under_which_mechanism(mechanism, bidding, factor, pays):
    def mean_utility(overrides):
        overrides = overrides | {"auction.mechanism": mechanism}
        slots = [first_slot("paper-2", overrides, seed) for seed in range(6)]
        return sum(utility(slot.operators[0], 0.1) for slot in slots) / len(slots)

    lie = {"operators.alpha.bidding": bidding, "operators.alpha.bid_factor": factor}
    assert (mean_utility(lie) > mean_utility({})) == pays
