"""The figures of docs/algorithms.md: what each strategy, solver and mechanism achieves."""

from itertools import product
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
STRATEGIES = {
    "`algorithm1`": {},
    "`algorithm1` at `fairness: 0`": {"defaults.fairness": 0},
    "`demand-first`": {"defaults.strategy": "demand-first"},
    "`max-sinr`": {"defaults.strategy": "max-sinr"},
}
MECHANISMS = ("dao", "ladder", "vickrey", "proportional", "fixed")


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


def show(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def totals(results):
    """Satisfied and starved in per cent, and the throughput."""
    satisfied, starved, mbps = (
        fmean(getattr(result.totals, metric) for result in results)
        for metric in ("satisfaction", "starved", "throughput_mbps")
    )
    return f"{100 * satisfied:.1f}", f"{100 * starved:.1f}", f"{mbps:,.0f}"


def strategies():
    figures = ("Satisfied", "Starved", "Mbit/s")
    show("Scenario", "Strategy", *figures, *(f"{f}, licensed only" for f in figures), "One station")
    for scenario, (name, overrides) in product(SCENARIOS, STRATEGIES.items()):
        shared = drops(scenario, DROPS, overrides)
        alone = drops(scenario, DROPS, overrides | {"auction.mechanism": "none"})
        on = [np.count_nonzero(each.plan.psd_mw_per_mhz) for r in shared for each in r.operators]
        show(scenario, name, *totals(shared), *totals(alone), f"{on.count(1)} of {len(on)} plans")


def mechanism(name):
    overrides = {"auction.mechanism": name}
    played = {scenario: drops(scenario, DROPS, overrides) for scenario in SCENARIOS}
    print(f"\n{name}")
    show("Scenario", "Satisfied", "Starved", "Mbit/s")
    for scenario, results in played.items():
        show(scenario, *totals(results))
    everything = [result for results in played.values() for result in results]
    shares = [100 * welfare_share(result) for result in everything]
    rounds = [len(result.auction.rounds) for result in everything]
    prices = fmean(sum(len(each.prices_ticks) for each in r.auction.rounds) for r in everything)
    print(f"Welfare: {fmean(shares):.2f}% on average, and {min(shares):.2f}% at worst")
    print(f"Rounds: {fmean(rounds):.1f} on average, and {max(rounds)} at most; {prices:.0f} prices")
    if name == "fixed":
        idle = drops("paper-1", DROPS, overrides | {"defaults.surplus": "idle"})
        show("paper-1, `surplus: idle`", *totals(idle))
    else:
        honest = played["paper-2"]
        print(f"Best lie: {best_lie(overrides, honest):+.2f} on {mean_utility(honest):.2f} credits")
    if name == "vickrey":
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
    strategies()
    for name in MECHANISMS:
        mechanism(name)
    solvers()


if __name__ == "__main__":
    main()
