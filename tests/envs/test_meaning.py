"""What actions, observations and rewards mean, against the scenario's own rules."""

import itertools

import numpy as np
import pytest

import skyband
from skyband.envs import profit
from tests.support.agents import MOBILE, make, profit_in

ALL = ["bidding", "placement", "power"]
BUDGET = {"operators.alpha.budget": {"credits": 300, "income_per_s": 10}}


def played(env, action, seed=3):
    env.reset(seed=seed)
    slots, done = [], False
    while not done:
        done = env.step(action)[3]
        slots.append(env.unwrapped.result.to_dict())
    return slots


def simulated(scenario, keys, seed=3):
    return [
        r.to_dict()
        for r in skyband.simulate(skyband.load_scenario(scenario, keys | {"seed": seed}))
    ]


@pytest.mark.parametrize("mechanism", ["dao", "ladder", "vickrey"])
@pytest.mark.parametrize(
    ("action", "rule"),
    [
        ([0, 0], {}),
        ([-1, 0], {"bidding": "shade", "bid_factor": 0.1}),
        ([-7, 0], {"bidding": "shade", "bid_factor": 0.1}),
        ([0, 0.5], {"bidding": "inflate", "bid_factor": 1.5}),
    ],
)
def test_a_constant_bid_is_a_built_in_rule(mechanism, action, rule):
    keys = MOBILE | {"slots": 3, "auction.mechanism": mechanism} | BUDGET
    ruled = keys | {f"operators.alpha.{key}": value for key, value in rule.items()}
    env = make(overrides=keys | {"operators.alpha.bidding": "paced"})
    assert played(env, action) == simulated("paper-1", ruled)


def test_no_velocity_is_hovering():
    keys = {"slots": 4}
    hovering = simulated("hotspots", keys | {"operators.beta.placement": "hover"})
    assert played(make("Placement", "hotspots", keys, operator="beta"), np.zeros(15)) == hovering


def test_a_station_flies_along_its_action_and_no_faster_than_it_can():
    slots = played(make("Placement"), [1, 0, 0, 0, -0.5, 0, 1, 1, 1])
    first, second = (
        [s["position_m"] for s in slot["operators"][0]["stations"]] for slot in slots[:2]
    )
    diagonal = [1.5 / 3**0.5] * 3
    expected = np.array([[0, 0, 0], [1.5, 0, 0], [0, -0.75, 0], diagonal])
    assert np.subtract(second, first) == pytest.approx(expected)


@pytest.mark.parametrize(
    "strategy", ["algorithm1", "max-sinr", "a3", "demand-first", "queue-aware"]
)
def test_the_powers_are_the_agents_under_any_strategy(strategy):
    env = make("Power", overrides=MOBILE | {"defaults.strategy": strategy})
    alpha = played(env, [1, 0.5, 0, -1])[-1]["operators"][0]
    highest = env.unwrapped.result.operators[0].stations.max_psd_mw_per_mhz
    psd = [station["psd_mw_per_mhz"] for station in alpha["stations"]]
    assert 10 * np.log10(psd / highest) == pytest.approx([0, -10, -20, -40])


def test_at_the_agents_powers_no_drone_gains_the_network_by_switching():
    env = make("Power")
    played(env, [0.2, 1, 0.6, -0.3])
    own = env.unwrapped.result.operators[0]
    received = own.plan.psd_mw_per_mhz[:, None] * own.channel.licensed_gains
    sinr = received / (received.sum(0) - received + own.channel.noise_mw_per_mhz)

    def utility(station):
        return np.sqrt(np.log2(1 + sinr[station, range(20)]) / np.bincount(station)[station]).sum()

    chosen = own.plan.licensed.station
    for n, m in itertools.product(range(20), range(4)):
        assert utility(np.where(np.arange(20) == n, m, chosen)) <= utility(chosen) * (1 + 1e-9)


COMING_AND_GOING = {
    "defaults.drones": 1,
    "changes": [
        {"slot": 1, "operator": "alpha", "action": "remove", "drone": "drone-0"},
        {"slot": 3, "operator": "alpha", "action": "add", "drone": "new", "position_m": [0, 0, 50]},
    ],
}
ODD = [
    ("hotspots", {"slots": 6}),
    ("paper-1", MOBILE | COMING_AND_GOING),
    ("paper-1", MOBILE | {"defaults.drones": 0}),
    ("paper-1", MOBILE | {"defaults.budget": {"credits": 0}, "volume.z_m": [100, 100]}),
    ("paper-1", MOBILE | {"defaults.value": 0, "defaults.required_mbps": 0}),
    ("paper-1", MOBILE | {"defaults.macro_stations": [], "link.model": "attenuated"}),
]


