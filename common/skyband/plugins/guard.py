"""Calling a user's own code, so that its mistakes are named and not ours."""

import inspect
import reprlib
from collections.abc import Callable
from traceback import extract_tb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyband.errors import InputError, SolverError
from skyband.units import Ints


def guarded(function: Callable[..., Any], what: str) -> Callable[..., Any]:
    """`function`, raising `InputError` with the user's file and line for whatever it raises."""

    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except SolverError:
            raise
        except (Exception, SystemExit) as error:
            raise failure(error, function, what) from error

    return call


def failure(error: BaseException, function: Callable[..., Any], what: str) -> InputError:
    """For an error that was caught right around the user's code."""
    # The first frame is the catcher's. With no other, the function refused its arguments.
    frames = extract_tb(error.__traceback__)[1:]
    own = [(f.filename, f.lineno) for f in frames if f.filename == frames[0].filename]
    file, line = own[-1] if own else _definition(function)
    place = f" at {file}, line {line}" if file else ""
    return InputError(f"{what} failed{place}: {type(error).__name__}: {error}")


def real_numbers(what: str, values: Any) -> NDArray[Any]:
    """What a user's code returned, as an array. `what` names it, in the plural, in an error."""
    try:
        array = np.asarray(values)
    except Exception:  # rows of unequal length, or a tensor that will not be converted
        array = np.asarray(None)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} are an array of real numbers, but got {reprlib.repr(values)}")
    return array


def whole_numbers(what: str, values: Any) -> Ints:
    """As `real_numbers`, but as int64. A float passes only if it is whole."""
    array = real_numbers(what, values)
    if array.dtype.kind == "f":
        whole = (np.abs(array) < 2.0**63) & (array == np.floor(array))
        if not whole.all():
            raise InputError(f"{what} are whole numbers, but got {array[~whole].flat[0]}")
    return array.astype(np.int64)


def _definition(function: Callable[..., Any]) -> tuple[str, int | None]:
    body = function if inspect.isroutine(function) else type(function).__call__
    code = getattr(body, "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else ("", None)
