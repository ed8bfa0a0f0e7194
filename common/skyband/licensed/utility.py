"""The α-fair objective: Σ R^(1−α) / (1−α), or Σ log R at α = 1."""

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
    """The one rate that, given to every drone, has the same utility as `rates`.

    It rises and falls with the utility, but is positive and in the rates' unit for every α, so
    a relative tolerance on it always means the same.
    """
    rates = np.maximum(rates, SMALLEST_RATE)
    if is_logarithmic(fairness):
        return float(np.exp(np.log(rates).sum() / len(rates)))
    return float(((rates ** (1 - fairness)).sum() / len(rates)) ** (1 / (1 - fairness)))