@pytest.mark.parametrize(("scenario", "keys"), ODD)
def test_every_action_is_lawful_and_every_observation_is_in_its_space(scenario, keys):
    env = make("Power", scenario, keys, controls=ALL)
    env.action_space.seed(0)
    for seed, corner in enumerate([None, -1, 1]):
        assert env.reset(seed=seed)[0] in env.observation_space
        for _ in range(6):
            action = env.action_space.sample()
            observation, reward, *_, info = env.step(
                action if corner is None else action * 0 + corner
            )
            assert info["status"] == "ok", info["reason"]
            assert observation in env.observation_space
            assert np.isfinite(reward)


@pytest.mark.parametrize(
    ("scenario", "keys", "worth"),
    [("paper-1", MOBILE, 20 * 8), ("hotspots", {}, 90)],
)
def test_the_reward_is_the_profit_over_the_fleets_worth(scenario, keys, worth):
    env = make(scenario=scenario, overrides=keys)
    env.reset(seed=1)
    for _ in range(5):
        reward, result = env.step([0, 0])[1], env.unwrapped.result
        expected = profit_in(result.to_dict()["operators"][0])
        assert profit(result.operators[0]) == pytest.approx(expected, rel=1e-12)
        assert reward == pytest.approx(expected / worth, rel=1e-12)


def test_an_observation_holds_neither_true_gains_nor_a_rivals_secrets():
    def first(keys):
        return make("Power", "hotspots", keys, controls=ALL).reset(seed=1)[0]

    assert np.array_equal(first({}), first({"operators.beta": {"drones": 5, "value": 9}}))
    # The reports of `hotspots` leave the fading out, so its depth changes only the true gains.
    assert np.array_equal(first({}), first({"channel.rician_k_db": 0}))
    assert not np.array_equal(first({}), first({"channel.reports.error_db": 5}))


def test_the_power_observation_is_as_the_manual_says():
    env = make("Power")
    observation = env.reset(seed=1)[0].reshape(4, 5)
    channel = skyband.Simulation(skyband.load_scenario("paper-1", MOBILE)).observe()["alpha"]
    snr = (
        channel.stations.max_psd_mw_per_mhz[:, None]
        * channel.licensed_gains
        / channel.noise_mw_per_mhz
    )
    best = snr.max(axis=0)
    for m, row in enumerate(observation):
        cell = snr[m] == best
        load = channel.drones.required_mbps[cell].sum() * 1e6 / channel.licensed_hz
        harm = (snr[m] / best)[~cell].sum()
        ratios = best[cell], (best / (1 + snr.sum(axis=0) - best))[cell]
        decibels = [np.mean(10 * np.log10(each)) for each in ratios] if cell.any() else []
        expected = [(cell.sum() - 5) / (cell.sum() + 5), (load - 1) / (load + 1)]
        expected += [db / (abs(db) + 20) for db in decibels] or [-1, -1]
        assert row == pytest.approx([*expected, (harm - 5) / (harm + 5)], abs=1e-6)


def test_the_placement_observation_points_at_the_drones():
    place = {
        "slot": 0,
        "operator": "alpha",
        "action": "add",
        "drone": "a",
        "position_m": [9, 8, 70],
    }
    keys = MOBILE | {"defaults.drones": 0, "defaults.uav_stations": 1, "changes": [place]}
    at_m = (
        skyband.Simulation(skyband.load_scenario("paper-1", keys))
        .observe()["alpha"]
        .stations.position_m[1]
    )
    way = (np.array([9, 8, 70]) - at_m) / (np.linalg.norm([9, 8, 70] - at_m) + 100)
    within = [at_m[0] / 1000, at_m[1] / 1000, (at_m[2] - 511.25) / 488.75]
    observation = make("Placement", overrides=keys).reset(seed=1)[0]
    assert observation == pytest.approx([*within, *way, *way, 0, 1], abs=1e-6)


def test_the_bidding_observation_follows_the_balance():
    env = make(overrides=MOBILE | {"slots": 4, "operators.alpha.budget": {"credits": 400}})
    assert env.reset(seed=1)[0][:3].tolist() == [1, 0, 0]
    observation, *_, info = env.step([0, 0])
    left = 400 - info["payment"]
    assert 300 < left < 400
    expected = [0.5, (left / 3 - 100) / (left / 3 + 100), (left - 300) / (left - 300 + 200)]
    assert observation[:3] == pytest.approx(expected)
