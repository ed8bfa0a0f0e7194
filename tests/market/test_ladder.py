import random

import pytest

from tests.support.drops import drops
from tests.support.markets import awards_hz, outcome_of
from tests.support.optima import most_welfare, true_pairs, welfare


@pytest.mark.parametrize("scenario", ["paper-1", "paper-2", "paper-3"])
def test_reaches_the_lp_in_four_rounds(scenario):
    for result in drops(scenario, 15, {"auction.mechanism": "ladder"}):
        pairs = [true_pairs(operator) for operator in result.operators]
        won = sum(welfare(p, o.award.hz) for p, o in zip(pairs, result.operators, strict=True))
        assert won >= 0.999 * most_welfare([pair for own in pairs for pair in own], 20_000_000)
        assert len(result.auction.rounds) <= 4
        assert sum(operator.award.hz for operator in result.operators) == 20_000_000


@pytest.mark.parametrize("seed", range(40))
def test_a_tie_at_the_margin_closes_on_the_daos_deal_in_four_rounds(seed):
    rng = random.Random(seed)
    tied = int(10 ** rng.uniform(0, 11))
    market = {name: [(tied, 15_000_000), (tied + 1, rng.randrange(10**6))] for name in "abc"}
    outcome = outcome_of(market, mechanism="ladder")
    assert outcome.settlement == outcome_of(market, mechanism="dao").settlement
    assert outcome.settlement.price_ticks == tied
    assert len(outcome.rounds) <= 4


def test_a_band_that_is_not_full_closes_in_one_round():
    market = {"a": [(5_000_000, 4_000_000)], "b": []}
    outcome = outcome_of(market, mechanism="ladder")
    assert len(outcome.rounds) == 1
    assert awards_hz(outcome) == {"a": 12_000_000, "b": 8_000_000}
