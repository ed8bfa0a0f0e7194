"""A lawful operator, written from docs/protocol.md. It shares only the stubs with Skyband.

It plays no Algorithm 1: every station is at full power. `faulty.py` breaks one method at a time.
"""

import os
import time
from pathlib import Path
from queue import SimpleQueue

import grpc
import numpy as np

from skyband.v1.auction_pb2 import Bids, Decline, Hello, JoinRequest, PlanSubmitted
from skyband.v1.auction_pb2_grpc import AuctionServiceStub
from skyband.v1.oracle_pb2 import GetChannelRequest, SubmitPlanRequest
from skyband.v1.oracle_pb2_grpc import OracleServiceStub
from skyband.v1.plan_pb2 import Links, Plan


class Plain:
    largest_message_bytes = 128 * 2**20
    scheme = "Bearer "

    def __init__(self):
        token = Path(os.environ["SKYBAND_TOKEN_FILE"]).read_text().strip()
        self.metadata = [("authorization", self.scheme + token)]
        options = [
            ("grpc.max_receive_message_length", self.largest_message_bytes),
            ("grpc.max_reconnect_backoff_ms", 300),
            ("grpc.enable_http_proxy", 0),
        ]
        oracle = grpc.insecure_channel(os.environ["SKYBAND_ORACLE"], options)
        hap_ac = grpc.insecure_channel(os.environ["SKYBAND_HAP_AC"], options)
        self.oracle, self.hap_ac = OracleServiceStub(oracle), AuctionServiceStub(hap_ac)
        self.slot, self.trouble = None, "no slot is open"

    def run(self):
        while True:
            self.attend()
            time.sleep(0.1)

    def attend(self):
        outbox = SimpleQueue()
        outbox.put(JoinRequest(hello=Hello(implementation=type(self).__name__)))
        try:
            for message in self.hap_ac.Join(iter(outbox.get, None), metadata=self.metadata):
                if answer := self.answer(message):
                    outbox.put(JoinRequest(sequence=message.sequence, **answer))
        except grpc.RpcError:
            outbox.put(None)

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
            self.trouble = f"{error.code().name}: {error.details()}"
        return {"decline": Decline(reason=self.trouble)} if kind in ("prices", "award") else None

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
