"""Lawful messages that today's services never send, made from those that they do."""

import json
import random

from google.protobuf.message import Message

from skyband import limits
from skyband.market.auction import BidHistory
from skyband.v1.auction_pb2 import JoinRequest, JoinResponse
from skyband.v1.oracle_pb2 import GetChannelResponse
from skyband_services.conformance.rules import BreachError, Rule
from skyband_services.rpc.wire import bids_from_wire

# Field 1000 as the number 7, and field 1001 as the bytes "new".
_NEW_FIELDS = b"\xc0\x3e\x07\xca\x3e\x03new"
# Field 1002 as an empty message.
_NEW_KIND = b"\xd2\x3e\x00"


class Rewrite:
    """Changes nothing."""

    costs_slot = False  # the operator is dropped from the slot through no fault of its own
    ends_stream = False
    absence = Rule.JOIN  # what an operator breaks by not joining again

    def question(self, message: JoinResponse) -> list[JoinResponse]:
        """What the operator gets in place of a message from the HAP-AC, which comes last."""
        return [message]

    async def after(self, message: JoinResponse) -> None:
        """The operator has been sent this. A RefusalError ends its stream."""

    def answer(self, message: JoinRequest) -> None:
        """Make an answer fit the HAP-AC's own question."""

    async def call(self, request: Message) -> None:
        """A call is on its way to the oracle. A RefusalError answers it instead."""

    def reply(self, message: Message) -> None:
        """Change a reply from the oracle."""


class LaterVersion(Rewrite):
    """All that a later v1 may add."""

    def question(self, message: JoinResponse) -> list[JoinResponse]:
        if message.HasField("slot_opened"):
            message.slot_opened.mechanism = "a-later-mechanism"
        _add_fields(message)
        news = JoinResponse.FromString(_NEW_KIND)
        news.time_left_s = message.time_left_s
        return [news, message]

    def reply(self, message: Message) -> None:
        if isinstance(message, GetChannelResponse):
            settings = json.loads(message.settings.json) | {"a_later_key": {"of": ["any", 1]}}
            message.settings.json = json.dumps(settings)
        _add_fields(message)


def _add_fields(message: Message) -> None:
    for _, value in message.ListFields():
        if isinstance(value, Message):
            _add_fields(value)
    message.MergeFromString(_NEW_FIELDS)


class ManyPrices(Rewrite):
    """Fills each round to the limit, in no order, with both extremes and with repeats."""

    def __init__(self) -> None:
        self._chance = random.Random(0)
        self._history = BidHistory()
        self._true: list[int] = []
        self._shown: list[int] = []

    def question(self, message: JoinResponse) -> list[JoinResponse]:
        if message.HasField("slot_opened"):
            self._history = BidHistory()
        elif message.HasField("prices"):
            self._true = message.prices.prices_ticks[:]
            self._shown = [*self._true, 0, limits.PRICE_TICKS] * 2
            while len(self._shown) < limits.PRICES_PER_ROUND:
                self._shown.append(int(limits.PRICE_TICKS ** self._chance.random()))
            self._chance.shuffle(self._shown)
            message.prices.prices_ticks[:] = self._shown
        return [message]

    def answer(self, message: JoinRequest) -> None:
        if message.HasField("bids"):
            bids = bids_from_wire(message.bids)
            if broken := self._history.add(self._shown, bids):
                raise BreachError(Rule.BIDS, broken)
            hz_at = dict(zip(self._shown, bids.hz, strict=True))
            message.bids.hz[:] = [hz_at[price] for price in self._true]
