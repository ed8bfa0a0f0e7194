import numpy as np
import pytest

from skyband.study.compare.ranking import fewest_drops, rank_entries

REPEATS = 1000
NOISES = {
    "normal": lambda random, shape: random.normal(size=shape),
    "skewed": lambda random, shape: random.lognormal(sigma=1.5, size=shape),
    "crashing": lambda random, shape: random.normal(100, 1, shape) * (random.random(shape) < 0.5),
    "met or not": lambda random, shape: random.integers(2, size=shape),
}


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize(("scenarios", "entries", "drops"), [(1, 2, 2), (1, 2, 8), (2, 3, 20)])
def test_equal_entries_are_told_apart_in_at_most_about_5_per_cent(noise, scenarios, entries, drops):
    random, told_apart = np.random.default_rng(1), 0
    for _ in range(REPEATS):
        luck = 50 * random.normal(size=(scenarios, 1, drops))  # which all entries share
        figures = luck + NOISES[noise](random, (scenarios, entries, drops))
        samples = {scenario: dict(enumerate(own)) for scenario, own in enumerate(figures)}
        told_apart += any(each.wins for each in rank_entries(samples, True).values())
    print(f"{noise}, {entries} entries, {drops} drops: {told_apart / REPEATS:.1%} told apart")
    assert told_apart / REPEATS <= 0.065  # 5%, and two standard errors


def ranked(higher_is_better=True, **samples):
    return rank_entries({"s": samples}, higher_is_better)["s"]


def test_a_small_lead_shows_through_the_luck_of_the_drops():
    luck, noise = np.random.default_rng(2).normal(size=(2, 20)) * [[100], [0.2]]
    assert ranked(a=luck, b=luck + 1 + noise).winner == "b"
    assert ranked(False, a=luck, b=luck + 1 + noise).winner == "a"


def test_a_winner_must_beat_every_other_entry():
    wobble = np.resize([1.0, -1.0], 10)
    ranking = ranked(best=1 + 0 * wobble, erratic=0.5 + 10 * wobble, worst=0.01 * wobble)
    assert [ranking.rank(entry) for entry in ranking.entries] == [1, 1, 2]
    assert ranking.tied_with("erratic") == ["best", "worst"]
    assert ranking.winner is None


def test_a_steady_lead_needs_enough_drops_to_be_more_than_luck():
    assert 2 / 2 ** fewest_drops(1) <= 0.05 < 2 / 2 ** (fewest_drops(1) - 1)
    assert ranked(a=np.ones(5), b=np.zeros(5)).winner is None
    assert ranked(a=np.ones(6), b=np.zeros(6)).winner == "a"


def test_rounding_is_no_lead():
    figures = np.linspace(100, 101, 20)
    assert ranked(a=np.nextafter(figures, 200), b=figures).tied_with("a") == ["b"]
