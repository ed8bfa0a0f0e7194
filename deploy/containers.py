"""`make compose-up` and `make compose-down`, for Compose v1 or v2, with or without a registry.

It runs before anything is installed, so it uses the standard library alone. Compose's own
variables, such as COMPOSE_FILE, work as ever, and further words go to its `up` or `down`.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

HERE = Path(__file__).resolve().parent
PYTHON_IMAGE, OFFLINE_IMAGE = "python:3.11-slim", "skyband-offline-base"
PATIENCE_S = 300
TOKEN_FILE = "/run/skyband/api-token"


def fail(message):
    sys.exit(f"error: {message}")


def works(*words):
    return subprocess.run(words, capture_output=True).returncode == 0


def run(*words):
    """A command that fails has said why."""
    if code := subprocess.run(words).returncode:
        sys.exit(code)


def read(*words):
    done = subprocess.run(words, capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else fail(done.stderr.strip())


@cache
def compose():
    if not shutil.which("docker"):
        fail("Docker is not installed; `make up` starts the testbed without it")
    read("docker", "version")
    if works("docker", "compose", "version"):
        return ("docker", "compose")
    if not shutil.which("docker-compose"):
        fail("Docker Compose is not installed: install its plugin, or docker-compose 1.29")
    return ("docker-compose",)


def present(image):
    return works("docker", "image", "inspect", image)


def obtainable(image):
    """A host that has the stand-in was found to have no registry, and is not made to ask again."""
    if present(image) or present(OFFLINE_IMAGE):
        return present(image)
    return subprocess.run(["docker", "pull", image]).returncode == 0


def build():
    config = read(*compose(), "config")
    if f"BASE_IMAGE: {PYTHON_IMAGE}\n" in config and not obtainable(PYTHON_IMAGE):
        run(HERE / "offline-base.sh")
        os.environ["SKYBAND_BASE_IMAGE"] = OFFLINE_IMAGE
        # Where there is no registry, often only the host itself can reach a package index.
        os.environ.setdefault("SKYBAND_BUILD_NETWORK", "host")
    run(*compose(), "build")


def inspect():
    """Each container of the project, by its service."""
    everything = [] if compose() == ("docker-compose",) else ["--all"]
    ids = read(*compose(), "ps", "--quiet", *everything).split()
    found = json.loads(read("docker", "inspect", *ids))
    return {each["Config"]["Labels"]["com.docker.compose.service"]: each for each in found}


def variable(container, name):
    return dict(each.partition("=")[::2] for each in container["Config"]["Env"]).get(name)


def url_of(gateway):
    published = gateway["NetworkSettings"]["Ports"]["8000/tcp"][0]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(published["HostIp"], published["HostIp"])
    return f"http://{f'[{host}]' if ':' in host else host}:{published['HostPort']}"


def unready(containers):
    """The services that are still starting. An operator of another image may have no check."""
    health = {name: each["State"].get("Health") for name, each in containers.items()}
    if late := [name for name, check in health.items() if check and check["Status"] != "healthy"]:
        return late
    token = read("docker", "exec", containers["gateway"]["Id"], "cat", TOKEN_FILE)
    request = Request(f"{url_of(containers['gateway'])}/readyz")
    request.add_header("Authorization", f"Bearer {token}")
    try:
        build_opener(ProxyHandler({})).open(request, timeout=30).close()
    except HTTPError as refusal:
        names = {variable(each, "SKYBAND_OPERATOR") or name for name, each in containers.items()}
        return [name for name in json.load(refusal).get("missing", names) if name in names]
    except OSError:
        return ["gateway"]
    return []


def wait():
    give_up_at = time.monotonic() + PATIENCE_S
    containers = inspect()
    ids = [each["Id"] for each in containers.values()]
    restarts = {name: each["RestartCount"] for name, each in containers.items()}
    while late := unready(containers):
        for name, each in containers.items():
            if each["State"]["Restarting"] or each["RestartCount"] > restarts[name] + 1:
                subprocess.run(["docker", "logs", "--tail=10", each["Id"]])
                subprocess.run([*compose(), "stop"], capture_output=True)
                fail(f"{name} does not start, so all were stopped. Its last lines are above")
        if time.monotonic() > give_up_at:
            fail(f"not ready: {', '.join(late)}. See `{' '.join(compose())} logs`")
        time.sleep(0.5)
        containers = dict(zip(containers, json.loads(read("docker", "inspect", *ids)), strict=True))
    return containers["gateway"]


def up(*words):
    build()
    run(*compose(), "up", "--detach", "--no-build", "--remove-orphans", *words)
    gateway = wait()
    url, token = url_of(gateway), ""
    if not variable(gateway, "SKYBAND_PUBLISHED_ON").startswith(("127.", "::1", "[::1]")):
        show = f"docker exec {gateway['Name'][1:]} cat {TOKEN_FILE}"
        token = f'-H "Authorization: Bearer $({show})" '
    print(f"\nSkyband is up at {url}\n\n  curl {token}{url}/v1/allocations\n")
    print("The dashboard is at / and the API's reference at /docs. `make compose-down` stops it.")


def down(*words):
    run(*compose(), "down", "--remove-orphans", *words)


if __name__ == "__main__":
    try:
        {"up": up, "down": down}[sys.argv[1]](*sys.argv[2:])
    except KeyboardInterrupt:
        sys.exit(130)
