"""The compiled parts of a slot, against NumPy and the plain loop."""

import subprocess
import sys
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

import skyband
from skyband.licensed.algorithm1 import algorithm1, iterates
from skyband.licensed.matching import match
from skyband.propagation.draws import DroneDraws, keys_of, uniform


@pytest.mark.parametrize("rows", [[], [0, 1, 2], [3, 4, 90]])
@pytest.mark.parametrize("first", [0, 2])
def test_the_compiled_stream_is_numpys(rows, first):
    draws = DroneDraws(np.array(rows, np.int64), keys_of(()))
    for seed in range(50):
        expected = uniform((91, 5), seed, "é")[rows, first:]
        assert np.array_equal(draws.draw(5, seed, "é", first=first), expected)


@pytest.mark.parametrize("fairness", [0, 0.3, 0.5, 1])
@pytest.mark.parametrize("max_switches", [None, 0, 7])
def test_the_compiled_loop_ends_where_its_iterates_do(fairness, max_switches):
    settings = skyband.StrategySettings(fairness=fairness, max_switches=max_switches)
    for channel in skyband.Simulation("paper-1").observe().values():
        plan, (*_, last) = algorithm1(channel, settings), iterates(channel, settings)
        assert np.array_equal(plan.station, last.station)
        assert np.array_equal(plan.psd_mw_per_mhz, last.psd_mw_per_mhz)


def test_a_kernel_takes_arrays_of_any_layout_and_type():
    gains = np.random.default_rng(0).integers(1, 1000, (4, 30))
    for given in (gains, gains.astype("f4"), np.asfortranarray(gains, float), gains.astype(">f8")):
        assert np.array_equal(
            match(given[:, ::2], [1, 2, 3, 4]), (gains.T * [1, 2, 3, 4]).argmax(1)[::2]
        )


def test_quickly_built_data_is_frozen_and_has_its_defaults():
    drones = skyband.Drones(("a",), np.zeros((1, 3)), value=np.ones(1), required_mbps=np.ones(1))
    assert replace(drones, pause_s=np.ones(1)).last_station.tolist() == [-1]
    assert not drones.value.flags.writeable
    with pytest.raises(FrozenInstanceError):
        drones.ids = ()
    with pytest.raises(TypeError, match=r"Drones.__init__\(\) missing 3"):
        skyband.Drones(("a",))


AFTER_WARM_UP = """
import numpy, skyband, skyband.warm_up
from numba.core.dispatcher import Dispatcher

def refuse(*arguments):
    raise SystemExit(f"{name} compiled or converted {arguments[0]!r}")

skyband.warm_up.warm_up()
Dispatcher.compile = numpy.require = refuse
for name in ("paper-1", "city", "hotspots", "tr38901-umi"):
    for result in skyband.simulate(skyband.load_scenario(name, {"slots": 2})):
        result.to_dict()
"""


def test_after_the_warm_up_no_slot_waits_for_the_compiler_or_a_conversion():
    done = subprocess.run([sys.executable, "-c", AFTER_WARM_UP], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
