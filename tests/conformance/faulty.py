"""Operators with one likely bug each.

As a program it takes the file of the kit's report, and names. After each failure it plays the next.
"""

import asyncio
import json
import os
import signal
import socket
import ssl
import sys
import threading
from contextlib import suppress
from pathlib import Path

import grpc
import numpy as np

from skyband.v1.auction_pb2 import Decline, JoinRequest
from skyband.v1.plan_pb2 import Links
from tests.conformance.plain import Plain


def without(table, key):
    return {each: value for each, value in table.items() if each != key}


class OverPower(Plain):
    def submit(self, award_hz):
        self.psd[1] *= 2
        super().submit(award_hz)


class AlwaysBids(Plain):
    def bids(self, prices):
        return [max(hz, 1) for hz in super().bids(prices)]


class NeedsPrices(Plain):
    def open(self, slot):
        self.asked = False
        super().open(slot)

    def bids(self, prices):
        self.asked = True
        return super().bids(prices)

    def submit(self, award_hz):
        assert self.asked
        super().submit(award_hz)


class SortsPrices(Plain):
    def bids(self, prices):
        return super().bids(sorted(prices))


class FlatCurve(Plain):
    def answer(self, message):
        answer = super().answer(message)
        if answer and "bids" in answer:
            answer["bids"].curve.prices_ticks.append(10**6)
            answer["bids"].curve.hz.extend(self.bids([0]))
        return answer


class NeedsDrones(Plain):
    def largest_demand(self):
        return max(self.demand)


class DividesByRequests(Plain):
    def prepare(self, reply):
        self.slack = [1 / mbps for mbps in reply.channel.drones.required_mbps]
        super().prepare(reply)


class DividesByEfficiency(Plain):
    def prepare(self, reply):
        super().prepare(reply)
        if (link := reply.channel.link).model == "table":
            strongest_db = 10 * np.log10(2 ** (self.price.max() / 1e6) - 1)
            steps = zip(link.step_sinr_db, link.step_bps_per_hz, strict=True)
            self.hz_per_bit = 1 / max((bps for db, bps in steps if db <= strongest_db), default=0)


class NeverMinusOne(Plain):
    def unlicensed(self, hz):
        return Links(station=self.best_uav, hz=hz)


class NoBidsWithoutDemand(Plain):
    def bids(self, prices):
        return super().bids(prices) if self.demand.any() else []


class IgnoresTies(Plain):
    def split(self, award_hz):
        return np.clip(award_hz - np.array(self.bids(self.price)), 0, self.demand)


class NoPlanWithoutAward(Plain):
    def submit(self, award_hz):
        if award_hz:
            super().submit(award_hz)


class ForgetsAfterAward(Plain):
    def submit(self, award_hz):
        super().submit(award_hz)
        self.trouble = "the slot is over"


class UsualMessageLimit(Plain):
    options = without(Plain.options, "grpc.max_receive_message_length")


class PlansOncePerRun(Plain):
    def prepare(self, reply):
        if self.slot.slot == 0:
            super().prepare(reply)


class KnowsSlotsByNumber(Plain):
    planned = None

    def prepare(self, reply):
        if self.slot.slot != self.planned:
            super().prepare(reply)
        self.planned = self.slot.slot


class KeepsOldTicket(Plain):
    def open(self, slot):
        again = self.slot and (self.slot.run_id, self.slot.slot) == (slot.run_id, slot.slot)
        super().open(self.slot if again else slot)


class AnswersCancellation(Plain):
    def answer(self, message):
        if message.HasField("slot_cancelled"):
            return {"decline": Decline()}
        return super().answer(message)


class ExitsWithStream(Plain):
    def run(self):
        self.attend()


class CallsOnce(Plain):
    def call(self, method, request):
        return method(request, metadata=self.metadata, wait_for_ready=True)


class AnswersUnknownKinds(Plain):
    def answer(self, message):
        return super().answer(message) if message.WhichOneof("kind") else {"decline": Decline()}


class RefusesUnknownFields(Plain):
    def prepare(self, reply):
        size = reply.channel.ByteSize()
        reply.channel.DiscardUnknownFields()
        super().prepare(reply)
        if reply.channel.ByteSize() != size:
            self.trouble = "the channel has a strange field"


