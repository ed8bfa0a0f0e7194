"""A process that waits says what for and why, once, and goes on when the cause is mended."""

import shutil
import socket
from collections import Counter

import pytest

from skyband_services.oracle.issuer import Issuer
from skyband_services.rpc.diagnosis import diagnose
from tests.support.by_hand import SOLO
from tests.support.testbed import Api, in_process

pytestmark = pytest.mark.slow


def test_one_mistake_after_another_is_named_and_mended(hand):
    mine, foreign = hand.folder / "mine", hand.folder / "foreign"
    Issuer(hand.folder / "other", hand.folder / "other", {"alpha": foreign}, tls=True)
    oracle, hap_ac = f"the oracle at {hand.oracle}", f"the HAP-AC at {hand.hap_ac}"

    hand.start("operator", f"--token-file={mine / 'token'}", f"--tls-dir={mine}")
    hand.start("gateway", "--tls")
    hand.start("hap-ac")
    hand.says("operator", f"waiting for the file {mine / 'token'}", "its folder does not exist")
    for role in ("gateway", "hap-ac"):
        hand.says(
            role, f"waiting for the file {hand.issued / role / 'token'}", "oracle has started"
        )

    mine.mkdir()
    shutil.copy(foreign / "token", mine)
    hand.start("oracle", "--tls")
    hand.says("operator", f"waiting for the file {mine / 'ca.pem'}", "runs with --tls")
    hand.says("hap-ac", f"waiting for {oracle}", "it uses TLS, but this process does not")
    hand.says("gateway", f"waiting for {hap_ac}", "it does not use TLS, but this process does")
    hand.says("oracle", "waiting for the HAP-AC", "with --tls")

    hand.stop("hap-ac")
    shutil.copytree(foreign, mine, dirs_exist_ok=True)
    hand.says("operator", f"waiting for {oracle}", f"the authority in {mine / 'ca.pem'} does not")
    for role in ("operator", "gateway"):
        hand.says(role, f"waiting for {hap_ac}", "nobody listens there")

    hand.start("hap-ac", "--tls")
    hand.says("hap-ac", "waiting for operators", "not connected: alpha")
    hand.says("gateway", f"no longer waiting for {hap_ac}")
    hand.says("oracle", "no longer waiting for the HAP-AC")

    right = hand.credentials("alpha")
    assert "no certificate and its key" in diagnose(hand.oracle, mixed(right, foreign, "key.pem"))
    assert "it refuses" in diagnose(hand.oracle, mixed(foreign, right, "ca.pem"))
    assert "holds no certificate" in diagnose(hand.oracle, mixed(right, foreign, "ca.pem", "token"))

    shutil.copytree(right, mine, dirs_exist_ok=True)
    api = Api(f"http://{hand.gateway}")
    api.run_when(1, lambda run: run["state"] == "finished")
    assert api.slots(1) == in_process(SOLO)
    for role in ("operator", "gateway", "hap-ac", "oracle"):
        hand.stop(role)
        # Each try would be a line, and there are several a second.
        assert max(Counter(hand.log(role)).values()) <= 6


def mixed(most, other, name, source=None):
    """A copy of the folder `most`, with one file from `other`."""
    folder = shutil.copytree(most, other.parent / f"mixed-{name}-{source}")
    shutil.copy(other / (source or name), folder / name)
    return folder


def test_swapped_addresses_and_a_token_of_another_testbed(hand, testbed):
    Issuer(hand.folder / "other", hand.issued, {}, tls=False)
    oracle, hap_ac = testbed.address("oracle"), testbed.address("hap-ac")
    hand.start("gateway", f"--oracle={hap_ac}", f"--hap-ac={oracle}")
    hand.start("hap-ac", f"--oracle={oracle}")
    hand.says("gateway", f"waiting for the oracle at {hap_ac}", "another service listens there")
    hand.says("hap-ac", "waiting for the oracle to accept", "not made by this testbed's oracle")


def test_what_else_may_be_at_an_address(testbed):
    assert "a web server" in diagnose(testbed.url.removeprefix("http://"), None)
    assert "name is not known" in diagnose("no..name:50051", None)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        assert "does not answer" in diagnose(f"127.0.0.1:{mute.getsockname()[1]}", None)
