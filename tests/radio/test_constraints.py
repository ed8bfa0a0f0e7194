import numpy as np
import pytest

import skyband
from skyband.errors import ConstraintError
from skyband.radio.constraints import check_plan
from skyband.radio.plan import NO_STATION, Links, Plan
from tests.support.networks import channel_with

CHANNEL = channel_with(np.ones((2, 3)))
AWARD_HZ = 3_000_000
AT_EVERY_LIMIT = {
    "psd": [1.0, 0.0],
    "station": [0, 0, 1],
    "hz": [15_000_000, 5_000_000, 20_000_000],
    "extra_station": [1, NO_STATION, 1],
    "extra_hz": [1_000_000, 0, 2_000_000],
}


def check(**changes):
    psd, station, hz, extra_station, extra_hz = map(np.array, (AT_EVERY_LIMIT | changes).values())
    plan = Plan(psd, Links(station, hz), Links(extra_station, extra_hz))
    try:
        check_plan(CHANNEL, plan, AWARD_HZ)
    except ConstraintError as error:
        return str(error)
    return None


def test_a_plan_may_touch_every_limit():
    assert check() is None


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"psd": [1.0]}, "C7: the plan has 1 PSDs for 2 stations"),
        ({"psd": [[1.0, 1.0]]}, "C7: the plan has an array of shape (1, 2) as PSDs"),
        ({"psd": [1, 1.0000001]}, "C7: station uav-0 has a PSD of 1.0000001"),
        ({"psd": [-1e-9, 1]}, "C7: station macro-0 has a PSD of -1e-09"),
        ({"psd": [np.nan, 1]}, "C7: station macro-0 has a PSD of nan"),
        ({"psd": [np.inf, 1]}, "C7: station macro-0 has a PSD of inf"),
        ({"station": [0, 0]}, "C2: the plan has 2 licensed stations for 3 drones"),
        ({"station": [0, NO_STATION, 1]}, "C2: drone drone-1 has licensed station -1"),
        ({"station": [0, 0, 2]}, "C2: drone drone-2 has licensed station 2, outside 0 to 1"),
        ({"hz": [1]}, "(9): the plan has 1 licensed bandwidths for 3 drones"),
        ({"hz": [-1, 0, 0]}, "(9): drone drone-0 has -1 licensed Hz"),
        ({"hz": [15_000_001, 5_000_000, 0]}, "(9): station macro-0 hands out 20000001 Hz"),
        ({"extra_station": [1]}, "C4: the plan has 1 unlicensed stations for 3 drones"),
        ({"extra_station": [0, 1, 1]}, "C4: drone drone-0 has unlicensed station 0, which is not"),
        ({"extra_station": [1, 2, 1]}, "C4: drone drone-1 has unlicensed station 2, which is not"),
        ({"extra_station": [1, -2, 1]}, "C4: drone drone-1 has unlicensed station -2"),
        ({"extra_hz": [0, 5, 0]}, "C4: drone drone-1 has 5 unlicensed Hz but no unlicensed"),
        ({"extra_hz": [0]}, "C3: the plan has 1 unlicensed bandwidths for 3 drones"),
        ({"extra_hz": [4_000_000, 0, -1_000_000]}, "C3: drone drone-2 has -1000000 unlicensed Hz"),
        ({"extra_hz": [2**62, 0, 2**62]}, f"C3: drone drone-0 has {2**62} unlicensed Hz"),
        ({"extra_hz": [1_000_001, 0, 2_000_000]}, "C3: the plan hands out 3000001 unlicensed Hz"),
    ],
)
def test_a_refusal_names_the_constraint_the_place_and_the_value(change, reason):
    assert reason in check(**change)


def test_full_power_in_single_precision_is_refused_with_a_remedy_that_works():
    simulation = skyband.Simulation({"defaults": {"drones": 2}})
    highest = simulation.observe()["alpha"].stations.max_psd_mw_per_mhz

    def fault(psd):
        plan = skyband.LicensedPlan(psd, np.zeros(2, int))
        return simulation.step({"alpha": plan}).operators[0].fault

    single = highest.astype(np.float32)
    assert "looks like rounding, as by float32" in fault(single).reason
    assert fault(np.minimum(single, highest)) is None
    for far_off in (highest * 1.01, -single, highest * np.nan):
        assert "rounding" not in fault(far_off).reason
