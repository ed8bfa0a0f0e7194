"""The environments as Gymnasium and PettingZoo expect them."""

import copy
import pickle
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

import skyband
from skyband.envs import parallel_env
from tests.support.agents import MOBILE, heights, make

CONTROLS = ["Bidding", "Placement", "Power"]


@pytest.mark.parametrize("control", CONTROLS)
@pytest.mark.parametrize(("scenario", "keys"), [("paper-1", MOBILE), ("hotspots", {"slots": 4})])
def test_gymnasiums_checker_has_no_complaint(control, scenario, keys):
    env = make(control, scenario, keys).unwrapped
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        check_env(env)


@pytest.mark.parametrize("control", CONTROLS)
def test_each_can_be_made_with_no_arguments(control):
    env = gymnasium.make(f"skyband/{control}-v0")
    assert env.reset(seed=1)[0] in env.observation_space


def test_pettingzoos_checkers_have_no_complaint():
    def env():
        return parallel_env("hotspots", controls=["bidding", "placement"], overrides={"slots": 5})

    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        parallel_api_test(env(), num_cycles=8)
        parallel_seed_test(env, num_cycles=8)


def test_one_agent_in_parallel_is_the_single_environment():
    single = make("Power", operator="beta")
    parallel = parallel_env("paper-1", "power", operators=["beta"], overrides=MOBILE)
    assert np.array_equal(single.reset(seed=4)[0], parallel.reset(seed=4)[0]["beta"])
    for _ in range(6):
        action = single.action_space.sample()
        alone, together = single.step(action), parallel.step({"beta": action})
        assert np.array_equal(alone[0], together[0]["beta"])
        assert alone[1:] == tuple(part["beta"] for part in together[1:])
    assert parallel.agents == []
    assert single.reset()[1] == parallel.reset()[1]["beta"]


def test_a_run_ends_in_a_truncation_and_shows_the_slot_that_would_follow():
    env, longer = make("Power"), make("Power", overrides=MOBILE | {"slots": 7})
    env.reset(seed=2), longer.reset(seed=2)
    for slot in range(6):
        observation, _, terminated, truncated, info = env.step(np.ones(4))
        assert np.array_equal(observation, longer.step(np.ones(4))[0])
        assert (terminated, truncated, info["slot"]) == (False, slot == 5, slot)
    with pytest.raises(ValueError, match="call reset"):
        env.step(np.ones(4))


def test_unseeded_episodes_differ_and_keep_clear_of_small_seeds():
    env = make()
    env.reset(seed=np.int64(0))
    seeds = [env.reset()[1]["seed"] for _ in range(5)]
    assert len(set(seeds)) == 5
    assert min(seeds) >= 2**32
    assert np.array_equal(
        env.reset()[0], make().reset(seed=env.unwrapped.episodes.simulation.scenario.seed)[0]
    )


def test_a_copy_goes_its_own_way():
    env = make("Placement")
    env.reset(seed=3)
    env.step(np.ones(9))
    twins = [copy.deepcopy(env), pickle.loads(pickle.dumps(env.unwrapped)), env]
    assert len({twin.step(-np.ones(9))[1] for twin in twins}) == 1


def test_environments_run_as_a_vector_of_processes():
    options = {"scenario": "paper-1", "overrides": MOBILE, "observation": heights}
    envs = gymnasium.make_vec("skyband/Bidding-v0", 2, "async", **options)
    try:
        envs.reset(seed=7)
        rewards = envs.step(np.zeros((2, 2)))[1]
    finally:
        envs.close()
    env = make()
    assert rewards.tolist() == [(env.reset(seed=s), env.step([0, 0]))[1][1] for s in (7, 8)]


def test_the_picture_shows_the_slot():
    env = make("Placement", render_mode="rgb_array")
    env.reset(seed=1)
    before = env.render()
    env.step(np.ones(9))
    assert before.shape == env.render().shape == (528, 480, 3)
    assert (before != env.render()).any()
    several = parallel_env("hotspots", render_mode="rgb_array")
    several.reset(seed=1)
    assert several.render().shape == (528, 1440, 3)


def test_a_reward_and_an_observation_of_ones_own():
    env = make(observation=heights, reward=lambda own: own.totals.throughput_mbps)
    env.reset(seed=5)
    observation, reward, *_ = env.step([0, 0])
    first, second, *_ = skyband.simulate(skyband.load_scenario("paper-1", MOBILE | {"seed": 5}))
    assert reward == first.operators[0].totals.throughput_mbps
    height_m = second.operators[0].drones.position_m[:, 2].mean()
    assert observation == pytest.approx([0.1, height_m / 1000, 0.5])


@pytest.mark.parametrize(
    ("control", "options", "cause"),
    [
        ("Bidding", {"operator": "alfa"}, "did you mean 'alpha'"),
        ("Bidding", {"controls": ["powr"]}, "did you mean 'power'"),
        ("Bidding", {"controls": []}, "something to control"),
        ("Bidding", {"overrides": {"auction.mechanism": "none"}}, "nothing to bid for"),
        ("Bidding", {"overrides": {"auction.band_mhz": 0}}, "nothing to bid for"),
        ("Bidding", {"overrides": {"defaults.uav_stations": 0}}, "no UAV station"),
        ("Placement", {"overrides": {}}, "set defaults.station_speed_mps"),
        ("Power", {"reward": "throughput"}, "should be a function"),
        ("Power", {"observation": lambda channel, settings: [np.nan]}, "number 0 is nan"),
        ("Power", {"observation": lambda channel, settings: {"a": 1}}, "array of real numbers"),
        ("Power", {"observation": lambda channel: [1]}, "the observation failed at .*line"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(control, options, cause):
    with pytest.raises(ValueError, match=cause):
        make(control, **options)


@pytest.mark.parametrize(
    ("options", "action", "cause"),
    [
        ({}, [0, 0, 0], "has 2 numbers"),
        ({}, [0, np.nan], "NaN"),
        ({}, None, "real numbers"),
        ({"reward": lambda own: own.totals.on_time}, [0, 0], "slot 0 gave None"),
        ({"observation": lambda c, s: [0] * (c.slot + 1)}, [0, 0], "keeps one size"),
    ],
)
def test_a_bad_step_names_its_cause(options, action, cause):
    env = make(**options).unwrapped
    env.reset(seed=1)
    with pytest.raises(ValueError, match=cause):
        env.step(action)


def test_every_agent_must_act():
    env = parallel_env(overrides=MOBILE)
    env.reset(seed=1)
    with pytest.raises(ValueError, match="for alpha, beta, gamma, but got alpha"):
        env.step({"alpha": [0, 0]})
