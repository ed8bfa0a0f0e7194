"""What the Helm chart renders. `make test-cluster` runs it on a cluster."""

import json
import re
import subprocess
import sys
from itertools import product

import pytest
from ruamel.yaml import YAML

from tests.support.helm import CHART, helm

pytestmark = pytest.mark.helm

EVERYTHING = {
    "scenario": {"file": "operators: {zeta: {}, alpha: {}}\n", "set": ["seed=7"]},
    "operators": {"beta": {"external": True}, "gamma": {"image": "rust:1"}, "Télé 2": {}},
    "dask": {"enabled": True, "workers": 5},
    "external": {"hosts": ["lab.example"], "oracleNodePort": 30051},
}


def run(verb, values, *words):
    words = [helm(), verb, *words, CHART, "--values=-"]
    return subprocess.run(words, input=json.dumps(values), capture_output=True, text=True)


class Rendered:
    def __init__(self, values=None, release="skyband"):
        done = run("template", values or {}, release)
        assert done.returncode == 0, done.stderr
        self.objects = list(filter(None, YAML(typ="safe").load_all(done.stdout)))
        workloads = self.all("StatefulSet") | self.all("Deployment") | self.all("Job")
        self.pods = {name: each["spec"]["template"] for name, each in workloads.items()}

    def all(self, kind):
        """By name, less the release's."""
        found = [each for each in self.objects if each["kind"] == kind]
        return {each["metadata"]["name"].removeprefix("skyband-"): each for each in found}

    def container(self, pod):
        [container] = self.pods[pod]["spec"]["containers"]
        return container

    def variables(self, pod):
        return {each["name"]: each["value"] for each in self.container(pod)["env"]}

    def lets_through(self, source, target, port):
        """By Kubernetes' rules for network policies. None is a host outside the cluster."""
        return self._allows(source, "egress", "to", target, port) and self._allows(
            target, "ingress", "from", source, port
        )

    def _allows(self, pod, direction, side, peer, port):
        policies = [
            each["spec"]
            for each in self.all("NetworkPolicy").values()
            if direction.title() in each["spec"]["policyTypes"]
            and self.selects(each["spec"]["podSelector"]["matchLabels"], pod)
        ]
        return not policies or any(
            (not rule.get("ports") or port in [each["port"] for each in rule["ports"]])
            and (not rule.get(side) or any(self._is(each, peer) for each in rule[side]))
            for policy in policies
            for rule in policy.get(direction, [])
        )

    def _is(self, peer, pod):
        return "ipBlock" in peer or self.selects(peer["podSelector"]["matchLabels"], pod)

    def selects(self, labels, pod):
        return bool(pod) and labels.items() <= self.pods[pod]["metadata"]["labels"].items()


@pytest.fixture(scope="module")
def default():
    return Rendered()


@pytest.fixture(scope="module")
def everything():
    return Rendered(EVERYTHING)


@pytest.mark.parametrize("values", [{}, EVERYTHING], ids=["default", "everything"])
def test_it_passes_lint(values):
    done = run("lint", values, "--strict")
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_oracle_never_runs_twice_and_its_runs_outlive_the_release(default):
    [(name, oracle)] = default.all("StatefulSet").items()
    assert (name, oracle["spec"]["replicas"]) == ("oracle", 1)
    claim = default.all("PersistentVolumeClaim")["runs"]
    assert claim["spec"]["accessModes"] == ["ReadWriteOnce"]
    assert claim["metadata"]["annotations"] == {"helm.sh/resource-policy": "keep"}
    volume = {"name": "runs", "persistentVolumeClaim": {"claimName": "skyband-runs"}}
    assert [name for name, pod in default.pods.items() if volume in pod["spec"]["volumes"]] == [
        name
    ]
    mount = {"name": "runs", "mountPath": default.variables("oracle")["SKYBAND_DATA"]}
    assert mount in default.container("oracle")["volumeMounts"]
    for each in default.all("Deployment").values():
        assert (each["spec"]["replicas"], each["spec"]["strategy"]) == (1, {"type": "Recreate"})


