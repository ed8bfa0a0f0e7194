import cvxpy
import numpy as np
import pytest
from scipy.optimize import minimize

from skyband import SolverError, control_power, simulate
from skyband.licensed.matching import match
from tests.support.networks import drop, fair_rate


def controlled(channel, fairness, solver="fast"):
    """The Max-SINR association, and the PSDs that a solver gives it."""
    gains, highest = channel.licensed_gains, channel.stations.max_psd_mw_per_mhz
    station = match(gains, highest)
    psd = control_power(gains, station, highest, channel.noise_mw_per_mhz, fairness, solver)
    return psd, station


@pytest.mark.parametrize("fairness", [0.0, 0.5, 1.0])
@pytest.mark.parametrize(("seed", "drones"), [(0, 12), (1, 30), (2, 60)])
def test_the_two_solvers_agree(seed, drones, fairness):
    channel = drop(seed, drones)
    fast, convex = (
        fair_rate(channel, *controlled(channel, fairness, solver), fairness)
        for solver in ("fast", "cvxpy")
    )
    assert fast == pytest.approx(convex, rel=1e-4)


@pytest.mark.parametrize("fairness", [0.0, 0.2, 0.5, 1.0])
@pytest.mark.parametrize("seed", range(5))
def test_scipy_cannot_climb_from_the_answer(seed, fairness):
    channel = drop(seed, 40)
    psd, station = controlled(channel, fairness)
    highest = channel.stations.max_psd_mw_per_mhz
    best = minimize(
        lambda q: -fair_rate(channel, highest * np.exp(q), station, fairness),
        np.log(np.maximum(psd / highest, 1e-13)),
        bounds=[(-30, 0)] * 6,
    )
    assert fair_rate(channel, psd, station, fairness) == pytest.approx(-best.fun, rel=1e-6)


@pytest.mark.parametrize("solver", ["fast", "cvxpy"])
def test_cases_with_a_known_answer(solver):
    def psd(gains, serving, fairness=0.0):
        return control_power(gains, serving, 2.0, 1.0, fairness, solver)

    assert psd([[9, 0], [0, 4]], [0, 1]) == pytest.approx([2, 2], rel=1e-3), "no interference"
    assert psd([[9, 4], [9, 4]], [0, 0]) == pytest.approx([2, 0]), "an idle station"
    # For two links the best sum rate is at a corner, here with the weaker one off.
    assert psd([[1000, 90], [90, 100]], [0, 1]) == pytest.approx([2, 0], abs=1e-3)
    assert psd([[99, 9], [9, 99]], [0, 1], 1.0) == pytest.approx([2, 2], rel=1e-3), "symmetry"
    assert psd(np.zeros((2, 0)), []).tolist() == [0, 0], "no drones"


@pytest.mark.parametrize("unit", [1e-12, 1e9])
def test_the_unit_of_power_does_not_matter(unit):
    channel = drop(3, 30)
    psd, station = controlled(channel, 0.5)
    highest, noise = channel.stations.max_psd_mw_per_mhz, channel.noise_mw_per_mhz
    scaled = control_power(channel.licensed_gains, station, highest * unit, noise * unit, 0.5)
    assert scaled / unit == pytest.approx(psd, rel=1e-5)


def test_a_cvxpy_failure_is_reported_and_never_a_result(monkeypatch):
    solve = cvxpy.Problem.solve
    monkeypatch.setattr(
        cvxpy.Problem, "solve", lambda program, **options: solve(program, max_iter=2, **options)
    )
    with pytest.raises(SolverError, match=r"CVXPY \(Clarabel\) ended with status 'user_limit'"):
        controlled(drop(0, 10), 0.5, "cvxpy")
    with pytest.raises(SolverError, match="slot 0, operator a: CVXPY"):
        next(simulate({"operators": {"a": {"drones": 10, "power_solver": "cvxpy"}}}))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"gains": [1, 2]}, r"gains should be \[station, drone\]"),
        ({"gains": [[1, 2], [3]]}, "gains should be an array of real numbers"),
        ({"gains": [[1j, 2], [3, 4]]}, "gains should be an array of real numbers"),
        ({"gains": [[-80, -90], [-85, -70]]}, "gains should be finite and not negative"),
        ({"gains": [[np.nan, 2], [3, 4]]}, "gains should be finite"),
        ({"serving": [0]}, "serving should be 2 station indices from 0 to 1"),
        ({"serving": [0, 2]}, "serving should be 2 station indices"),
        ({"serving": [0, -1]}, "serving should be 2 station indices"),
        ({"serving": [0, 0.5]}, "serving should be 2 station indices"),
        ({"max_psd": [1, 1, 1]}, "max_psd should be one number or one per station"),
        ({"noise_psd": 0}, "noise_psd should be greater than 0"),
        ({"noise_psd": 1e-320}, "gains times max_psd over noise_psd"),
        ({"fairness": 1.5}, "fairness should be from 0 to 1"),
        ({"fairness": np.nan}, "fairness should be from 0 to 1"),
        ({"fairness": "fast"}, "fairness should be from 0 to 1"),
        ({"solver": "fats"}, "unknown power solver 'fats'; did you mean 'fast'"),
    ],
)
def test_a_bad_argument_is_named(change, cause):
    good = {"gains": [[4, 1], [1, 4]], "serving": [0, 1], "max_psd": 1, "noise_psd": 1}
    with pytest.raises(ValueError, match=cause):
        control_power(**good | change)
