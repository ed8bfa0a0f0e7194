"""The oracle's stream gives what its two released calls give, under the same limits."""

import time
from contextlib import closing

import grpc
import pytest
from grpc import StatusCode

from skyband import limits
from skyband.v1.plan_pb2 import Plan
from skyband_services.operator.oracle_client import OracleClient
from skyband_services.rpc.lockstep import StreamError
from tests.services.stranger import stranger
from tests.support.testbed import PATIENCE_S, up

pytestmark = pytest.mark.slow

SMALL = {
    "slots": 1,
    "defaults": {"drones": 5},
    "operators": {"alpha": {}, "gamma": {}},
    "auction": {"mechanism": "fixed"},
}


@pytest.fixture(scope="module")
def testbed(tmp_path_factory):
    with up(tmp_path_factory.mktemp("exchange"), SMALL, "--without=gamma") as running:
        yield running


def in_an_open_slot(testbed, act):
    """Returns what `act(streaming client, plain client, ticket)` did before gamma bid."""
    done = []

    def tamper(them, message, reply):
        if message.HasField("prices") and not done:
            with closing(OracleClient(them.oracle, them.identity, stream=True)) as client:
                done.append(
                    act(client, OracleClient(them.oracle, them.identity), them.opened.ticket)
                )
        return [reply]

    with stranger(testbed, "gamma", tamper):
        [slot] = testbed.play(SMALL)
    return done[0], slot["operators"][1]


def outcome(call, *arguments):
    try:
        return call(*arguments, time.monotonic() + PATIENCE_S)
    except grpc.RpcError as error:
        return error.code(), error.details(), isinstance(error, StreamError)


def test_it_gives_the_same_channel_and_the_same_refusals(testbed):
    def act(streaming, plain, ticket):
        return [
            [
                outcome(client.get_channel, ticket + 1),
                outcome(client.get_channel, ticket),
                outcome(client.submit_plan, ticket, Plan()),
            ]
            for client in (streaming, plain)
        ]

    (streamed, called), gamma = in_an_open_slot(testbed, act)
    assert streamed[1] == called[1]
    assert len(streamed[1].channel.drones.ids) == 5
    for index, code in ((0, StatusCode.FAILED_PRECONDITION), (2, StatusCode.INVALID_ARGUMENT)):
        assert called[index][::2] == (code, False)
        assert streamed[index] == (code, called[index][1], True)
    assert gamma["status"] == "ok"


def test_its_requests_count_as_calls(testbed):
    def act(streaming, _, ticket):  # the stranger's own call is the first
        return [outcome(streaming.get_channel, ticket) for _ in range(limits.CHANNEL_CALLS)]

    (*allowed, refused), gamma = in_an_open_slot(testbed, act)
    assert all(each == allowed[0] and each.HasField("channel") for each in allowed)
    assert refused[::2] == (StatusCode.RESOURCE_EXHAUSTED, True)
    assert (gamma["status"], "called GetChannel over" in gamma["reason"]) == ("rejected", True)
