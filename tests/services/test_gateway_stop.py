"""Requests that are open when the gateway is told to stop."""

import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.support.testbed import PATIENCE_S, frozen, up

pytestmark = pytest.mark.slow

SOLO = {"slots": 1, "deadline_s": 60, "operators": {"alpha": {"drones": 3}}}


def test_a_request_that_waits_gets_503_and_a_stream_gets_its_end(tmp_path):
    with up(tmp_path, SOLO) as testbed:
        testbed.run_when(1, lambda run: run["state"] == "finished")
        children, address = testbed.children(), urlsplit(testbed.url).netloc
        waiting, stream = (HTTPConnection(address, timeout=PATIENCE_S) for _ in range(2))
        with closing(waiting), closing(stream), frozen(children["oracle"]):
            waiting.request("GET", "/v1/runs/1")
            # The gateway takes requests in turn, so by this reply it has the first one too.
            stream.request("GET", "/v1/events")
            events = stream.getresponse()
            testbed.get("/healthz")
            children["gateway"].terminate()

            reply = waiting.getresponse()
            assert reply.status == 503
            assert json.load(reply) == {"detail": "the gateway is stopping", "problems": []}
            assert events.read().startswith(b"retry:")  # it raises if the stream was cut
        assert "Traceback" not in testbed.output
