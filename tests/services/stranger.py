"""An operator of a stranger's: it plays properly, except for what a test makes it do."""

import threading
from contextlib import contextmanager
from queue import SimpleQueue

import grpc

from skyband.plugins.loader import Loader
from skyband.v1.auction_pb2 import Hello, JoinRequest, JoinResponse
from skyband_services.operator.oracle_client import OracleClient
from skyband_services.operator.player import Player
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.transport import dial
from tests.support.testbed import wait_for

HANG_UP = object()


class Stranger:
    """`tamper(stranger, message, reply)` returns what to send in place of the proper reply."""

    def __init__(self, testbed, name, tamper, rejoin):
        self.identity = Identity.read(testbed.credentials(name) / "token", None)
        self.oracle = dial(testbed.address("oracle"), None)
        self.hap_ac = dial(testbed.address("hap-ac"), None)
        self.player = Player(OracleClient(self.oracle, self.identity), {}, (), Loader())
        self.tamper, self.rejoin = tamper, rejoin
        self.heard, self.errors = [], []
        self.opened = self.stream = None

    def attend(self):
        while True:
            outbox = SimpleQueue()
            outbox.put(JoinRequest(hello=Hello(implementation="stranger")))
            try:
                self._listen(outbox)
            except grpc.RpcError as error:
                self.errors.append(error)
            except ValueError:  # the test has closed the channel
                return
            finally:
                outbox.put(None)
            if not self.rejoin:
                return

    def _listen(self, outbox):
        join = self.hap_ac.stream_stream(
            "/skyband.v1.AuctionService/Join",
            lambda sent: sent if isinstance(sent, bytes) else sent.SerializeToString(),
            JoinResponse.FromString,
        )
        self.stream = join(iter(outbox.get, None), metadata=self.identity.metadata)
        for message in self.stream:
            self.heard.append(message)
            if message.HasField("slot_opened"):
                self.opened = message.slot_opened
            reply = self.player.answer(message)
            for sent in self.tamper(self, message, reply) if reply else ():
                if sent is HANG_UP:
                    self.stream.cancel()
                else:
                    outbox.put(sent)


@contextmanager
def stranger(testbed, name, tamper=lambda _, __, reply: [reply], rejoin=True):
    them = Stranger(testbed, name, tamper, rejoin)
    thread = threading.Thread(target=them.attend)
    thread.start()
    try:
        wait_for(lambda: them.heard, "a welcome")
        yield them
    finally:
        them.rejoin = False
        them.hap_ac.close()
        them.oracle.close()
        thread.join()
