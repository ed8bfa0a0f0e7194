"""Train gamma's bidder with PPO, export it, and compare it with the built-in rules.

docs/learning.md says what to install.
"""

import argparse
from pathlib import Path

import gymnasium
import numpy as np
import torch
from scipy import stats
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecMonitor, VecNormalize

import skyband
import skyband.envs

SCENARIO, SEAT = Path(__file__).with_name("scenario.yaml"), "gamma"


def make_env():
    return gymnasium.make("skyband/Bidding-v0", scenario=SCENARIO, operator=SEAT)


class RandomDrops(gymnasium.Wrapper):
    """Stable-Baselines3 resets with seeds such as 0 and 1. Those drops are kept for the test."""

    def reset(self, *, seed=None, options=None):
        if seed is not None:
            self.env.reset(seed=seed)
        return self.env.reset(options=options)


def train(steps, seed):
    torch.set_num_threads(1)
    envs = VecMonitor(DummyVecEnv([lambda: RandomDrops(make_env())] * 8))
    # Only the rewards are normalised, so the exported network needs no statistics beside it.
    envs = VecNormalize(envs, norm_obs=False)
    settings = {"n_steps": 200, "batch_size": 200, "policy_kwargs": {"log_std_init": -1.5}}
    return PPO("MlpPolicy", envs, seed=seed, device="cpu", **settings).learn(steps)


class Actor(torch.nn.Module):
    """The policy's most likely action."""

    def __init__(self, policy):
        super().__init__()
        self.layers = torch.nn.Sequential(policy.mlp_extractor.policy_net, policy.action_net)

    def forward(self, observation):
        return self.layers(observation)


def export(model, path):
    env = make_env()
    observation, _ = env.reset(seed=0)
    example = (torch.from_numpy(observation[None]),)
    torch.onnx.export(Actor(model.policy).eval(), example, path, external_data=False, verbose=False)
    skyband.envs.label_policy(path, env)
    exported = skyband.envs.load_policy(path)(observation).clip(-1, 1)
    trained, _ = model.predict(observation, deterministic=True)
    np.testing.assert_allclose(exported, trained, atol=1e-5)


def mean_profit(seed, **own):
    keys = {f"operators.{SEAT}.{key}": value for key, value in own.items()}
    scenario = skyband.load_scenario(SCENARIO, keys | {"seed": seed})
    seat = list(scenario.operators).index(SEAT)
    return np.mean([skyband.envs.profit(s.operators[seat]) for s in skyband.simulate(scenario)])


def compare(path, seeds):
    entries = {rule: {"bidding": rule} for rule in ("truthful", "paced")}
    entries["agent"] = {"policy": str(path.resolve())}
    profits = {name: [mean_profit(seed, **own) for seed in seeds] for name, own in entries.items()}
    print(f"Profit in credits a slot, on seeds {seeds[0]} to {seeds[-1]}, with 95% intervals:")
    for name, each in profits.items():
        print(f"  {name}: {np.mean(each):.1f}")
    for ours, theirs in (("agent", "truthful"), ("paced", "truthful"), ("agent", "paced")):
        low, high = stats.ttest_rel(profits[ours], profits[theirs]).confidence_interval()
        print(f"  {ours} - {theirs}: {(low + high) / 2:+.1f} ({low:+.1f} to {high:+.1f})")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=60_000, help="slots to train on")
    parser.add_argument("--seed", type=int, default=0, help="the training's seed")
    parser.add_argument("--drops", type=int, default=30, help="unseen seeds to test on")
    parser.add_argument("--first-drop", type=int, default=1001, help="the first of them")
    parser.add_argument("--out", type=Path, default=Path("agent.onnx"), help="the file to write")
    given = parser.parse_args()
    export(train(given.steps, given.seed), given.out)
    compare(given.out, range(given.first_drop, given.first_drop + given.drops))
