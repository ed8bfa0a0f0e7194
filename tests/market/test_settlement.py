import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skyband.market.settlement import share_evenly
from skyband.market.terms import Award
from tests.support.markets import awards_hz, outcome_of

MHZ = 1_000_000
LOADS = {"a": [(5, 1 * MHZ)], "b": [(5, 10 * MHZ)], "c": [(5, 29 * MHZ)]}


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(0, 300), st.dictionaries(st.sampled_from("abcde"), st.integers(0, 100)))
def test_even_shares_are_those_of_dealing_one_hertz_at_a_time(hz, caps):
    dealt = dict.fromkeys(caps, 0)
    for _ in range(hz):
        if wanting := [name for name in caps if dealt[name] < caps[name]]:
            dealt[min(wanting, key=dealt.get)] += 1
    shares = share_evenly(hz, caps)
    assert sorted(shares.values()) == sorted(dealt.values())
    assert all(shares[name] <= cap for name, cap in caps.items())


def test_fixed_gives_equal_parts_and_charges_the_base_price_for_what_is_wanted():
    outcome = outcome_of(LOADS, mechanism="fixed", band_mhz=18.000001, base_price_ticks=500_000)
    assert sorted(awards_hz(outcome).values()) == [6 * MHZ, 6 * MHZ, 6 * MHZ + 1]
    paid = [award.payment for award in outcome.settlement.awards.values()]
    assert paid == pytest.approx([0.5, 3, 3])


def test_proportional_follows_demand():
    outcome = outcome_of(LOADS | {"idle": []}, mechanism="proportional")
    assert awards_hz(outcome) == {"a": 500_000, "b": 5 * MHZ, "c": 14_500_000, "idle": 0}


def test_proportional_with_no_demand_gives_equal_parts():
    outcome = outcome_of({"a": [], "b": []}, mechanism="proportional")
    assert awards_hz(outcome) == {"a": 10 * MHZ, "b": 10 * MHZ}


def test_none_asks_nothing_and_awards_nothing():
    outcome = outcome_of(LOADS, mechanism="none")
    assert outcome.rounds == []
    assert set(outcome.settlement.awards.values()) == {Award(0, 0)}