class RefusesUnknownSettings(Plain):
    def prepare(self, reply):
        super().prepare(reply)
        if "a_later_key" in json.loads(reply.settings.json):
            self.trouble = "the settings have a strange key"


class SilentAndJoinsOnce(Plain):
    def run(self):
        self.attend()
        signal.pause()

    def answer(self, message):
        return None


class BareToken(Plain):
    scheme = ""


class CountsFromOne(Plain):
    hello_sequence = 1


class JoinsForAnHour(Plain):
    join_timeout_s = 3600


class RetriesEveryError(Plain):
    def call(self, method, request):
        for _ in range(100):
            with suppress(grpc.RpcError):
                return super().call(method, request)
        return super().call(method, request)


class IgnoresRefusedPlan(Plain):
    def submit(self, award_hz):
        with suppress(grpc.RpcError):
            super().submit(award_hz)


class GivesNoReason(Plain):
    def reason(self, error):
        return "error"


class ExitsOnCleanEnd(Plain):
    exits = Plain.exits | {"OK": 0}


class AnswersOnNewStream(Plain):
    last = None

    def answer(self, message):
        answer = super().answer(message)
        self.last = answer and JoinRequest(sequence=message.sequence, **answer)
        return answer

    def greeting(self):
        return super().greeting() + [self.last] * bool(self.last)


class ExitsWhenLate(Plain):
    exits = Plain.exits | {"DEADLINE_EXCEEDED": 1}


class NoTimeout(CallsOnce):
    pass


class TakesSeatBack(Plain):
    exits = without(Plain.exits, "ALREADY_EXISTS")


class LeavesAsIfDone(Plain):
    exits = Plain.exits | {"ALREADY_EXISTS": 0}


class RetriesForeignToken(Plain):
    exits = without(Plain.exits, "UNAUTHENTICATED")


class CrashesWhenDenied(Plain):
    exits = Plain.exits | {"PERMISSION_DENIED": 1}


class RetriesWrongAddress(Plain):
    exits = without(Plain.exits, "UNIMPLEMENTED")


class CrashesOnBadPort(Plain):
    def address(self, variable):
        host, _, port = os.environ[variable].rpartition(":")
        return f"{host}:{int(port)}"


class NeedsTokenAtOnce(Plain):
    def token(self, file):
        return file.read_text().strip()


class NeedsServerAtOnce(Plain):
    exits = Plain.exits | {"UNAVAILABLE": 1}


class NoPings(Plain):
    options = without(Plain.options, "grpc.keepalive_time_ms")


class TrustsAnyone(Plain):
    """gRPC's Python cannot skip the check, so a tunnel that does speaks TLS for it."""

    def dial(self, address):
        context, folder = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), Path(self.tls_folder())
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        context.set_alpn_protocols(["h2"])
        context.load_cert_chain(folder / "cert.pem", folder / "key.pem")

        async def carry(source, sink):
            while data := await source.read(2**16):
                sink.write(data)
            sink.close()

        async def connect(reader, writer):
            replies, requests = await asyncio.open_connection(*address.split(":"), ssl=context)
            await asyncio.gather(carry(reader, requests), carry(replies, writer))

        async def serve():
            await (await asyncio.start_server(connect, sock=port)).serve_forever()

        port = socket.create_server(("127.0.0.1", 0))
        threading.Thread(target=asyncio.run, args=[serve()], daemon=True).start()
        return grpc.insecure_channel(f"127.0.0.1:{port.getsockname()[1]}", self.options.items())


class KeepsWhiteSpace(Plain):
    def token(self, file):
        super().token(file)
        return file.read_text()


class TlsIfSet(Plain):
    def tls_folder(self):
        return os.environ.get("SKYBAND_TLS_DIR")


class UsesProxy(Plain):
    options = without(Plain.options, "grpc.enable_http_proxy")


class BeatsOnce(Plain):
    def run(self):
        if file := os.environ.get("SKYBAND_HEALTH_FILE"):
            Path(file).touch()
        super().run()


class DiesOfSigterm(Plain):
    signals = (signal.SIGINT,)


class DiesOfSigint(Plain):
    signals = (signal.SIGTERM,)


if __name__ == "__main__":
    report, *names = sys.argv[1:]
    globals()[names[Path(report).read_text().count("FAIL ")]]().run()
