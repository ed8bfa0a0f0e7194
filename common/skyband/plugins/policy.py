"""A trained agent's file: an ONNX graph from an observation to an action, with a label."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skyband.errors import InputError

LABEL_KEY = "skyband"
_FORMAT = 1  # fixes the meaning of every number of the actions and the standard observation
_PROBES = 32
_DTYPES = {"tensor(float)": np.float32, "tensor(double)": np.float64}


@dataclass(frozen=True)
class Label:
    """What an agent controls and observes, and the stations that it was trained with.

    Attributes:
        controls: Which of `bidding`, `placement` and `power` it decides.
        macro_stations: How many macro stations its operator had.
        uav_stations: How many UAV stations its operator had.
        observation: The name of the user's function that it observes with, or None for the
            standard observation.
        observation_size: How many numbers it takes.
        action_size: How many numbers it gives.
    """

    controls: tuple[str, ...]
    macro_stations: int
    uav_stations: int
    observation: str | None
    observation_size: int
    action_size: int

    def to_json(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)})

    @classmethod
    def from_json(cls, text: str) -> "Label":
        try:
            fields = json.loads(text)
            version = fields.pop("format")
            if version == _FORMAT:
                return cls(**fields | {"controls": tuple(fields["controls"])})
        except (ValueError, TypeError, KeyError, AttributeError):
            raise InputError("its label is damaged; label it again") from None
        raise InputError(f"its label is of format {version}, which needs a newer Skyband")

    def check_stations(self, macro_stations: int, uav_stations: int, speed_mps: float) -> None:
        """A bidding agent fits any stations, and any agent fits any drones."""
        trained = self.macro_stations, self.uav_stations
        if "power" in self.controls and (macro_stations, uav_stations) != trained:
            raise InputError(
                f"it sets the power of {trained[0]} macro and {trained[1]} UAV stations, "
                f"but the operator has {macro_stations} and {uav_stations}"
            )
        if "placement" in self.controls and uav_stations != self.uav_stations:
            raise InputError(
                f"it places {self.uav_stations} UAV stations, but the operator has {uav_stations}"
            )
        if "placement" in self.controls and not speed_mps:
            raise InputError("it places UAV stations, but the operator's station_speed_mps is 0")

    def check_observation(self, function: Callable[..., Any] | None) -> None:
        if (given := name_of(function)) == self.observation:
            return
        if self.observation is None:
            raise InputError(
                f"it was trained on the standard observation, but `observation` names {given}"
            )
        if not self.observation.isidentifier():
            raise InputError(
                "it was trained on an observation with no name; define that with `def` in a file, "
                "label the policy again, and set `observation` to FILE.py:NAME"
            )
        raise InputError(
            f"it was trained on the observation {self.observation}, not on "
            f"{given or 'the standard one'}; set `observation` to FILE.py:{self.observation}"
        )


def name_of(function: Callable[..., Any] | None) -> str | None:
    return None if function is None else getattr(function, "__name__", type(function).__name__)


class Policy:
    """A trained agent, as a function from an observation to an action. It runs on one thread.

    Args:
        content: The bytes of an ONNX file that `skyband.envs.label_policy` has labelled.

    Attributes:
        label: What it controls and observes.

    Raises:
        ValueError: if the file cannot be read, has no label or does not fit it, or draws its
            actions at random.
    """

    def __init__(self, content: bytes) -> None:
        self._session = _session(content)
        text = self._session.get_modelmeta().custom_metadata_map.get(LABEL_KEY)
        if text is None:
            raise InputError(
                "it does not say what it controls and observes; "
                "after exporting it, call skyband.envs.label_policy(path, env)"
            )
        self.label = Label.from_json(text)
        inputs = self._session.get_inputs()
        if len(inputs) != 1 or inputs[0].type not in _DTYPES:
            has = ", ".join(f"{each.name} ({each.type})" for each in inputs) or "none"
            raise InputError(f"its only input should be the observation, as floats, but has {has}")
        self._input, self._dtype = inputs[0].name, _DTYPES[inputs[0].type]
        self._shape = (1,) * max(len(inputs[0].shape) - 1, 0) + (-1,)
        self._outputs = [self._session.get_outputs()[0].name]
        self._try_out(inputs[0].shape)

    def __call__(self, observation: ArrayLike) -> NDArray[np.float32]:
        """Decide one slot.

        Args:
            observation: [`label.observation_size`], as the environment gave it in training.

        Returns:
            [`label.action_size`], the action.
        """
        given = np.asarray(observation, self._dtype).reshape(self._shape)
        try:
            (action,) = self._session.run(self._outputs, {self._input: given})
            return np.asarray(action, np.float32).ravel()
        except Exception as error:  # ONNX Runtime's errors share no other base
            raise InputError(f"the policy failed: {error}") from error

    def _try_out(self, shape: list[Any]) -> None:
        size, wanted = self.label.observation_size, self.label.action_size
        if shape and isinstance(shape[-1], int) and shape[-1] != size:
            raise InputError(f"it takes {shape[-1]} numbers, but its observation has {size}")
        probes = np.sin(np.outer(np.arange(_PROBES), np.arange(1, size + 1)))
        first, second = ([self(probe) for probe in probes] for _ in range(2))
        if len(first[0]) != wanted:
            raise InputError(
                f"its first output has {len(first[0])} numbers, but an action for "
                f"{' and '.join(self.label.controls)} has {wanted}"
            )
        if not np.array_equal(np.concatenate(first), np.concatenate(second), equal_nan=True):
            raise InputError(
                "it draws its actions at random, so a run would not replay; "
                "export its deterministic action, with dropout off"
            )


def _session(content: bytes) -> Any:
    try:
        runtime = import_module("onnxruntime")
    except ImportError as error:
        raise InputError(
            "a policy needs ONNX Runtime; install it with: pip install 'skyband[policy]'"
        ) from error
    options = runtime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4  # its errors are raised as well
    try:
        return runtime.InferenceSession(content, options, providers=["CPUExecutionProvider"])
    except Exception as error:
        cause = str(error).rpartition(" : ")[2].strip()
        raise InputError(f"ONNX Runtime cannot read it: {cause}") from error
