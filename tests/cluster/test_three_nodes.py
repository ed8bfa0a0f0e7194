"""One release of the chart on three nodes. The tests are steps of one story, in this order."""

import json
import os
import re
import subprocess
from base64 import b64decode
from contextlib import contextmanager

import pytest
from pandas.testing import assert_frame_equal

import skyband
from tests.cluster.nodes import CONTROL, NODES, PATIENCE_S, eventually, three_nodes
from tests.support.command import SKYBAND
from tests.support.compose import docker
from tests.support.helm import CHART, helm
from tests.support.testbed import Api

pytestmark = pytest.mark.timeout(3600)

GATEWAY_PORT, ORACLE_PORT, HAP_AC_PORT = 30800, 30051, 30052
WORKLOADS = ["oracle", "hap-ac", "gateway", "operator-alpha", "operator-beta", "operator-gamma"]
VALUES = {
    # Slow slots, with time for a busy host, leave processor time for three nodes.
    "scenario": {"name": "hotspots", "set": ["slots=100000", "slot_s=1", "deadline_s=10"]},
    "operators": {"gamma": {"image": "skyband-operator-rust"}},
    "imagePullPolicy": "Never",
    "gateway": {
        "service": {"type": "NodePort", "nodePort": GATEWAY_PORT},
        "allowFrom": [{"ipBlock": {"cidr": "0.0.0.0/0"}}],
    },
    "external": {"oracleNodePort": ORACLE_PORT, "hapAcNodePort": HAP_AC_PORT},
    "hapAc": {"joinWaitSeconds": PATIENCE_S},
    "pods": {"env": {k: v for k, v in os.environ.items() if k.startswith("OPENBLAS_")}},
}


