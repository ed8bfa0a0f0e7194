"""Small ONNX agents with random weights, which need no training."""

import gymnasium
import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

import skyband.envs

MOBILE = {
    "operators": {"alpha": {}, "beta": {}, "gamma": {}},
    "defaults": {"drones": 20, "uav_stations": 3, "station_speed_mps": 15, "required_mbps": 8},
    "slots": 6,
}


def make(control="Bidding", scenario="paper-1", overrides=MOBILE, **options):
    name = f"skyband/{control}-v0"
    return gymnasium.make(name, scenario=scenario, overrides=overrides, **options)


def weights(inputs, outputs, seed=0):
    random = np.random.default_rng(seed)
    return (random.normal(size=(inputs, outputs)) / inputs**0.5).astype(np.float32)


def write_graph(path, matrix, last="Tanh", batch=("batch",), dtype=np.float32, **saving):
    """`last(observation @ matrix)`."""
    kind = TensorProto.FLOAT if dtype == np.float32 else TensorProto.DOUBLE
    graph = helper.make_graph(
        [helper.make_node("MatMul", ["x", "w"], ["y"]), helper.make_node(last, ["y"], ["action"])],
        "agent",
        [helper.make_tensor_value_info("x", kind, [*batch, len(matrix)])],
        [helper.make_tensor_value_info("action", kind, [*batch, matrix.shape[1]])],
        [numpy_helper.from_array(matrix.astype(dtype), "w")],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    onnx.save(model, path, **saving)
    return path


def write_agent(path, env, seed=0):
    sizes = env.observation_space.shape[0], env.action_space.shape[0]
    skyband.envs.label_policy(write_graph(path, weights(*sizes, seed)), env)
    return str(path)


def rewards_of(policy, env, seed):
    act, (observation, _) = skyband.envs.load_policy(policy), env.reset(seed=seed)
    rewards, done = [], False
    while not done:
        observation, reward, _, done, _ = env.step(act(observation))
        rewards.append(reward)
    return rewards


def profit_in(operator, slot_s=0.1):
    """From an operator's part of a slot as plain data."""
    worth = 0.0
    for drone in operator["drones"]:
        mbps = min(drone["licensed"]["mbps"] + drone["unlicensed"]["mbps"], drone["required_mbps"])
        if drone["traffic"]:
            mbps = drone["traffic"]["delivered_bits"] / slot_s / 1e6
        worth += drone["value"] * mbps
    return worth - operator["payment"]


def heights(channel, settings):
    """An observation of a user's own."""
    return [channel.slot / 10, channel.drones.position_m[:, 2].mean() / 1000, settings.fairness]
