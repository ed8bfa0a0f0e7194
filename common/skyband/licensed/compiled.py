"""Numba, for the loops that cannot be written as array operations."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile on first call, and keep the code on disk where that is possible.

    Plain loops compile several times quicker than array expressions do, so kernels use them.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(F, njit(cache=True, **options)(function))
    except RuntimeError:  # no folder to write the cache to
        return cast(F, njit(**options)(function))
