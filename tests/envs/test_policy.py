"""A trained agent's file in a seat: in one process, in sweeps and over gRPC."""

import json
import shutil

import numpy as np
import onnx
import pytest

import skyband
from skyband.envs import label_policy, load_policy, parallel_env, profit
from skyband.scenario.load import receive_scenario
from tests.support import agents
from tests.support.agents import (
    MOBILE,
    make,
    profit_in,
    rewards_of,
    weights,
    write_agent,
    write_graph,
)
from tests.support.command import refusal
from tests.support.testbed import in_process, up

ALL = ["bidding", "placement", "power"]
HEIGHTS = f"{agents.__file__}:heights"


def seated(policy, scenario="paper-1", keys=MOBILE, **own):
    own = {f"operators.alpha.{key}": value for key, value in {"policy": policy, **own}.items()}
    return skyband.load_scenario(scenario, keys | own)


def profits(scenario):
    return [profit(result.operators[0]) for result in skyband.simulate(scenario)]


@pytest.mark.parametrize("controls", ["bidding", "placement", "power", ALL])
def test_a_policy_earns_in_a_run_what_it_earns_in_the_environment(tmp_path, controls):
    env = make(controls=controls, reward=profit)
    policy = write_agent(tmp_path / "agent.onnx", env)
    keys = MOBILE | {"seed": 9}
    assert profits(seated(policy, keys=keys)) == rewards_of(policy, env, 9)
    assert profits(seated(policy, keys=keys)) != profits(skyband.load_scenario("paper-1", keys))


def test_agents_earn_the_same_over_grpc_slot_by_slot(tmp_path):
    keys = {"slots": 12, "seed": 5, "realtime": False, "deadline_s": 60}
    own = write_agent(
        tmp_path / "own.onnx", make(scenario="hotspots", overrides={}, observation=HEIGHTS)
    )
    keys |= {"operators.beta.policy": own, "operators.beta.observation": HEIGHTS}
    env = make("Power", "hotspots", keys, controls=ALL, reward=profit)
    policy = write_agent(tmp_path / "agent.onnx", env)
    scenario = seated(policy, "hotspots", keys)
    with up(tmp_path, scenario.to_dict()) as testbed:
        run = testbed.run_when(
            testbed.get("/v1/runs")["runs"][0]["id"], lambda run: run["state"] == "finished"
        )
        slots = testbed.slots(run["id"])
        posted = testbed.http.post("/v1/runs", json={"defaults": {"policy": policy}})
    earned = [profit_in(slot["operators"][0]) for slot in slots]
    assert earned == pytest.approx(rewards_of(policy, env, 5), rel=1e-12)
    assert slots == in_process(scenario)
    assert posted.status_code == 422
    assert "never code or a policy" in posted.text


def test_an_environment_takes_over_only_its_own_part_of_a_policy(tmp_path):
    flier = write_agent(tmp_path / "flier.onnx", make("Placement"))
    env = make(overrides=MOBILE | {"operators.alpha.policy": flier}, reward=profit)
    env.reset(seed=1)
    assert [env.step([0, 0])[1] for _ in range(6)] == profits(seated(flier))


def test_a_sweep_plays_the_file_as_it_is_now(tmp_path):
    env, path = make("Power"), tmp_path / "agent.onnx"
    for seed in (0, 1):
        vary = {"defaults.policy": [None, write_agent(path, env, seed)]}
        drops = skyband.sweep(
            "paper-1", vary, drops=1, overrides=MOBILE, workers=1, out=tmp_path / "out"
        )
        for policy, mean in zip(
            vary["defaults.policy"], drops.means(["throughput_mbps"])["mean"], strict=True
        ):
            slots = skyband.simulate(
                skyband.load_scenario("paper-1", MOBILE | {"defaults.policy": policy})
            )
            assert mean == pytest.approx(np.mean([slot.totals.throughput_mbps for slot in slots]))


def test_a_scenarios_policy_is_found_beside_it(tmp_path):
    write_agent(tmp_path / "Agent 1.ONNX", make())
    (tmp_path / "mine.yaml").write_text(
        "defaults: {policy: Agent 1.ONNX}\noperators: {a: , b: {policy: null}}"
    )
    scenario = skyband.load_scenario(tmp_path / "mine.yaml")
    assert [own.policy for own in scenario.resolved_operators().values()] == [
        str(tmp_path / "Agent 1.ONNX"),
        None,
    ]


@pytest.mark.parametrize(
    ("control", "trained", "own", "cause"),
    [
        (
            "Power",
            {},
            {"uav_stations": 4},
            "1 macro and 3 UAV stations, but the operator has 1 and 4",
        ),
        ("Power", {}, {"uav_stations": 4, "macro_stations": []}, "has 0 and 4"),
        ("Placement", {}, {"uav_stations": 2}, "places 3 UAV stations, but the operator has 2"),
        ("Placement", {}, {"station_speed_mps": 0}, "station_speed_mps is 0"),
        ("Bidding", {"observation": HEIGHTS}, {}, "set `observation` to FILE.py:heights"),
        ("Bidding", {}, {"observation": HEIGHTS}, "trained on the standard observation"),
    ],
)
def test_a_policy_that_does_not_fit_is_refused_on_loading(tmp_path, control, trained, own, cause):
    policy = write_agent(tmp_path / "agent.onnx", make(control, **trained))
    with pytest.raises(
        skyband.ScenarioError, match=f"alpha.policy: agent.onnx does not fit alpha: .*{cause}"
    ):
        seated(policy, **own)


