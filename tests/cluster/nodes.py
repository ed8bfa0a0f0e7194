"""Three Kubernetes nodes, each a Docker container. They publish no port.

Kubernetes comes from build/cluster, and containerd, runc and iptables from the host's /usr.
"""

import io
import json
import os
import secrets
import subprocess
import tarfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from skyband_services.oracle.certificates import Authority, new_authority
from tests.support.compose import docker
from tests.support.manual import ROOT

TOOLS = ROOT / "build/cluster"
NODES = ["node-1", "node-2", "node-3"]
CONTROL = NODES[0]
PATIENCE_S = 900
LIFETIME_S = 7200  # after which the nodes remove themselves, should the tests be killed


def eventually(condition, what):
    give_up = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < give_up, f"gave up waiting for {what}"
        time.sleep(1)
    return found


class Cluster:
    def __init__(self, name, folder):
        self.name, self.folder = name, folder
        self.variables = {k: v for k, v in os.environ.items() if "proxy" not in k.lower()} | {
            "PATH": f"{TOOLS / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "KUBECONFIG": str(folder / "kubeconfig"),
            "KUBECACHEDIR": str(folder / "cache"),
        }

    def container(self, node):
        return f"{self.name}-{node}"

    def address(self, node):
        only = "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}"
        return docker("inspect", f"--format={only}", self.container(node))

    def attempt(self, *words, **options):
        options = {"capture_output": True, "text": True, "env": self.variables} | options
        return subprocess.run(list(map(str, words)), **options)

    def run(self, *words, **options):
        done = self.attempt(*words, **options)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    def kubectl(self, *words, **options):
        return self.run("kubectl", *words, **options)

    def get(self, *words):
        return json.loads(self.kubectl("get", *words, "--output=json"))

    def load(self, images, nodes=NODES):
        """Every pod begins with a program that sleeps, so an image of one is loaded too."""
        pause = 'FROM skyband\nENTRYPOINT ["sleep", "infinity"]'
        docker("build", "--quiet", "--tag=skyband-pause", "-", input=pause)
        archive = self.folder / "images.tar"
        docker("save", f"--output={archive}", "skyband-pause", *images)
        for node in nodes:
            words = ["ctr", "--namespace=k8s.io", "images", "import", "/cluster/images.tar"]
            docker("exec", self.container(node), *words)
        archive.unlink()

    def add_volume(self, name):
        """A disk on the first node, as a cluster's storage class would provide one."""
        path = f"/var/lib/volumes/{name}"
        docker("exec", self.container(CONTROL), "mkdir", "--parents", path)
        here = {"key": "kubernetes.io/hostname", "operator": "In", "values": [CONTROL]}
        spec = {
            "capacity": {"storage": "100Gi"},
            "accessModes": ["ReadWriteOnce"],
            "local": {"path": path},
            "nodeAffinity": {"required": {"nodeSelectorTerms": [{"matchExpressions": [here]}]}},
        }
        volume = {"apiVersion": "v1", "kind": "PersistentVolume", "metadata": {"name": name}}
        self.kubectl("create", "--filename=-", input=json.dumps(volume | {"spec": spec}))

    def ready_nodes(self):
        listed = self.attempt("kubectl", "get", "nodes", "--no-headers").stdout.splitlines()
        return [line.split()[0] for line in listed if line.split()[1].startswith("Ready")]


@contextmanager
def three_nodes(folder):
    cluster = Cluster(f"skyband-cluster-{secrets.token_hex(4)}", folder)
    _make_image()
    with ExitStack() as at_the_end:
        docker("network", "create", cluster.name)
        at_the_end.callback(docker, "network", "rm", cluster.name)
        for node in NODES:
            remove = ["docker", "rm", "--force", "--volumes", cluster.container(node)]
            at_the_end.callback(eventually, lambda words=remove: _removed(words), f"{node} to go")
            _start_container(cluster, node)
        addresses = [cluster.address(node) for node in NODES]
        _write_credentials(folder, addresses[0])
        for number, node in enumerate(NODES, 1):
            words = ["bash", "-c", '/node.sh "$@" >/var/log/node.log 2>&1', "-", number, *addresses]
            docker("exec", "--detach", cluster.container(node), *words)
        try:
            eventually(lambda: cluster.ready_nodes() == NODES, "the nodes")
        except AssertionError:
            print(docker("exec", cluster.container(CONTROL), "sh", "-c", "tail /var/log/*.log"))
            raise
        yield cluster


def _removed(words):
    """A node that was killed may be removing itself just now."""
    return "in progress" not in subprocess.run(words, capture_output=True, text=True).stderr


def _start_container(cluster, node):
    shared = {
        "/usr": "/usr",
        "/etc/alternatives": "/etc/alternatives",
        TOOLS.resolve(): "/tools",
        cluster.folder: "/cluster",
        Path(__file__).with_name("node.sh"): "/node.sh",
    }
    docker(
        *("run", "--detach", "--rm", f"--name={cluster.container(node)}"),
        *(f"--hostname={node}", f"--network={cluster.name}", "--cgroupns=private"),
        *(f"--cap-add={each}" for each in ("SYS_ADMIN", "NET_ADMIN", "SYS_PTRACE")),
        "--security-opt=seccomp=unconfined",
        *("--volume=/run", "--volume=/var/lib"),
        *(f"--volume={outside}:{inside}:ro" for outside, inside in shared.items()),
        *("--env=PATH=/tools/bin:/usr/sbin:/usr/bin", "--env=KUBECONFIG=/cluster/kubeconfig"),
        *("skyband-node", "bash", "-c", f"sleep {LIFETIME_S} & wait $!"),  # bash reaps orphans
    )


def _make_image():
    """A node is only a frame for the host's /usr."""
    frame = io.BytesIO()
    links = {name: f"usr/{name}" for name in ("bin", "sbin", "lib", "lib64")} | {"var/run": "/run"}
    with tarfile.open(fileobj=frame, mode="w") as archive:
        for name in ("tmp", "var/log", *links):
            entry = tarfile.TarInfo(name)
            entry.type = tarfile.SYMTYPE if name in links else tarfile.DIRTYPE
            entry.linkname, entry.mode = links.get(name, ""), 0o755
            archive.addfile(entry)
    if not docker("images", "--quiet", "skyband-node"):
        words = ["docker", "import", "-", "skyband-node"]
        subprocess.run(words, input=frame.getvalue(), capture_output=True, check=True)


def _write_credentials(folder, control):
    """A token for the API server and a certificate for the kubelets, good for this run alone."""
    token, tls = secrets.token_hex(32), Authority(new_authority()).issue("API server", server=False)
    server = {"server": f"https://{control}:6443", "insecure-skip-tls-verify": True}
    kubeconfig = {
        "current-context": "test",
        "contexts": [{"name": "test", "context": {"cluster": "test", "user": "test"}}],
        "clusters": [{"name": "test", "cluster": server}],
        "users": [{"name": "test", "user": {"token": token}}],
    }
    files = {
        "kubeconfig": json.dumps({"apiVersion": "v1", "kind": "Config", **kubeconfig}).encode(),
        "tokens.csv": f"{token},test,test,system:masters\n".encode(),
        "ca.pem": tls.ca,
        "cert.pem": tls.certificate,
        "key.pem": tls.private_key,
    }
    for name, content in files.items():
        (folder / name).touch(0o600)
        (folder / name).write_bytes(content)
