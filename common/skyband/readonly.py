"""Data that cannot be changed, so that a user's code cannot alter what it is scored on."""

from collections.abc import Callable
from dataclasses import MISSING, field, fields, replace
from functools import update_wrapper
from inspect import signature
from typing import Any, NoReturn, Self, TypeVar, cast

import numpy as np
from numpy import ndarray
from numpy.typing import DTypeLike

T = TypeVar("T")


def quick(kind: type[T]) -> type[T]:
    """Makes a frozen dataclass several times quicker to build, for those that each slot needs.

    The generated `__init__` gets past the freezing field by field. This one fills `__dict__`.
    """
    slow, names = kind.__init__, [each.name for each in fields(cast(Any, kind))]
    made = {each.name: each.default_factory for each in fields(cast(Any, kind))}
    made = {name: factory for name, factory in made.items() if factory is not MISSING}
    lines = [f"if {name} is _MADE: {name} = _made[{name!r}]()" for name in made]
    lines += ["_own = self.__dict__", *(f"_own[{name!r}] = {name}" for name in names)]
    lines += ["self.__post_init__()"] * hasattr(kind, "__post_init__")
    marker = signature(slow).parameters[next(iter(made))].default if made else None
    scope: dict[str, Any] = {"_made": made, "_MADE": marker}
    exec("\n    ".join([f"def __init__(self, {', '.join(names)}):", *lines]), scope)
    scope["__init__"].__defaults__ = slow.__defaults__
    kind.__init__ = update_wrapper(scope["__init__"], slow)  # type: ignore[method-assign]
    return kind


class ReadOnlyArrays:
    """Locks the arrays of the dataclass that inherits from it."""

    def __post_init__(self) -> None:
        for value in self.__dict__.values():
            if isinstance(value, ndarray):
                value.setflags(False)  # type: ignore[call-arg]  # `write`, and quicker unnamed

    def detached(self) -> Self:
        """A copy that shares no array. Some libraries write to one whether or not it is locked."""
        copies: dict[str, object] = {}
        for name in cast(Any, self).__dataclass_fields__:
            if isinstance(value := getattr(self, name), np.ndarray):
                copies[name] = value.copy()
            elif isinstance(value, ReadOnlyArrays):
                copies[name] = value.detached()
        return cast(Self, replace(cast(Any, self), **copies))


class PlainData(ReadOnlyArrays):
    """Equal to another of its kind if all their fields are equal, arrays included."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.matches(other, np.array_equal)

    def matches(self, other: Self, same: Callable[[Any, Any], bool]) -> bool:
        """`same` compares two arrays of one shape."""
        for name, ours in vars(self).items():
            theirs = getattr(other, name)
            if isinstance(ours, PlainData):
                equal = ours.matches(theirs, same)
            elif isinstance(ours, np.ndarray):
                equal = ours.shape == theirs.shape and same(ours, theirs)
            else:
                equal = ours == theirs
            if not equal:
                return False
        return True

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy's arrays are locked too."""
        vars(self).update(state)
        self.__post_init__()


def nothing(dtype: DTypeLike, *shape: int) -> Any:
    """The field of a dataclass whose default is an empty array."""
    return field(default_factory=lambda: np.zeros((0, *shape), dtype))


def _refuse(self: object, *arguments: Any, **keywords: Any) -> NoReturn:
    raise TypeError("this is read-only; change a copy of it")


class _Dict(dict[Any, Any]):
    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class _List(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (list(self),)


def freeze(data: Any) -> Any:
    """A copy of nested dicts and lists that equals them, and refuses every change."""
    if isinstance(data, dict):
        return _Dict({key: freeze(value) for key, value in data.items()})
    return _List(map(freeze, data)) if isinstance(data, list) else data
