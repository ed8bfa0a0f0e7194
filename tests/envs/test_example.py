"""The training example in a short form."""

import re
import subprocess

import numpy as np
import pytest

import skyband
from skyband.envs import load_policy, profit
from tests.support.manual import ROOT

pytestmark = pytest.mark.torch

CHECK = """
import gymnasium, skyband.envs, warnings
from stable_baselines3.common.env_checker import check_env
warnings.simplefilter("error", UserWarning)
for control in ("Bidding", "Placement", "Power"):
    check_env(gymnasium.make(f"skyband/{control}-v0", scenario="hotspots").unwrapped)
"""


def run(*words):
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_it_trains_an_agent_that_plays_without_torch(tmp_path):
    file = tmp_path / "agent.onnx"
    printed = run("make", "train", f"ARGS=--steps 1600 --drops 2 --first-drop 1 --out {file}")
    assert load_policy(file).label.controls == ("bidding",)
    profits = []
    for seed in (1, 2):
        keys = {"seed": seed, "operators.gamma.policy": str(file)}
        scenario = skyband.load_scenario(ROOT / "examples/train-agent/scenario.yaml", keys)
        profits += [profit(result.operators[2]) for result in skyband.simulate(scenario)]
    assert float(re.search(r"agent: (\S+)", printed)[1]) == pytest.approx(
        np.mean(profits), abs=0.06
    )


def test_stable_baselines_checker_has_no_complaint():
    run("make", "build/train/.ready")
    run("build/train/bin/python", "-c", CHECK)
