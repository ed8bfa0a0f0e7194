"""What `make compose-up` says when it cannot start."""

import socket

import pytest

from tests.support.compose import project

pytestmark = [pytest.mark.docker, pytest.mark.timeout(1800)]


def refusal(testbed, *words):
    done = testbed.make("compose-up", *words, check=False)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


def test_an_unknown_overlay():
    with project() as testbed:
        testbed.overlays = "rust ssl"
        assert "no overlay 'ssl'; choose among dask, rust, tls" in refusal(testbed)
        testbed.overlays = ""


def test_an_image_that_cannot_be_had():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        image = f"127.0.0.1:{deaf.getsockname()[1]}/mine"
        with project(SKYBAND_GAMMA_IMAGE=image) as testbed:
            assert f"SKYBAND_GAMMA_IMAGE: the image {image} is not" in refusal(testbed)


def test_a_bad_scenario_stops_all_and_is_named():
    with project(SKYBAND_SET="auction.band_mhz=-1") as testbed:
        said = refusal(testbed, "oracle")
        assert "auction.band_mhz" in said
        assert "oracle does not start" in said
        assert not testbed.inspect("oracle")["State"]["Running"]
