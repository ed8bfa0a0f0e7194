"""The α-fair utility of some rates, which Algorithm 1 maximises."""

import numpy as np

from skyband.units import Floats

SMALLEST_RATE = 1e-100
"""Stands in for a rate of zero, whose logarithm would hide every other drone."""


def is_logarithmic(fairness: float) -> bool:
    """Close to 1, the power form loses its digits and the logarithm is its limit."""
    return fairness > 1 - 1e-6


def as_solved(fairness: float) -> float:
    """The α that kernels are given."""
    return 1.0 if is_logarithmic(fairness) else float(fairness)


def fair_mean(rates: Floats, fairness: float) -> float:
    r"""The one rate that, given to every drone, has the same α-fair utility as `rates`.

    The utility of $N$ rates, and that one rate, are

    $$U = \sum_n \frac{R_n^{1 - \alpha}}{1 - \alpha}, \qquad
    \bar R = \left(\frac{1}{N} \sum_n R_n^{1 - \alpha}\right)^{1 / (1 - \alpha)}.$$

    At $\alpha = 1$ they are $\sum_n \log R_n$ and the geometric mean. The paper has only
    $\alpha = 0$, the sum rate. $\bar R$ rises and falls with $U$, but is positive and in the rates'
    unit for every $\alpha$, so a relative tolerance on it always means the same.

    Args:
        rates: [N], in any unit.
        fairness: $\alpha$, from 0 to 1.
    """
    rates = np.maximum(rates, SMALLEST_RATE)
    if is_logarithmic(fairness):
        return float(np.exp(np.log(rates).sum() / len(rates)))
    return float(((rates ** (1 - fairness)).sum() / len(rates)) ** (1 / (1 - fairness)))
