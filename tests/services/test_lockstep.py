"""The operator's stream, against a real server, by grpcio's private layer and by its public one."""

import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from skyband_services.rpc.lockstep import StreamError, converse
from skyband_services.rpc.transport import dial

METADATA = (("authorization", "Bearer secret"),)


def talk(requests, context):
    """Two messages for each request, of which only the second is a question."""
    yield dict(context.invocation_metadata())["authorization"].encode()
    for request in requests:
        if request == b"refuse":
            context.abort(grpc.StatusCode.ALREADY_EXISTS, "the seat is tåken")
        if request == b"end":
            yield b"last word"
            return
        yield b""
        yield request + b"?"


@pytest.fixture
def server():
    server = grpc.server(ThreadPoolExecutor(4))
    handlers = {"Talk": grpc.stream_stream_rpc_method_handler(talk)}
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("Test", handlers)])
    server.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    yield server
    server.stop(None)


class OnlyPublic:
    """A channel of a grpcio whose insides have changed."""

    def __init__(self, channel):
        self.stream_stream = channel.stream_stream


@pytest.fixture(params=["direct", "public"])
def channel(request, server):
    with dial(server.address, None) as channel:
        yield channel if request.param == "direct" else OnlyPublic(channel)


def answering(heard, *replies):
    left = iter(replies)

    def answer(message):
        heard.append(message)
        return next(left) if message.endswith(b"?") else None

    return answer


def test_every_message_is_heard_in_order_until_the_server_ends(channel):
    heard, large = [], bytes(3_000_000)
    converse(channel, "/Test/Talk", METADATA, b"a", answering(heard, b"", large, b"end"))
    assert heard == [b"Bearer secret", b"", b"a?", b"", b"?", b"", large + b"?", b"last word"]


def test_a_refusal_comes_with_its_code_and_its_reason(channel):
    with pytest.raises(StreamError) as caught:
        converse(channel, "/Test/Talk", METADATA, b"a", answering([], b"refuse"))
    assert caught.value.code() == grpc.StatusCode.ALREADY_EXISTS
    assert caught.value.details() == "the seat is tåken"


def test_a_method_that_the_server_lacks_is_unimplemented(channel):
    with pytest.raises(StreamError) as caught:
        converse(channel, "/Test/Sing", METADATA, b"a", answering([]))
    assert caught.value.code() == grpc.StatusCode.UNIMPLEMENTED


def test_a_server_that_stops_while_an_answer_is_worked_out_ends_the_stream(server, channel):
    def answer(_):
        server.stop(None).wait()
        return b"too late"

    with pytest.raises(StreamError):
        converse(channel, "/Test/Talk", METADATA, b"a", answer)


def test_an_error_in_an_answer_frees_the_call(channel):
    for _ in range(10):  # more than the server has threads, so a call left open would block
        with pytest.raises(ZeroDivisionError):
            converse(channel, "/Test/Talk", METADATA, b"a", lambda _: 1 / 0)


def test_the_pinned_grpcio_has_the_layer_that_needs_no_threads(server):
    before, during = set(threading.enumerate()), set()

    def answer(_):
        during.update(each for each in threading.enumerate() if "ThreadPool" not in each.name)

    with dial(server.address, None) as channel:
        converse(channel, "/Test/Talk", METADATA, b"end", answer)
    assert threading.current_thread() in during
    assert during <= before
