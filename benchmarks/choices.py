"""The figures of docs/algorithms.md: what each strategy, solver and mechanism achieves."""

from statistics import fmean

import numpy as np

from benchmarks.timing import report
from skyband import control_power
from skyband.results.worth import utility
from tests.support.drops import drops
from tests.support.optima import (
    exhaustive_fair_rate,
    fair_rates,
    most_welfare,
    random_network,
    true_pairs,
    vickrey_payment,
    welfare,
)

DROPS = 100
SCENARIOS = ("paper-1", "paper-2", "paper-3")
BAND_HZ = 20_000_000
BASE_PRICE = 0.1
LIES = [("inflate", 2.0), ("shade", 0.95), ("shade", 0.9)]
CHOICES = [
    ("algorithm1", 0.5, "dao"),
    ("demand-first", 0.5, "dao"),
    ("algorithm1", 0.0, "dao"),
    ("max-sinr", 0.5, "dao"),
    ("algorithm1", 0.5, "ladder"),
    ("algorithm1", 0.5, "vickrey"),
    ("algorithm1", 0.5, "proportional"),
    ("algorithm1", 0.5, "fixed"),
    ("algorithm1", 0.5, "none"),
]


def welfare_share(result):
    pairs = [true_pairs(each) for each in result.operators]
    won = sum(welfare(p, each.award.hz) for p, each in zip(pairs, result.operators, strict=True))
    best = most_welfare([pair for own in pairs for pair in own], BAND_HZ)
    return won / best if best else 1.0


def payment_errors(result):
    market = {each.name: true_pairs(each) for each in result.operators}
    for each in result.operators:
        if each.award.hz:
            owed = vickrey_payment(market, each.name, each.award.hz, BAND_HZ, BASE_PRICE * 1e6)
            yield abs(each.award.payment / owed - 1)


def mean_utility(results):
    return fmean(utility(result.operators[0], BASE_PRICE) for result in results)


def best_lie(overrides, honest):
    """The most that alpha adds to its mean utility on paper-2 by any one of `LIES`, in credits."""
    keys = ("operators.alpha.bidding", "operators.alpha.bid_factor")
    lies = (overrides | dict(zip(keys, lie, strict=True)) for lie in LIES)
    return max(mean_utility(drops("paper-2", DROPS, lie)) for lie in lies) - mean_utility(honest)


def row(strategy, fairness, mechanism):
    keys = ("defaults.strategy", "defaults.fairness", "auction.mechanism")
    overrides = dict(zip(keys, (strategy, fairness, mechanism), strict=True))
    played = [drops(scenario, DROPS, overrides) for scenario in SCENARIOS]
    everything = [result for results in played for result in results]

    def means(metric, scale, digits):
        figures = (fmean(getattr(r.totals, metric) for r in results) for results in played)
        return " / ".join(f"{figure * scale:.{digits}f}" for figure in figures)

    shares = [welfare_share(result) for result in everything]
    rounds = [len(result.auction.rounds) for result in everything]
    prices = fmean(sum(len(each.prices_ticks) for each in r.auction.rounds) for r in everything)
    cells = [
        f"{strategy}, {fairness}, {mechanism}",
        means("satisfaction", 100, 1),
        means("starved", 100, 1),
        means("throughput_mbps", 1, 0),
        f"{100 * fmean(shares):.2f} ({100 * min(shares):.2f})",
        f"{fmean(rounds):.1f} ({max(rounds)})",
        f"{prices:.0f}",
    ]
    if (
        mechanism in {"dao", "ladder", "vickrey", "proportional"}
        and (strategy, fairness) == CHOICES[0][:2]
    ):
        cells.append(f"{best_lie(overrides, played[1]):+.2f} on {mean_utility(played[1]):.2f}")
    print(" | ".join(cells), flush=True)
    if mechanism == "vickrey":
        worst = max(error for result in everything for error in payment_errors(result))
        report("vickrey's largest error in a payment", 100 * worst, "%", at_most=0.1)


def solvers():
    reached = {"fast": [], "wmmse": [], "global": []}
    for stations, drones in [(3, 9), (4, 4), (4, 12), (6, 6)]:
        for seed, fairness in np.ndindex(25, 2):
            gains, serving, alpha = *random_network(seed, stations, drones), fairness / 2
            best = exhaustive_fair_rate(gains, serving, alpha)
            for solver, shares in reached.items():
                level = control_power(gains, serving, 1, 1, alpha, solver)
                shares.append(100 * fair_rates(gains, serving, level, alpha) / best)
    for solver, shares in reached.items():
        target = 99.5 if solver == "global" else None
        detail = f"mean {fmean(shares):.1f}"
        report(f"{solver} at worst", min(shares), "% of the grid", at_least=target, detail=detail)


def main():
    print("Choice | Satisfied | Starved | Mbit/s | Welfare | Rounds | Prices | Best lie")
    for choice in CHOICES:
        row(*choice)
    solvers()


if __name__ == "__main__":
    main()
