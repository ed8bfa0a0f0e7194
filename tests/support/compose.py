"""Real containers, started as a user starts them, in a Compose project of their own."""

import json
import os
import secrets
import shutil
import socket
import subprocess
from contextlib import closing, contextmanager
from functools import cache

from tests.support.manual import ROOT
from tests.support.testbed import Api

COMPOSE_FILE = ROOT / "docker-compose.yml"
BUILD_VARIABLES = ("BASE_IMAGE", "RUST_IMAGE", "BUILD_NETWORK", "PIP_INDEX")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def docker(*words, **options):
    done = subprocess.run(["docker", *map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@cache
def _compose():
    plugin = subprocess.run(["docker", "compose", "version"], capture_output=True).returncode == 0
    return ["docker", "compose"] if plugin else [shutil.which("docker-compose")]


class Project(Api):
    def __init__(self, file, overlays, variables):
        self.overlays = overlays
        self.name, port = f"skyband-test-{secrets.token_hex(4)}", free_port()
        about_builds = [f"SKYBAND_{each}" for each in BUILD_VARIABLES]
        self.variables = {
            **{k: v for k, v in os.environ.items() if k[:8] != "SKYBAND_" or k in about_builds},
            "COMPOSE_PROJECT_NAME": self.name,
            "COMPOSE_FILE": str(file),
            "COMPOSE_HTTP_TIMEOUT": "300",
            "SKYBAND_PORT": str(port),
            "SKYBAND_JOIN_WAIT_S": "300",
            **{key: str(value) for key, value in variables.items()},
        }
        super().__init__(f"http://127.0.0.1:{port}")

    def make(self, target, args="", check=True):
        words = ["make", "--silent", target, f"WITH={self.overlays}", f"ARGS={args}"]
        return self._run(words, check)

    def compose(self, *words, check=True):
        """Compose itself, without the overlays."""
        return self._run([*_compose(), *words], check).stdout

    def container(self, service):
        labels = {"project": self.name, "service": service}
        filters = [f"--filter=label=com.docker.compose.{k}={v}" for k, v in labels.items()]
        return docker("ps", "--all", "--quiet", *filters)

    def inspect(self, service):
        return json.loads(docker("inspect", self.container(service)))[0]

    def inside(self, service, *words):
        return docker("exec", self.container(service), *words)

    def _run(self, words, check):
        done = subprocess.run(words, cwd=ROOT, env=self.variables, capture_output=True, text=True)
        assert done.returncode == 0 or not check, done.stdout[-3000:] + done.stderr[-3000:]
        return done


@contextmanager
def project(overlays="", file=COMPOSE_FILE, **variables):
    """A project that is not up yet. All but its images is removed at the end."""
    made = Project(file, overlays, variables)
    try:
        with closing(made.http):
            yield made
    finally:
        if "PYTEST_CURRENT_TEST" in os.environ:  # which shows them only after a failure
            print(made.compose("logs", "--no-color", "--tail=30", check=False))
        made.make("compose-down", "--volumes")
