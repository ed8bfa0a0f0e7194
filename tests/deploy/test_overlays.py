"""The Rust image, mutual TLS and Dask, each as `make compose-up WITH=...` starts it."""

import shutil
import subprocess

import grpc
import pytest
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub
from pandas.testing import assert_frame_equal

import skyband
from skyband_services.rpc.credentials import Tls
from skyband_services.rpc.transport import dial
from tests.support.command import SKYBAND
from tests.support.compose import ROOT, docker, free_port, project
from tests.support.testbed import in_process, wait_for

pytestmark = [pytest.mark.docker, pytest.mark.timeout(1800)]  # they build images

RUST_IMAGE = "skyband-operator-rust"
CONTENDED = {"slots": 3, "defaults": {"drones": 40, "required_mbps": 12}}


def assert_rust_plays_gamma(testbed):
    for slot, expected in zip(testbed.play(CONTENDED), in_process(CONTENDED), strict=True):
        assert [(each["implementation"], each["status"]) for each in slot["operators"]] == [
            ("skyband-python", "ok"),
            ("skyband-python", "ok"),
            ("skyband-rust", "ok"),
        ]
        assert slot["operators"][2]["awarded_hz"] > 0
        for total in ("licensed_mbps", "throughput_mbps"):
            assert slot["totals"][total] == pytest.approx(expected["totals"][total], rel=0.02)


@pytest.fixture(scope="module")
def with_rust():
    with project("rust", SKYBAND_SET="slots=1") as testbed:
        testbed.make("compose-up")
        yield testbed


def test_one_rust_and_two_python_operators_play(with_rust):
    assert_rust_plays_gamma(with_rust)


def test_the_rust_image_is_small_healthy_and_not_root(with_rust):
    gamma = with_rust.inspect("gamma")
    assert (gamma["Config"]["Image"], gamma["Config"]["User"]) == (RUST_IMAGE, "10001")
    assert gamma["State"]["Health"]["Status"] == "healthy"
    assert int(docker("image", "inspect", "--format={{.Size}}", RUST_IMAGE)) < 15e6


@pytest.mark.usefixtures("with_rust")  # for its image
def test_under_tls_an_image_named_by_a_variable_and_an_operator_outside_play(tmp_path):
    oracle, hap_ac = free_port(), free_port()
    with project(
        "tls",
        SKYBAND_SET="slots=1",
        SKYBAND_GAMMA_IMAGE=RUST_IMAGE,
        SKYBAND_GRPC_HOST="127.0.0.1",
        SKYBAND_ORACLE_PORT=oracle,
        SKYBAND_HAP_AC_PORT=hap_ac,
    ) as testbed:
        testbed.make("compose-up")
        testbed.compose("stop", "beta")
        wait_for(lambda: not testbed.operators()["beta"]["connected"])
        docker("cp", f"{testbed.container('beta')}:/run/skyband", tmp_path / "beta")
        words = [f"--oracle=127.0.0.1:{oracle}", f"--hap-ac=127.0.0.1:{hap_ac}"]
        words += ["--token-file=beta/token", "--tls-dir=beta"]
        with subprocess.Popen([*SKYBAND, "serve", "operator", *words], cwd=tmp_path) as outside:
            try:
                testbed.wait_until_ready()
                assert_rust_plays_gamma(testbed)
            finally:
                outside.kill()

        def check_health(port, tls):
            with dial(f"127.0.0.1:{port}", tls) as channel:
                return HealthStub(channel).Check(HealthCheckRequest(), timeout=60).status

        for port in (oracle, hap_ac):
            assert check_health(port, Tls.read(tmp_path / "beta")) == 1
            with pytest.raises(grpc.RpcError, match="UNAVAILABLE"):
                check_health(port, None)


def test_a_sweep_on_the_dask_containers_gives_the_table_of_one_process(tmp_path):
    own = shutil.copy(ROOT / "examples/own-algorithm/own.py", tmp_path)  # no worker has this file
    vary = {"defaults.strategy": ["algorithm1", f"{own}:two_stations"]}
    port = free_port()
    with project("dask", SKYBAND_DASK_PORT=port) as cluster:
        scheduler = f"tcp://127.0.0.1:{port}"
        said = cluster.make("compose-up", "--scale dask-worker=3 dask-worker").stdout
        assert f"--scheduler {scheduler}\n" in said
        assert len(cluster.container("dask-worker").split()) == 3
        assert not cluster.container("oracle")
        (published,) = cluster.inspect("dask-scheduler")["NetworkSettings"]["Ports"]["8786/tcp"]
        assert published["HostIp"] == "127.0.0.1"
        remote = skyband.sweep("paper-1", vary, drops=6, scheduler=scheduler)
    local = skyband.sweep("paper-1", vary, drops=6, workers=1)
    assert remote.failures.empty
    assert_frame_equal(remote.drops, local.drops)
