"""Where Numba keeps compiled code."""

import fcntl
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A power cut or a full disk leaves files that are empty or cut short. Those are a miss.

    Of several processes that start together, one compiles a kernel while the others wait for it.
    """

    _turn: IO[bytes] | None = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The cached code, or None if it is this process's turn to compile it."""
        if (code := self._load(signature, context)) is None:
            self._take_turn()
            if (code := self._load(signature, context)) is not None:
                self._end_turn()
        return code

    def save_overload(self, signature: Any, code: Any) -> None:
        """Keep the code if the disk allows, and let the waiting processes go on."""
        with suppress(OSError):
            super().save_overload(signature, code)
        self._end_turn()

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling may raise anything
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def _take_turn(self) -> None:
        lock = Path(self.cache_path, f"{self._py_func.__module__}.{self._py_func.__name__}.lock")
        with suppress(OSError):  # then each compiles for itself
            self._turn = self._turn or lock.open("wb")
            fcntl.flock(self._turn, fcntl.LOCK_EX)

    def _end_turn(self) -> None:
        if self._turn:
            self._turn.close()
        self._turn = None
