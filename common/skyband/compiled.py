"""Numba, for the loops that array operations cannot run, or not quickly enough.

Numba takes most of a second to load, so it is imported when a kernel is first called.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar, cast, get_args
from zlib import crc32

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_building = RLock()


def compiled(function: F) -> F:
    """Compile on first call, and keep the code on disk where that is possible.

    Plain loops compile several times quicker than array expressions do, so kernels use them.
    """
    return cast(F, _Unbuilt(function, {}))


def inner(*, reorder: bool = False) -> Callable[[F], F]:
    """A part of a kernel. It compiles sooner, but a call from Python itself would crash.

    It neither makes nor returns an array, and so need not count references to any.
    With `reorder` its sums may be taken in any order, and so several terms at a time.
    """
    fastmath = {"contract", "reassoc"} if reorder else {"contract"}
    options = {"no_cpython_wrapper": True, "_nrt": False, "fastmath": fastmath}
    return lambda function: cast(Any, _Unbuilt(function, options))


def pure(function: F) -> F:
    """A kernel that only reads its arguments, and so can take anyone's arrays.

    It is compiled once, for the types that it is annotated with. Numba would compile it again, in
    the middle of a run, for an array that is locked, strided or of another type.
    """
    dtypes = [_dtype(kind) for name, kind in function.__annotations__.items() if name != "return"]
    kernel: Any = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal kernel
        try:
            return kernel(*arguments)
        except TypeError:  # it is not built yet, or an argument must be converted
            given = [np.require(*each, ["C", "A"]) for each in zip(arguments, dtypes, strict=True)]
        with _building:  # or each of several threads would compile it, under a name of its own
            kernel = kernel or _build_for(function, given)
        return kernel(*(each if each.ndim else each[()] for each in given))

    return cast(F, call)


class _Unbuilt:
    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self.py_func, self._options = function, options
        self._kernel: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._kernel or self.build())(*arguments)

    def build(self) -> Any:
        from numba import njit

        from skyband.kernel_cache import ForgivingCache

        function = self.py_func
        with _building:
            if self._kernel:
                return self._kernel
            if not self._options:
                # Numba notices a change to the kernel's own file only, so all else is in its name.
                built_in = b"".join([Path(__file__).read_bytes(), *sorted(_built_in(function))])
                function.__qualname__ += f"_{crc32(built_in):x}"
            kernel = njit(**_OPTIONS, **self._options)(function)
            if not self._options:
                with suppress(RuntimeError):  # no folder to write the cache to
                    kernel._cache = ForgivingCache(function)  # as `cache=True` does with its own
            names = function.__globals__
            for name in function.__code__.co_names:
                if isinstance(names.get(name), _Unbuilt):
                    names[name] = names[name].build()
            self._kernel = kernel
            return kernel


def _build_for(function: Callable[..., Any], arguments: list[Any]) -> Any:
    from numba import from_dtype, types

    kernel = _Unbuilt(function, {}).build()
    kinds = [(from_dtype(each.dtype), each.ndim) for each in arguments]
    kernel.compile(tuple(types.Array(k, n, "C", readonly=True) if n else k for k, n in kinds))
    kernel.disable_compile()
    return kernel


def _dtype(annotation: Any) -> Any:
    """Of `float`, or of `NDArray[np.float64]`."""
    return get_args(get_args(annotation)[1])[0] if get_args(annotation) else annotation


def _built_in(function: Callable[..., Any]) -> set[bytes]:
    """Its module's constants, the source of the compiled functions that it imports, and theirs."""
    parts = set()
    for name, each in function.__globals__.items():
        if isinstance(each, int | float):
            parts.add(f"{name}={each!r}".encode())
        elif hasattr(each, "py_func") and each.py_func.__module__ != function.__module__:
            source = Path(each.py_func.__code__.co_filename).read_bytes()
            parts |= {source, *_built_in(each.py_func)}
    return parts