class Release(Api):
    def __init__(self, cluster):
        super().__init__(f"http://{cluster.address(CONTROL)}:{GATEWAY_PORT}")
        self.cluster, self.seen = cluster, []

    def helm(self, verb, *changes):
        words = [helm(), verb, "skyband", CHART, "--values=-", "--wait", f"--timeout={PATIENCE_S}s"]
        words += [f"--set={change}" for change in changes]
        return self.cluster.attempt(*words, input=json.dumps(VALUES))

    def deploy(self, verb, *changes):
        done = self.helm(verb, *changes)
        assert done.returncode == 0, done.stderr + self.cluster.kubectl("get", "pods,events")

    def secrets(self):
        found = self.cluster.get("secrets", "--selector=app.kubernetes.io/name=skyband")["items"]
        return {
            each["metadata"]["name"].removeprefix("skyband-"): {
                file: b64decode(content) for file, content in each["data"].items()
            }
            for each in found
        }

    def pods(self):
        """Those that are not being removed, by workload."""
        pods = self.cluster.get("pods")["items"]
        live = [pod for pod in pods if "deletionTimestamp" not in pod["metadata"]]
        return {self._workload(pod["metadata"]["labels"]): pod for pod in live}

    def _workload(self, labels):
        return labels.get("skyband/seat") or labels["app.kubernetes.io/component"]

    def name(self, workload):
        return self.pods()[workload]["metadata"]["name"]

    def inside(self, workload, *words):
        return self.cluster.kubectl("exec", self.name(workload), "--", *words)

    def plays_on(self):
        """Wait until run 1 records a slot, from now on, in which every operator is ok."""

        def recorded():
            return (self.try_get("/v1/runs/1") or {}).get("slots_recorded")

        def whole():
            slot = (count := recorded()) and self.try_get(f"/v1/runs/1/slots/{count - 1}")
            new = slot and slot["slot"] > before
            return new and {each["status"] for each in slot["operators"]} == {"ok"} and slot

        before = eventually(recorded, "the run")
        self.seen.append(eventually(whole, "a slot that all play"))
        return {each["name"]: each["implementation"] for each in self.seen[-1]["operators"]}

    @contextmanager
    def beside(self, *words, **options):
        options |= {"env": self.cluster.variables}
        with subprocess.Popen(list(map(str, words)), text=True, **options) as process:
            try:
                yield process
            finally:
                process.kill()

    @contextmanager
    def forwarded(self, service, port):
        words = ["kubectl", "port-forward", f"service/skyband-{service}", f":{port}"]
        with self.beside(*words, stdout=subprocess.PIPE) as process:
            yield re.search(r"127.0.0.1:\d+", process.stdout.readline())[0]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with three_nodes(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.load(["skyband", "skyband-operator-rust"])
        cluster.add_volume("runs")
        yield cluster


@pytest.fixture(scope="module")
def release(cluster):
    strictest = "pod-security.kubernetes.io/enforce=restricted"
    cluster.kubectl("label", "--overwrite", "namespace/default", strictest)
    release = Release(cluster)
    release.http.timeout = 20  # a lost node never answers
    release.deploy("install")
    token = release.secrets()["gateway"]["api-token"].decode()
    release.http.headers["Authorization"] = f"Bearer {token}"
    yield release
    release.http.close()


def test_one_install_plays_hotspots_with_the_rust_operator(release):
    python, rust = "skyband-python", "skyband-rust"
    assert release.plays_on() == {"alpha": python, "beta": python, "gamma": rust}
    assert release.get("/v1/runs/1")["name"] == "hotspots"
    assert {pod["spec"]["nodeName"] for pod in release.pods().values()} == set(NODES)


def test_each_pod_has_only_its_own_credentials_and_users_need_the_token(release):
    secrets = release.secrets()
    assert secrets.keys() == {"authority", *WORKLOADS}
    for workload in ("oracle", "operator-alpha"):
        assert set(release.inside(workload, "ls", "/run/skyband").split()) == set(secrets[workload])
    assert secrets["operator-alpha"].keys() == {"token", "ca.pem", "cert.pem", "key.pem"}
    assert not release.cluster.get("jobs,roles,rolebindings")["items"]
    token = release.inside("gateway", "cat", "/run/skyband/api-token")
    with release.forwarded("gateway", 8000) as address, Api(f"http://{address}").http as http:
        assert http.get("/v1/runs/1").status_code == 401
        assert http.get("/v1/runs/1", auth=("anyone", token)).status_code == 200


def test_whether_this_cluster_enforces_the_network_policies(release, capsys):
    assert len(release.cluster.get("networkpolicies")["items"]) == 4
    connect = 'timeout 20 bash -c "</dev/tcp/$0/$1" 2>/dev/null; echo $?'

    def operator_reaches(service, port):
        words = ["bash", "-c", connect, f"skyband-{service}", port]
        return release.inside("operator-alpha", *words).strip() == "0"

    assert operator_reaches("oracle", 50051)
    verdict = "does NOT enforce" if operator_reaches("gateway", 8000) else "enforces"
    with capsys.disabled():
        print(f"\nThis cluster {verdict} the policy that keeps operators from the gateway.")


@pytest.mark.parametrize("workload", WORKLOADS)
def test_the_run_survives_the_loss_of_a_pod(release, workload):
    old = release.pods()[workload]["metadata"]
    release.cluster.kubectl("delete", "pod", old["name"], "--grace-period=1")
    release.plays_on()
    assert release.pods()[workload]["metadata"]["uid"] != old["uid"]


def test_the_run_survives_the_loss_of_an_operators_node(release):
    nodes = {name: pod["spec"]["nodeName"] for name, pod in release.pods().items()}
    operator, lost = next(
        (name, node) for name, node in nodes.items() if "operator" in name and node != CONTROL
    )
    docker("kill", release.cluster.container(lost))

    def moved():
        pods = release.pods()
        return operator in pods and all(
            pod["spec"].get("nodeName") != lost for pod in pods.values()
        )

    eventually(moved, f"the pods of {lost} to move")
    release.plays_on()
    release.cluster.kubectl("delete", "node", lost)
    eventually(lambda: len(release.cluster.get("pods")["items"]) == len(nodes), "its pods to go")


def test_an_upgrade_that_replaces_every_pod_keeps_the_run_and_the_credentials(release):
    secrets, pods = release.secrets(), release.pods()
    release.deploy("upgrade", "pods.env.SKYBAND_LOG_LEVEL=debug")
    release.plays_on()
    for name, pod in release.pods().items():
        assert pod["metadata"]["uid"] != pods[name]["metadata"]["uid"]
    assert release.secrets() == secrets


def test_an_upgrade_to_a_bad_scenario_says_why_and_changes_nothing(release):
    oracle = release.pods()["oracle"]["metadata"]["uid"]
    assert release.helm("upgrade", "operators.beta=null").returncode != 0
    assert "no seat: beta" in release.cluster.kubectl("logs", "job/skyband-credentials")
    assert release.pods()["oracle"]["metadata"]["uid"] == oracle
    release.plays_on()


def test_an_operator_outside_the_cluster_takes_an_external_seat(release, tmp_path):
    before, host = release.secrets(), release.cluster.address(CONTROL)
    release.deploy("upgrade", "operators.beta.external=true", f"external.hosts={{{host}}}")
    renewed = {name for name, files in release.secrets().items() if files != before[name]}
    assert renewed == {"oracle", "hap-ac"}
    assert "operator-beta" not in release.pods()
    for file, content in before["operator-beta"].items():
        (tmp_path / file).write_bytes(content)
    words = [f"--oracle={host}:{ORACLE_PORT}", f"--hap-ac={host}:{HAP_AC_PORT}"]
    words += ["--token-file=token", "--tls-dir=.", "--strategy=queue-aware"]
    with release.beside(*SKYBAND, "serve", "operator", *words, cwd=tmp_path):
        assert release.plays_on()["beta"] == "skyband-python (strategy queue-aware)"


def test_uninstalling_keeps_the_run_and_a_new_install_goes_on_with_it(release):
    secrets = release.secrets()
    release.cluster.run(helm(), "uninstall", "skyband", "--wait", f"--timeout={PATIENCE_S}s")
    eventually(lambda: not release.cluster.get("pods")["items"], "the pods to go")
    release.deploy("install")
    release.plays_on()
    assert release.secrets() == secrets


def test_no_slot_that_was_seen_is_lost_and_verify_passes(release, capsys):
    count = release.post("/v1/runs/1/stop")["slots_recorded"]
    assert [run["id"] for run in release.get("/v1/runs")["runs"]] == [1]
    for slot in release.seen:
        assert release.get(f"/v1/runs/1/slots/{slot['slot']}") == slot
    said = release.inside("oracle", "skyband", "verify")
    assert said == f"Run 1: every rate, award and payment in {count} slots is confirmed.\n"
    with capsys.disabled():
        print(f"\n{said}", end="")


def test_a_sweep_on_the_dask_workers_gives_what_a_local_one_does(release):
    release.cluster.load(["skyband-study"], [CONTROL])
    here = rf"dask.nodeSelector.kubernetes\.io/hostname={CONTROL}"
    release.deploy("upgrade", "dask.enabled=true", here)
    vary = {"operators.alpha.drones": [5, 10]}
    with release.forwarded("dask-scheduler", 8786) as address:
        remote = skyband.sweep("paper-1", vary, drops=3, scheduler=f"tcp://{address}")
    assert remote.failures.empty
    assert_frame_equal(remote.drops, skyband.sweep("paper-1", vary, drops=3, workers=1).drops)
