"""Making an exported network into a file that takes a seat, and reading one back."""

from os import PathLike
from pathlib import Path
from typing import Any, cast

from skyband.envs.episodes import Episodes
from skyband.errors import InputError, suggest
from skyband.plugins.loader import load_policy_file
from skyband.plugins.policy import LABEL_KEY, Label, Policy


def label_policy(path: str | PathLike[str], env: Any, operator: str | None = None) -> None:
    """Write into an ONNX file what its agent controls and observes, so that `policy` can play it.

    The graph takes one observation and gives the action as its first output. Weights that the
    exporter put in a file beside it are moved in. A graph that does not fit is left as it was.

    Args:
        path: The exported file.
        env: The environment that the agent was trained in, wrapped or not.
        operator: In a parallel environment whose seats differ, whose agent it is.

    Raises:
        ValueError: If the file cannot be read, or its graph does not fit the environment's spaces.
    """
    import onnx

    file, label = Path(path), _label_of(env, operator)
    try:
        model = onnx.load(file, format="protobuf")
    except Exception as error:  # a missing file, protobuf's errors and ONNX's own
        raise InputError(f"cannot read {file} as ONNX: {error}") from error
    notes = {each.key: each.value for each in model.metadata_props}
    onnx.helper.set_model_props(model, notes | {LABEL_KEY: label.to_json()})
    content = model.SerializeToString()
    try:
        Policy(content)
    except InputError as error:
        raise InputError(f"cannot label {file}: {error}") from error
    written = file.with_name(f".{file.name}.labelled")
    written.write_bytes(content)
    written.replace(file)


def load_policy(path: str | PathLike[str]) -> Policy:
    """Load a trained agent, to call it yourself.

    Args:
        path: An ONNX file that `label_policy` has labelled.

    Returns:
        A function from one observation to one action, which is a flat array of float32.

    Raises:
        ValueError: If the file cannot be played.
    """
    return cast(Policy, load_policy_file(Path(path)).function)


def _label_of(env: Any, operator: str | None) -> Label:
    episodes = getattr(getattr(env, "unwrapped", None), "episodes", None)
    if not isinstance(episodes, Episodes):
        raise InputError(
            f"give one of Skyband's environments, not a {type(env).__name__}; "
            "for a vector of them, make one more with the same arguments"
        )
    labels = {name: seat.label for name, seat in episodes.seats.items()}
    if operator is None:
        if len(set(labels.values())) > 1:
            raise InputError(f"the seats differ, so name the operator: {', '.join(labels)}")
        return next(iter(labels.values()))
    if operator not in labels:
        raise InputError(f"no agent is named {operator!r}; {suggest(str(operator), labels)}")
    return labels[operator]
