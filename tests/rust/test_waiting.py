"""What the Rust operator says while it cannot play, and that it plays once the fault is mended."""

import shutil
import socket
from contextlib import ExitStack
from pathlib import Path

import pytest

from skyband_services.oracle.certificates import Authority, new_authority
from tests.support.rust import gamma, rust_operator
from tests.support.testbed import frozen, wait_for

pytestmark = [pytest.mark.cargo, pytest.mark.timeout(1800)]

ONE_SLOT = {"slots": 1, "operators": {"gamma": {"drones": 1}}}
NOBODY = "nobody listens there"


def said(log, words):
    """The log's lines, once one holds these words."""
    wait_for(lambda: words in log.read_text(), repr(words))
    return log.read_text().splitlines()


@pytest.fixture
def vacant():
    """An address that no other process can take, and at which nobody listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def test_it_names_each_missing_file_once_and_plays_when_it_is_written(testbed, tmp_path):
    own, log = testbed.credentials("gamma"), tmp_path / "rust.log"
    for name in ("ca.pem", "key.pem"):
        shutil.copy(own / name, tmp_path)
    change = {"SKYBAND_TOKEN_FILE": tmp_path / "token", "SKYBAND_TLS_DIR": tmp_path}
    with rust_operator(testbed.variables() | change, log):
        for name, variable in [("token", "SKYBAND_TOKEN_FILE"), ("cert.pem", "SKYBAND_TLS_DIR")]:
            *_, line = said(log, f"waiting for the file {tmp_path / name}: ")
            assert f"{variable} is wrong" in line
            Path(shutil.copy(own / name, tmp_path / "draft")).rename(tmp_path / name)
        assert len(said(log, "joined as gamma")) == 3
        gamma(testbed.play(ONE_SLOT)[0])


def test_it_gives_the_cause_once_when_it_cannot_reach_the_hap_ac(testbed, vacant, tmp_path):
    own, stranger = testbed.credentials("gamma"), Authority(new_authority()).issue("gamma", False)
    shutil.copytree(own, other_key := tmp_path / "key")
    (other_key / "cert.pem").write_bytes(stranger.certificate)
    (other_key / "key.pem").write_bytes(stranger.private_key)
    tls = testbed.variables()
    plain = tls | {"SKYBAND_TLS_DIR": ""}
    with ExitStack() as stack:
        mute = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        silent = {"SKYBAND_HAP_AC": f"127.0.0.1:{mute.getsockname()[1]}"}
        cases = [
            (tls | {"SKYBAND_HAP_AC": vacant}, NOBODY),
            (plain, "it may want TLS"),
            (tls | {"SKYBAND_HAP_AC": testbed.http.base_url.netloc.decode()}, "it may not use TLS"),
            (tls | {"SKYBAND_TLS_DIR": other_key}, "another testbed's"),
            (plain | silent, "nothing answers there"),
            (tls | silent, "nothing answers there"),
        ]
        logs = [tmp_path / f"{n}.log" for n in range(len(cases))]
        for (variables, _), log in zip(cases, logs, strict=True):
            stack.enter_context(rust_operator(variables, log))
        for (_, cause), log in zip(cases, logs, strict=True):
            said(log, cause)
    # The first few have failed many more times while the last two timed out.
    for (variables, _), log in zip(cases, logs, strict=True):
        (line,) = log.read_text().splitlines()
        assert line.startswith(f"waiting for the HAP-AC at {variables['SKYBAND_HAP_AC']} (")


def test_it_plays_once_a_wrong_certificate_is_replaced(testbed, tmp_path):
    own = testbed.credentials("gamma")
    folder = shutil.copytree(own, tmp_path / "tls")
    (folder / "ca.pem").write_bytes(Authority(new_authority()).certificate)
    variables = testbed.variables() | {"SKYBAND_TLS_DIR": folder}
    with rust_operator(variables, log := tmp_path / "rust.log"):
        said(log, "another testbed's")
        shutil.copy(own / "ca.pem", folder)
        assert len(said(log, "joined as gamma")) == 2
        gamma(testbed.play(ONE_SLOT)[0])


def test_it_plays_once_a_silent_hap_ac_answers(testbed, tmp_path):
    with ExitStack() as stack:
        with frozen(testbed.children()["hap-ac"]):
            stack.enter_context(rust_operator(testbed.variables(), log := tmp_path / "rust.log"))
            said(log, "nothing answers there")
        said(log, "joined as gamma")
        wait_for(lambda: testbed.operators().get("gamma", {}).get("connected"), "its seat")
        gamma(testbed.play(ONE_SLOT)[0])


def test_it_names_an_oracle_that_it_cannot_reach_once_in_many_slots(testbed, vacant, tmp_path):
    variables = testbed.variables() | {"SKYBAND_ORACLE": vacant}
    with rust_operator(variables, log := tmp_path / "rust.log"):
        said(log, "joined as gamma")
        run_id = testbed.start(ONE_SLOT | {"slots": 10_000, "deadline_s": 0.5})
        said(log, NOBODY)
        wait_for(lambda: "joined" in log.read_text().partition(NOBODY)[2], "another lost slot")
        testbed.post(f"/v1/runs/{run_id}/stop")
    assert log.read_text().count(f"waiting for the oracle at {vacant} (") == 1
