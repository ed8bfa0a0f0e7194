import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import skyband
from skyband.results.worth import true_book
from skyband.study.paper import traces
from skyband.study.paper.claims import CLAIMS
from skyband.study.paper.drawing import hold_last_step
from skyband.study.statistics import Estimate
from tests.support.manual import page

BY_FIGURE = {claim.paper: claim for claim in CLAIMS}


def test_every_number_in_the_papers_text_is_a_claim():
    assert set(BY_FIGURE) == {8.94, 22, 23, 86.8, 4, 6, 9.3, 7.1, 5.2, 7.3, 8}


@pytest.mark.parametrize(
    ("paper", "ours", "margin", "verdict"),
    [
        (8, 8.5, 1, "holds"),
        (8, 8, 5, "undecided"),
        (8, 9.5, 1, "undecided"),
        (8, math.nan, math.nan, "undecided"),
        (8, 12, 1, "no: larger here"),
        (8, 3, 1, "no: smaller here"),
        (8, 0.5, 1, "no: no clear gain"),
        (8, -2, 1, "no: reversed"),
        (4, 0.8, 0.1, "no: reversed"),
    ],
)
def test_verdicts(paper, ours, margin, verdict):
    assert BY_FIGURE[paper].verdict(Estimate(ours, margin, 100)) == verdict


def test_the_optimum_of_figure_10_is_the_lps_shadow_price():
    scenario = skyband.load_scenario("paper-2", {"slots": 1, "defaults.strategy": "max-sinr"})
    (result,) = skyband.simulate(scenario)
    books = [true_book(operator, 0.1) for operator in result.operators]
    prices = np.concatenate([book.price_ticks for book in books]) / 1e6
    demands = np.concatenate([book.demand_hz for book in books]) / 1e6
    best = linprog(-prices, np.ones((1, len(prices))), [20], bounds=[(0, d) for d in demands])
    last = traces.rounds(scenario)["steps"][-1]
    assert last["clearing_per_mhz"] == pytest.approx(-best.ineqlin.marginals[0])
    assert last["price_per_mhz"] == result.price_per_mhz


def test_a_drop_that_has_ended_keeps_its_last_step():
    steps = [("a", 1, 0, 5.0), ("a", 1, 1, 6.0), ("a", 2, None, None), ("a", 3, 0, 1.0)]
    held = hold_last_step(pd.DataFrame(steps, columns=["method", "seed", "step", "rate"]), 2)
    assert list(held.rate) == [5, 6, 6, 1, 1, 1]
    assert list(held.settled) == [False, True, True, True, True, True]


def test_the_manuals_verdicts_follow_from_its_figures():
    rows = [line.split(" | ") for line in page("reproduction").replace("−", "-").splitlines()]
    stated = {row[1]: row[2:5] for row in rows if len(row) > 4}
    for claim in CLAIMS:
        paper, ours, verdict = stated[claim.statement]
        assert paper == f"{claim.paper:g}{claim.unit}"
        value, margin = map(float, ours.split(" ± "))
        assert verdict == claim.verdict(Estimate(value, margin, 100))
