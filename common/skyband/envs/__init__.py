"""Learning environments, for Gymnasium and PettingZoo. Importing this registers them."""

try:
    import gymnasium
    import pettingzoo  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"skyband.envs needs {error.name}; install it with: pip install 'skyband[rl]'"
    ) from error

from skyband.agents.actions import CONTROLS
from skyband.envs.export import label_policy, load_policy
from skyband.envs.parallel import ParallelOperatorEnv, parallel_env
from skyband.envs.rewards import profit
from skyband.envs.single import OperatorEnv

__all__ = [
    "OperatorEnv",
    "ParallelOperatorEnv",
    "label_policy",
    "load_policy",
    "parallel_env",
    "profit",
]

for _control in CONTROLS:
    gymnasium.register(
        f"skyband/{_control.capitalize()}-v0",
        "skyband.envs.single:OperatorEnv",
        kwargs={"controls": _control},
    )
