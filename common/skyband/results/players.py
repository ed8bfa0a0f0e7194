"""Which implementations played one operator's seat in a run."""

from dataclasses import dataclass, field
from typing import Any

from skyband.phrases import counted

_MOST_NAMES = 16  # an operator may name itself anew each time that it joins
_OTHERS = "(others)"


@dataclass
class Players:
    """A slot counts for whoever held the seat in it, even if it was then dropped."""

    slots: dict[str, int] = field(default_factory=dict)  # in the order of their first slots
    last: str = ""

    def add(self, implementation: str | None) -> None:
        """Count one more slot, unless nobody held the seat."""
        if implementation is not None:
            has_room = implementation in self.slots or len(self.slots) < _MOST_NAMES
            name = implementation if has_room else _OTHERS
            self.slots[name], self.last = self.slots.get(name, 0) + 1, implementation

    def to_list(self) -> list[dict[str, Any]]:
        """Each implementation's `name` and its number of `slots`."""
        return [{"name": name, "slots": slots} for name, slots in self.slots.items()]

    def caution(self, seat: str) -> str | None:
        """A sentence of warning if more than one implementation played, and otherwise None."""
        if len(self.slots) < 2:
            return None
        each = ", ".join(f"{name!r} in {counted(n, 'slot')}" for name, n in self.slots.items())
        return f"{seat} was played by more than one implementation, so its figures mix them: {each}"
