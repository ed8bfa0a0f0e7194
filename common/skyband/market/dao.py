"""The paper's dynamic auction operation (DAO), which looks for the price that fills the band."""

from skyband import limits
from skyband.market.settlement import Bracket
from skyband.market.terms import Sale, Terms
from skyband.units import to_ticks

_WARM_STEPS = 32  # in the last price


def dao(terms: Terms) -> Sale:
    r"""Announce one price a round, until the bids just fit in the band.

    With the bids $b_s(P)$ and a band of $B$ hertz, the excess demand is $E(P) = \sum_s b_s(P) - B$.
    From `initial_price` $P_0$ and `initial_step` $\varepsilon$, the step doubles:

    $$P_{k+1} = \begin{cases} P_k + 2^k \varepsilon & E(P_k) > 0 \\
    \max(P_k - 2^k \varepsilon,\ 0) & E(P_k) \le 0 \end{cases}$$

    Once $E$ has changed sign, each price is midway between the highest that oversold the band and
    the lowest that did not. `Bracket` says when the sale closes, and `settle` who gets and pays
    what. A warm start begins at the last deal price, with a 32nd of it as the step.

    These are lines 16 to 28 of the paper's Algorithm 2, with two changes. The paper's step never
    grows, so a far start takes many rounds. And its test for closing can oversell the band.
    Everyone pays one price, so an operator may gain by understating its prices.
    """
    price = to_ticks(terms.settings.initial_price)
    step = to_ticks(terms.settings.initial_step)
    if terms.last_price_ticks is not None:
        price = terms.last_price_ticks
        step = max(price // _WARM_STEPS, 1) if price else step
    bracket = Bracket(terms)
    while True:
        bracket.narrow((yield [price]))
        if deal := bracket.settlement():
            return deal
        if bracket.oversold and bracket.fitting:
            price = (bracket.oversold.price_ticks + bracket.fitting.price_ticks) // 2
        else:
            price += step if bracket.oversold else -step
            price = min(max(price, 0), limits.PRICE_TICKS)
            step *= 2
