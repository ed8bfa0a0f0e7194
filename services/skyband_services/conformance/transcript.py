"""What passed between the operator and the services in one slot, and how a failure shows it."""

from dataclasses import dataclass, field
from typing import Any, cast

from google.protobuf.message import Message

from skyband.v1.auction_pb2 import JoinRequest, JoinResponse
from skyband.v1.channel_pb2 import Channel
from skyband.v1.oracle_pb2 import Settings
from skyband_services.conformance.rules import BreachError, Rule

SENT, CAME_BACK, EVENT = "sent", "came back", "meanwhile"
_LAST_LINES = 6
_MOST_LINES = 24
_VALUES = 4


@dataclass(frozen=True)
class Failure:
    rule: Rule
    fault: str
    where: str
    lines: list[tuple[str, str]]


@dataclass
class Transcript:
    where: str = ""
    lines: list[tuple[str, Message | str]] = field(default_factory=list)
    refusal: BreachError | None = None  # of its last call to the oracle

    def note(self, way: str, what: Message | str) -> None:
        self.lines.append((way, what))

    def breach(self, reason: str) -> BreachError:
        """The rule behind the reason with which the operator was dropped from this slot."""
        answers = [what for _, what in self.lines if isinstance(what, JoinRequest)]
        match answers[-1].WhichOneof("kind") if answers else None:
            case "decline":
                return BreachError(Rule.PLAY, f"it declined the slot: {reason}")
            case "bids":
                return BreachError(Rule.BIDS, reason)
            case "plan_submitted":
                return BreachError(Rule.PLAN, reason)
        return BreachError(Rule.JOIN, reason)

    def failure(self, breach: BreachError) -> Failure:
        """A refusal that was never put right is the cause of whatever the operator did next."""
        breach = self.refusal or breach
        return Failure(breach.rule, breach.fault, self.where, self._excerpt())

    def _excerpt(self) -> list[tuple[str, str]]:
        shown: list[tuple[str, str]] = []
        passed = 0
        for index, (way, what) in enumerate(self.lines):
            if index >= len(self.lines) - _LAST_LINES or not _is_bidding(what):
                shown += [("", f"({passed} more of Prices and Bids)")] * (passed > 0)
                shown.append((way, what if isinstance(what, str) else describe(what)))
                passed = 0
            else:
                passed += 1
        if len(shown) > _MOST_LINES:
            shown[_MOST_LINES // 2 : -_MOST_LINES // 2] = [("", "(more)")]
        return shown


def _is_bidding(what: Message | str) -> bool:
    on_stream = isinstance(what, JoinRequest | JoinResponse)
    return on_stream and cast(Message, what).WhichOneof("kind") in ("prices", "bids")


def describe(message: Message) -> str:
    """One line, with the names of the .proto files."""
    if not isinstance(message, JoinRequest | JoinResponse):
        return f"{message.DESCRIPTOR.name} {_value(message)}"
    if (kind := message.WhichOneof("kind")) is None:
        return f"{message.DESCRIPTOR.name} of no known kind, sequence {message.sequence}"
    return f"{describe(getattr(message, kind))}, sequence {message.sequence}"


def _value(value: Any) -> str:
    if isinstance(value, Channel):
        sizes = len(value.stations.ids), len(value.drones.ids), value.ByteSize()
        return "({:,} stations, {:,} drones, {:,} bytes)".format(*sizes)
    if isinstance(value, Settings):
        return f"({value.strategy}, base price {value.base_price_ticks} ticks)"
    if isinstance(value, Message):
        fields = value.DESCRIPTOR.fields
        names = (each.name for each in fields if not each.has_presence or value.HasField(each.name))
        return "{" + ", ".join(f"{name}: {_value(getattr(value, name))}" for name in names) + "}"
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, str | int):
        return repr(value)
    rest = [f"... {len(value):,} in all"] * (len(value) > _VALUES)
    return f"[{', '.join([*map(_value, value[:_VALUES]), *rest])}]"