def test_every_pod_is_probed_has_requests_is_not_root_and_leaves_a_lost_node(everything):
    for name, pod in everything.pods.items():
        spec, container = pod["spec"], everything.container(name)
        assert spec["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["allowPrivilegeEscalation"] is False
        assert container["securityContext"]["capabilities"] == {"drop": ["ALL"]}
        assert container["resources"]["requests"].keys() == {"cpu", "memory"}
        assert [each["tolerationSeconds"] for each in spec["tolerations"]] == [20, 20]
        assert spec["enableServiceLinks"] is False
        assert spec["automountServiceAccountToken"] == (name == "credentials")
        assert ("readinessProbe" in container) == (name != "credentials")
        assert ("livenessProbe" in container) == (name not in ("credentials", "operator-gamma"))


def test_each_pod_mounts_its_own_secret_and_none_the_authority(default):
    for name, pod in default.pods.items():
        mounted = [
            each["secret"]["secretName"] for each in pod["spec"]["volumes"] if "secret" in each
        ]
        assert mounted == ([] if name == "credentials" else [f"skyband-{name}"])
    [_, named] = default.all("Role")["credentials"]["rules"]
    holders = default.pods.keys() - {"credentials"} | {"authority"}
    assert set(named["resourceNames"]) == {f"skyband-{name}" for name in holders}


def test_nothing_is_random_so_an_upgrade_changes_only_what_the_values_do(default):
    assert Rendered().objects == default.objects
    assert not default.all("Secret")
    changed = Rendered({"scenario": {"file": "seed: 2"}, "operators": {"beta": {"image": "mine"}}})
    restarted = {name for name, pod in default.pods.items() if pod != changed.pods[name]}
    assert restarted == {"oracle", "operator-beta"}
    assert Rendered({"scenario": {"file": "seed: 3"}}).pods["oracle"] != changed.pods["oracle"]


def test_mutual_tls_is_on_unless_it_is_turned_off(default):
    plain = Rendered({"tls": {"enabled": False}})
    for name in default.pods.keys() - {"credentials"}:
        variable = "SKYBAND_TLS_DIR" if name.startswith("operator") else "SKYBAND_TLS"
        assert default.variables(name).keys() - plain.variables(name).keys() == {variable}


def test_the_policies_let_through_only_the_calls_that_the_services_make():
    rendered = Rendered({"dask": {"enabled": True}})
    operators = ["operator-alpha", "operator-beta", "operator-gamma"]
    ports = [8000, 8786, 40000, 50051, 50052]
    hosts = [None, *(rendered.pods.keys() - {"credentials"})]
    calls = {call for call in product(hosts, hosts, ports) if any(call[:2])}
    assert {call for call in calls if rendered.lets_through(*call)} == {
        *product([*operators, "gateway", "hap-ac"], ["oracle"], [50051]),
        *product([*operators, "gateway"], ["hap-ac"], [50052]),
        ("dask-worker", "dask-scheduler", 8786),
        *product(["dask-scheduler", "dask-worker"], ["dask-worker"], ports),
    }
    assert all(rendered.lets_through(pod, None, 53) for pod in hosts)
    assert not Rendered({"networkPolicy": {"enabled": False}}).all("NetworkPolicy")


def test_an_open_gateway_is_still_closed_to_operators():
    everyone = [{"ipBlock": {"cidr": "0.0.0.0/0"}}]
    rendered = Rendered({"gateway": {"service": {"type": "LoadBalancer"}, "allowFrom": everyone}})
    assert rendered.lets_through(None, "gateway", 8000)
    assert not rendered.lets_through("operator-alpha", "gateway", 8000)


def test_an_external_seat_gets_credentials_and_open_ports_but_no_pod(default, everything):
    assert "operator-beta" not in everything.pods
    order = json.loads(everything.all("ConfigMap")["credentials"]["data"]["order.json"])
    assert order["secrets"]["operators/beta"] == "skyband-operator-beta"
    assert order["hosts"] == ["lab.example"]
    services = {name: each["spec"] for name, each in everything.all("Service").items()}
    opened = {name: each["ports"] for name, each in services.items() if each["type"] != "ClusterIP"}
    assert opened == {
        "oracle-external": [{"port": 50051, "nodePort": 30051}],
        "hap-ac-external": [{"port": 50052}],
    }
    assert everything.lets_through(None, "oracle", 50051)
    assert everything.lets_through(None, "hap-ac", 50052)
    assert {each["spec"]["type"] for each in default.all("Service").values()} == {"ClusterIP"}


def test_each_service_and_workload_selects_its_own_pod(everything):
    def selected(labels):
        return [pod for pod in everything.pods if everything.selects(labels, pod)]

    for name, service in everything.all("Service").items():
        assert selected(service["spec"]["selector"]) == [name.removesuffix("-external")]
    for name, each in (everything.all("Deployment") | everything.all("StatefulSet")).items():
        assert selected(each["spec"]["selector"]["matchLabels"]) == [name]


def test_the_values_give_the_scenario_the_images_and_the_workers(default, everything):
    text = everything.all("ConfigMap")["scenario"]["data"]["scenario.yaml"]
    assert text == EVERYTHING["scenario"]["file"]
    words = everything.container("oracle")["args"]
    assert words[1:] == ["--scenario=/scenario/scenario.yaml", "--set=seed=7"]
    assert everything.container("operator-alpha")["image"] == "skyband"
    assert everything.container("operator-gamma")["image"] == "rust:1"
    assert "command" not in everything.container("operator-gamma")
    assert everything.all("Deployment")["dask-worker"]["spec"]["replicas"] == 5
    assert "dask-worker" not in default.pods
    assert "operator-gamma" not in Rendered({"operators": {"gamma": None}}).pods


def test_one_pods_settings_reach_no_other(default):
    own = {"resources": {"requests": {"cpu": "2"}}, "env": {"A": "1"}, "probes": "none"}
    rendered = Rendered({"operators": {"beta": own}})
    beta = rendered.container("operator-beta")
    assert beta["resources"] == {"requests": {"cpu": "2", "memory": "384Mi"}}
    assert rendered.variables("operator-beta") == default.variables("operator-beta") | {"A": "1"}
    assert not any(key.endswith("Probe") for key in beta)
    assert [name for name in default.pods if default.pods[name] != rendered.pods[name]] == [
        "operator-beta"
    ]


@pytest.mark.parametrize("release", ["lab", "7", "a.b", "x" * 53])
def test_any_release_and_operator_get_names_that_kubernetes_takes(release):
    operators = ["Télé 2", "Alpha", "x" * 40, "x" * 24, "no", "7"]
    seats = {name: {} for name in operators} | {"beta": {"external": True}}
    rendered = Rendered({"operators": seats, "dask": {"enabled": True}}, release)
    names = [(each["kind"], each["metadata"]["name"]) for each in rendered.objects]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch("[a-z][a-z0-9-]{0,61}[a-z0-9]", name) for _, name in names)
    played = [
        rendered.variables(pod)["SKYBAND_OPERATOR"] for pod in rendered.pods if "operator" in pod
    ]
    assert sorted(played) == sorted([*operators, "alpha", "gamma"])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"scenaro": {}}, "scenaro"),
        ({"scenario": {"set": ["seed"]}}, "set"),
        ({"operators": {"beta": {"imgae": "mine"}}}, "imgae"),
        ({"operators": {"a,b": {}}}, "a,b"),
        ({"oracle": {"replicas": 2}}, "replicas"),
        ({"dask": {"workers": -1}}, "workers"),
        ({"tls": {"enabled": False}, "operators": {"beta": {"external": True}}}, "in the clear"),
        ({"gateway": {"service": {"type": "NodePort"}}}, "gateway.allowFrom"),
    ],
)
def test_values_that_cannot_work_are_refused(values, cause):
    done = run("template", values)
    assert done.returncode != 0
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"operators": {"gamma": None}}, "operators with no seat: gamma"),
        ({"scenario": {"name": "hotspot"}}, "hotspots"),
        ({"scenario": {"set": ["slots=-1"]}}, "slots"),
    ],
)
def test_the_job_stops_a_bad_scenario_before_anything_changes(tmp_path, values, cause):
    for name, text in Rendered(values).all("ConfigMap")["credentials"]["data"].items():
        (tmp_path / name).write_text(text)
    words = [sys.executable, "prepare.py", "order.json"]
    done = subprocess.run(words, cwd=tmp_path, env={}, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("error: ")
    assert cause in done.stderr
