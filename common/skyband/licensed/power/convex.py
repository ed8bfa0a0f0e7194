"""The power solver `cvxpy`: successive convex approximation (25), as the paper states it."""

import warnings
from typing import Any

import numpy as np

from skyband.errors import InputError, SolverError
from skyband.licensed.power.problem import LOWEST_LEVEL, PowerProblem
from skyband.licensed.utility import is_logarithmic
from skyband.units import Floats

try:
    import cvxpy
except ImportError as error:
    raise InputError("the power solver 'cvxpy' needs: pip install 'skyband[cvxpy]'") from error

cp: Any = cvxpy  # its atoms carry no annotations

_TOLERANCE = 1e-8  # on the objective's relative rise in one approximation
_MOST_ITERATIONS = 2_000
# On many exponential cones Clarabel stalls short of its default gap of 1e-8. Shorter steps and a
# gap of 1e-6 usually get it through.
_GAP = {"tol_gap_abs": 1e-6, "tol_gap_rel": 1e-6, "tol_feas": 1e-6}
_ATTEMPTS = ({}, *(_GAP | {"max_step_fraction": fraction} for fraction in (0.8, 0.6, 0.4)))


def solve(problem: PowerProblem, level: Floats) -> Floats:
    r"""Climb from [M] levels to a local optimum, by one convex program after another.

    Each program takes the logarithms of the levels as its variables, and replaces each drone's
    $\ln(1 + \gamma)$ by a lower bound that is tight at its present SINR $\gamma_0$:

    $$\xi \ln \gamma + v, \qquad \xi = \frac{\gamma_0}{1 + \gamma_0}, \qquad
    v = \ln(1 + \gamma_0) - \xi \ln \gamma_0$$

    That is concave in those variables. This is the paper's (25) to (27), solved by Clarabel. It is
    slow, and is kept as the check on `fast`.

    Raises:
        SolverError: If Clarabel gives up, or the levels do not settle.
    """
    best = problem.objective(level)
    for _ in range(_MOST_ITERATIONS):
        trial = _maximise_bound(problem, level)
        objective = problem.objective(trial)
        if objective <= best * (1 + _TOLERANCE):
            return trial if objective > best else level
        level, best = trial, objective
    raise SolverError(f"SCA did not settle in {_MOST_ITERATIONS} approximations")


def _maximise_bound(problem: PowerProblem, level: Floats) -> Floats:
    """Solve (25) with the bound ξ log γ + v made tight at `level`."""
    stations, drones = problem.cross.shape
    sinr = problem.sinr(level)
    nats = np.log1p(sinr)
    xi = sinr / (1 + sinr)

    # Every quantity is relative to its value at `level`, which keeps the solver's numbers near 1.
    q = cp.Variable(stations)
    interference = problem.interference(level)
    parts = np.vstack([level[:, None] * problem.cross, np.ones(drones)]) / interference
    source = np.arange(stations)[:, None]
    source = source + (source >= problem.station)  # [M, N]: every other station, then the noise
    offsets = np.log(np.maximum(np.take_along_axis(parts, source, axis=0), 1e-30))
    exponents = cp.hstack([q, 0])[source] + offsets
    log_sinr = q[problem.station] - cp.log_sum_exp(exponents, axis=0)  # (27)
    rate = 1 + cp.multiply(xi / nats, log_sinr)  # (ξ log γ + v) / log(1 + γ₀)

    alpha = problem.fairness
    if is_logarithmic(alpha):
        utility = cp.log(rate)
    else:
        utility = cp.power(rate, 1 - alpha, approx=False) / (1 - alpha) if alpha else rate
    weight = (problem.share * nats) ** (1 - alpha)
    limits = [q <= -np.log(level), q >= np.log(LOWEST_LEVEL / level)]  # C7
    _solve(cp.Problem(cp.Maximize(weight / weight.sum() @ utility), limits))
    better: Floats = np.clip(level * np.exp(q.value), LOWEST_LEVEL, None)
    return better / float(better.max())


def _solve(program: Any) -> None:
    """Solve to optimality. A solver that gives up still fills in values, which are not used."""
    for options in _ATTEMPTS:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                program.solve(solver="CLARABEL", warm_start=False, **options)
        except cp.SolverError:
            outcome = "failed"
        else:
            if program.status == cp.OPTIMAL:
                return
            outcome = f"ended with status {program.status!r}"
    raise SolverError(f"CVXPY (Clarabel) {outcome} on problem (25); try the power solver 'fast'")