def test_an_observation_of_another_size_stops_the_run_before_it_starts(tmp_path):
    (file := tmp_path / "see.py").write_text("def each(channel, _): return channel.drones.value")
    policy = write_agent(tmp_path / "agent.onnx", make(observation=f"{file}:each"))
    with pytest.raises(ValueError, match="trained on 20 numbers, but the observation has 21"):
        skyband.simulate(seated(policy, observation=f"{file}:each", drones=21))


def test_a_bidder_fits_any_stations_and_drones(tmp_path):
    policy = write_agent(tmp_path / "agent.onnx", make())
    assert (
        next(skyband.simulate(seated(policy, "hotspots", {}, uav_stations=5))).operators[0].fault
        is None
    )


def test_a_policy_that_gives_nan_is_rejected_for_that_slot(tmp_path):
    label_policy(path := write_graph(tmp_path / "agent.onnx", weights(9, 2) * np.nan), make())
    alpha, beta, _ = next(skyband.simulate(seated(str(path)))).operators
    assert (alpha.fault.reason, beta.fault) == ("an action holds NaN", None)


def relabelled(path, text):
    model = onnx.load(write_graph(path, weights(9, 2)))
    onnx.helper.set_model_props(model, {"skyband": text})
    onnx.save(model, path)


FORMAT_1 = {"format": 1, "controls": ["bidding"], "macro_stations": 1, "uav_stations": 3}
FORMAT_1 |= {"observation": None, "observation_size": 9, "action_size": 2}


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), "Is a directory"),
        (lambda path: path.write_bytes(b""), "cannot read it"),
        (lambda path: path.write_bytes(b"PK\3\4 a saved model"), "cannot read it"),
        (lambda path: write_graph(path, weights(9, 2)), "call skyband.envs.label_policy"),
        (lambda path: relabelled(path, "[1]"), "label is damaged"),
        (lambda path: relabelled(path, json.dumps(FORMAT_1 | {"format": 2})), "newer Skyband"),
    ],
)
def test_a_file_that_is_no_policy_is_refused(tmp_path, write, cause):
    write(tmp_path / "agent.onnx")
    with pytest.raises(
        skyband.ScenarioError, match=f"operators.alpha.policy: cannot load .*{cause}"
    ):
        seated(str(tmp_path / "agent.onnx"))


def test_a_label_of_format_1_is_read(tmp_path):
    relabelled(path := tmp_path / "agent.onnx", json.dumps(FORMAT_1))
    assert profits(seated(str(path))) == profits(seated(write_agent(tmp_path / "b.onnx", make())))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"policy": "agent.zip"}, "ends in .onnx"),
        ({"strategy": "agent.onnx"}, "under the key `policy`"),
        ({"observation": "see.py"}, "FILE.py:NAME"),
        ({"policy": "agent.onnx"}, "never code or a policy"),
        ({"observation": "os:getcwd"}, "never code or a policy"),
    ],
)
def test_a_posted_scenario_names_no_agent(keys, cause):
    with pytest.raises(skyband.ScenarioError, match=cause):
        receive_scenario(json.dumps({"operators": {"a": keys}}).encode())


def test_an_operator_refuses_a_bad_policy_flag_at_once(tmp_path):
    words = "serve", "operator", "--operator=alpha"
    assert "ends in .onnx" in refusal(*words, "--policy=agent.zip", cwd=tmp_path)
    assert "No such file" in refusal(*words, "--policy=agent.onnx", cwd=tmp_path)


@pytest.mark.parametrize(
    "options",
    [
        {"batch": ()},
        {"batch": (1,), "dtype": np.float64},
        {"save_as_external_data": True, "location": "weights", "size_threshold": 0},
    ],
)
def test_exporters_differ_and_the_labelled_file_stands_alone(tmp_path, options):
    (tmp_path / "made").mkdir()
    label_policy(write_graph(tmp_path / "made" / "agent.onnx", weights(9, 2), **options), make())
    moved = (tmp_path / "made" / "agent.onnx").rename(tmp_path / "agent.onnx")
    shutil.rmtree(tmp_path / "made")
    seen = np.linspace(-1, 1, 9)
    assert load_policy(moved)(seen) == pytest.approx(np.tanh(seen @ weights(9, 2)), abs=1e-6)


@pytest.mark.parametrize(
    ("matrix", "last", "cause"),
    [
        (weights(8, 2), "Tanh", "takes 8 numbers, but its observation has 9"),
        (weights(9, 3), "Tanh", "has 3 numbers, but an action for bidding has 2"),
        (weights(9, 2), "RandomNormalLike", "at random"),
    ],
)
def test_a_graph_that_does_not_fit_is_left_unlabelled(tmp_path, matrix, last, cause):
    before = write_graph(path := tmp_path / "agent.onnx", matrix, last).read_bytes()
    with pytest.raises(ValueError, match=cause):
        label_policy(path, make())
    assert path.read_bytes() == before


def test_noise_that_vanishes_at_zero_is_noticed(tmp_path):
    model = onnx.load(
        path := write_graph(tmp_path / "agent.onnx", weights(9, 2), "RandomNormalLike")
    )
    model.graph.node[1].output[0] = "noise"
    model.graph.node.append(onnx.helper.make_node("Mul", ["y", "noise"], ["action"]))
    onnx.save(model, path)
    with pytest.raises(ValueError, match="at random"):
        label_policy(path, make())


def test_a_parallel_environment_labels_each_seats_agent(tmp_path):
    env = parallel_env("paper-1", "power", overrides={"operators.beta.uav_stations": 1})
    path = write_graph(tmp_path / "agent.onnx", weights(10, 2))
    with pytest.raises(ValueError, match="name the operator"):
        label_policy(path, env)
    label_policy(path, env, "beta")
    assert load_policy(path).label.uav_stations == 1
