"""A lawful operator, written from docs/protocol.md. It shares only the stubs with Skyband.

It plays no Algorithm 1: every station is at full power. `faulty.py` breaks one method at a time.
"""

import os
import re
import signal
import sys
import time
from pathlib import Path
from queue import SimpleQueue
from typing import ClassVar

import grpc
import numpy as np

from skyband.v1.auction_pb2 import Bids, Decline, Hello, JoinRequest, PlanSubmitted
from skyband.v1.auction_pb2_grpc import AuctionServiceStub
from skyband.v1.oracle_pb2 import GetChannelRequest, SubmitPlanRequest
from skyband.v1.oracle_pb2_grpc import OracleServiceStub
from skyband.v1.plan_pb2 import Links, Plan


def read_when_written(path):
    while not path.exists():
        time.sleep(0.05)
    return path.read_bytes()


class Plain:
    options: ClassVar = {
        "grpc.max_receive_message_length": 128 * 2**20,
        "grpc.initial_reconnect_backoff_ms": 100,
        "grpc.max_reconnect_backoff_ms": 300,
        "grpc.keepalive_time_ms": 1000,
        "grpc.http2.ping_timeout_ms": 1500,
        "grpc.http2.max_pings_without_data": 0,
        "grpc.enable_http_proxy": 0,
    }
    exits: ClassVar = {
        "ALREADY_EXISTS": 3,
        "UNAUTHENTICATED": 2,
        "PERMISSION_DENIED": 2,
        "UNIMPLEMENTED": 2,
    }
    signals = (signal.SIGTERM, signal.SIGINT)
    scheme = "Bearer "
    hello_sequence = 0
    join_timeout_s = None

    def __init__(self):
        for number in self.signals:
            signal.signal(number, lambda *_: os._exit(0))
        oracle, hap_ac = self.address("SKYBAND_ORACLE"), self.address("SKYBAND_HAP_AC")
        token = self.token(Path(os.environ["SKYBAND_TOKEN_FILE"]))
        self.metadata = [("authorization", self.scheme + token)]
        self.oracle = OracleServiceStub(self.dial(oracle))
        self.hap_ac = AuctionServiceStub(self.dial(hap_ac))
        self.slot, self.trouble = None, "no slot is open"

    def address(self, variable):
        if not re.fullmatch(r".+:\d+", os.environ[variable]):
            sys.exit(2)
        return os.environ[variable]

    def token(self, file):
        return read_when_written(file).decode().strip()

    def tls_folder(self):
        return os.environ.get("SKYBAND_TLS_DIR") or None

    def dial(self, address):
        if (folder := self.tls_folder()) is None:
            return grpc.insecure_channel(address, self.options.items())
        files = (Path(folder, name).read_bytes() for name in ("ca.pem", "key.pem", "cert.pem"))
        options = self.options | {"grpc.ssl_target_name_override": "skyband"}
        return grpc.secure_channel(address, grpc.ssl_channel_credentials(*files), options.items())

    def run(self):
        while (status := self.attend()) not in self.exits:
            time.sleep(0.1)
        sys.exit(self.exits[status])

    def greeting(self):
        hello = Hello(implementation=type(self).__name__)
        return [JoinRequest(sequence=self.hello_sequence, hello=hello)]

    def attend(self):
        """The name of the status with which the stream ended."""
        outbox = SimpleQueue()
        for message in self.greeting():
            outbox.put(message)
        options = {"metadata": self.metadata, "timeout": self.join_timeout_s}
        try:
            for message in self.hap_ac.Join(iter(outbox.get, None), **options):
                if answer := self.answer(message):
                    outbox.put(JoinRequest(sequence=message.sequence, **answer))
        except grpc.RpcError as error:
            return error.code().name
        finally:
            outbox.put(None)
        return "OK"

    def answer(self, message):
        kind = message.WhichOneof("kind")
        self.deadline = time.monotonic() + message.time_left_s
        try:
            if kind == "slot_opened":
                self.trouble = None
                self.open(message.slot_opened)
            elif kind == "prices" and not self.trouble:
                hz = self.bids(message.prices.prices_ticks)
                return {"bids": Bids(hz=hz, largest_demand_hz=self.largest_demand())}
            elif kind == "award" and not self.trouble:
                self.submit(message.award.hz)
                return {"plan_submitted": PlanSubmitted()}
        except grpc.RpcError as error:
            self.trouble = self.reason(error)
        return {"decline": Decline(reason=self.trouble)} if kind in ("prices", "award") else None

    def reason(self, error):
        return f"{error.code().name}: {error.details()}"

    def call(self, method, request):
        while True:
            try:
                left_s = self.deadline - time.monotonic()
                return method(request, metadata=self.metadata, timeout=left_s)
            except grpc.RpcError as error:
                if error.code() != grpc.StatusCode.UNAVAILABLE:
                    raise
            time.sleep(0.05)

    def open(self, slot):
        self.slot = slot
        self.prepare(self.call(self.oracle.GetChannel, GetChannelRequest(ticket=slot.ticket)))

    def prepare(self, reply):
        channel = reply.channel
        stations, drones, noise = channel.stations, channel.drones, channel.noise_mw_per_mhz

        def received(gains, psd):
            return np.frombuffer(gains, "<f8").reshape(len(psd), len(drones.ids)) * np.c_[psd[:]]

        self.psd = stations.max_psd_mw_per_mhz[:]
        heard = received(channel.licensed_gains, self.psd)
        station, signal = heard.argmax(axis=0), heard.max(axis=0)
        hz = channel.licensed_hz // np.bincount(station)[station]
        self.licensed = Links(station=station, hz=hz)
        mbps = hz * np.log2(1 + signal / (noise + heard.sum(axis=0) - signal)) / 1e6

        heard = received(channel.unlicensed_gains, stations.unlicensed_psd_mw_per_mhz)
        self.best_uav, efficiency = heard.argmax(axis=0), np.log2(1 + heard.max(axis=0) / noise)
        self.price = np.minimum(np.floor(drones.value[:] * efficiency * 1e6), 1e12)
        lacking = np.maximum(drones.required_mbps[:] - mbps, 0) * 1e6
        demand = np.minimum(np.ceil(lacking / np.maximum(efficiency, 1e-99)), channel.unlicensed_hz)
        self.demand = np.where(self.price > reply.settings.base_price_ticks, demand, 0).astype(int)

    def bids(self, prices):
        return [self.demand[self.price > price].sum() for price in prices]

    def largest_demand(self):
        return self.demand.max(initial=0)

    def split(self, award_hz):
        queue = np.argsort(-self.price, kind="stable")
        queue = queue[self.demand[queue] > 0]
        hz = np.zeros_like(self.demand)
        for n in queue:
            hz[n] = min(self.demand[n], award_hz)
            award_hz -= hz[n]
        for place, n in enumerate(queue):
            hz[n] += award_hz // len(queue) + (place < award_hz % len(queue))
        return hz

    def unlicensed(self, hz):
        return Links(station=np.where(hz > 0, self.best_uav, -1), hz=hz)

    def submit(self, award_hz):
        unlicensed = self.unlicensed(self.split(award_hz))
        plan = Plan(psd_mw_per_mhz=self.psd, licensed=self.licensed, unlicensed=unlicensed)
        self.call(self.oracle.SubmitPlan, SubmitPlanRequest(ticket=self.slot.ticket, plan=plan))


if __name__ == "__main__":
    Plain().run()
