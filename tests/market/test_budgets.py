"""Sales among operators with balances, pacing, and the warm start."""

import numpy as np
import pytest

import skyband
from skyband.market.auction import Auction, Bids, Fault, Status
from skyband.market.terms import Award, Settlement, Terms
from skyband.plugins.catalog import MECHANISMS
from skyband.scenario.auction import AuctionSettings
from skyband.study.measure import measure

MHZ = 10**6


def sell(mechanism, wants, balances, base=0.1, leaves_in_round=None):
    """`wants` has each operator's one demand: so many MHz at up to so many credits."""
    terms = Terms(AuctionSettings(band_mhz=10), dict.fromkeys(wants, int(base * MHZ)), 0, balances)
    auction, rounds = Auction(terms, mechanism, {}), 0
    while auction.outcome is None:
        rounds += 1
        answers = {
            name: Bids([mhz * MHZ * (at < price * MHZ) for at in auction.prices_ticks], 1)
            for name, (mhz, price) in wants.items()
        }
        if rounds == leaves_in_round:
            answers["c"] = Fault(Status.LATE, "")
        auction.advance(answers)
    return auction.outcome.settlement


@pytest.mark.parametrize("name", ["dao", "ladder"])
def test_the_price_is_where_the_balances_buy_the_band(name):
    deal = sell(MECHANISMS[name], {"a": (10, 50), "b": (10, 50)}, {"a": 9.0, "b": 21.0})
    assert deal.price_ticks == pytest.approx(3 * MHZ, abs=1)
    assert [award.hz for award in deal.awards.values()] == pytest.approx([3 * MHZ, 7 * MHZ], abs=3)


@pytest.mark.parametrize("name", ["dao", "ladder", "vickrey"])
def test_a_rival_without_a_budget_takes_the_rest(name):
    deal = sell(MECHANISMS[name], {"a": (10, 50), "b": (10, 2)}, {"a": 8.0})
    assert (deal.awards["a"].hz, deal.awards["b"].hz) == (4 * MHZ, 6 * MHZ)
    assert deal.awards["a"].payment == pytest.approx(8)
    assert deal.awards["a"].payment <= 8


def test_a_bid_is_trimmed_at_the_base_price_where_that_is_higher():
    deal = sell(MECHANISMS["vickrey"], {"a": (9, 50)}, {"a": 3.0}, base=1.5)
    assert deal.awards["a"] == Award(2 * MHZ, 3.0)


@pytest.mark.parametrize("name", [name for name in MECHANISMS.builtin if name != "none"])
def test_a_sale_that_starts_again_is_that_without_the_leaver(name):
    wants, balances = {"a": (8, 9), "b": (8, 4)}, {"a": 5.0, "b": 0.3, "c": 7.0}
    leaves = 1 if name in ("fixed", "proportional") else 2
    again = sell(MECHANISMS[name], wants | {"c": (8, 6)}, balances, leaves_in_round=leaves)
    assert again == sell(MECHANISMS[name], wants, balances)
    assert all(award.payment <= balances[name] for name, award in again.awards.items())


def test_a_mechanism_that_charges_too_much_sells_what_can_be_paid():
    def dear(terms):
        yield from ()
        return Settlement(0, {"a": Award(8 * MHZ, 40.0), "b": Award(0, 5.0)})

    deal = sell(dear, {"a": (1, 1), "b": (1, 1)}, {"a": 10.0, "b": 2.0})
    assert deal.awards == {"a": Award(2 * MHZ, 10.0), "b": Award(0, 2.0)}


def test_pacing_wins_more_value_from_half_the_credits():
    def alpha(seed, **own):
        keys = {f"operators.alpha.{key}": value for key, value in own.items()}
        keys |= {"seed": seed, "slots": 80, "defaults.strategy": "max-sinr"}
        return measure(skyband.load_scenario("paper-1", keys))["operators"][0]

    for seed in (2001, 2002, 2003):
        budget = {"credits": 80 * alpha(seed)["payment"] / 2}
        truthful, paced = (alpha(seed, budget=budget, bidding=b) for b in ("truthful", "paced"))
        assert paced["welfare"] > truthful["welfare"]
        assert 80 * paced["payment"] == pytest.approx(budget["credits"], rel=0.05)


def test_a_warm_start_begins_at_the_last_price_and_takes_fewer_rounds():
    def played(warm):
        keys = {"slots": 40, "seed": 2001, "auction.warm_start": warm}
        return list(skyband.simulate(skyband.load_scenario("paper-1", keys)))

    cold, warm = played(False), played(True)
    first_prices = [result.auction.rounds[0].prices_ticks[0] for result in warm]
    assert first_prices == [MHZ, *(result.auction.price_ticks for result in warm[:-1])]
    rounds = [np.mean([len(result.auction.rounds) for result in run]) for run in (cold, warm)]
    assert rounds[1] < 0.75 * rounds[0]
    served = [sum(result.totals.served_mbps for result in run) for run in (cold, warm)]
    assert served[1] == pytest.approx(served[0], rel=1e-3)


def test_pacing_leaves_a_budget_that_cannot_bind_alone():
    def awards(**own):
        keys = {f"operators.gamma.{key}": value for key, value in own.items()}
        scenario = skyband.load_scenario("paper-1", keys | {"slots": 4})
        return [result.auction.settlement.awards for result in skyband.simulate(scenario)]

    assert awards(budget={"income_per_s": 1e6}, bidding="paced") == awards()
