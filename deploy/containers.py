"""`make compose-up` and `make compose-down`, for Compose v1 or v2, with or without a registry.

Usage: containers.py build|up|down OVERLAYS [WORD...]

It runs before anything is installed, so it uses the standard library alone. Compose's own
variables, such as COMPOSE_FILE, work as ever, and the words go to its `up` or `down`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

HERE = Path(__file__).resolve().parent
# Each build argument that names an official image, and the stand-in that offline-base.sh makes.
BASES = [
    ("BASE_IMAGE", "python:3.11-slim", "python"),
    ("RUST_IMAGE", "rust:1-slim-bookworm", "rust"),
]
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


def add_overlays(names):
    known = {path.name.split(".")[1]: str(path) for path in sorted(HERE.glob("compose.*.yml"))}
    for name in names:
        if name not in known:
            fail(f"WITH: there is no overlay {name!r}; choose among {', '.join(known)}")
        files = os.environ.get("COMPOSE_FILE") or str(HERE.parent / "docker-compose.yml")
        os.environ["COMPOSE_FILE"] = os.pathsep.join([files, known[name]])


def present(image):
    return works("docker", "image", "inspect", image)


def pull(image):
    return subprocess.run(["docker", "pull", image]).returncode == 0


def offline():
    """A host that has a stand-in was found to have no registry, and is not made to ask again."""
    return any(present(f"skyband-offline-{kind}") for _, _, kind in BASES)


def build():
    config = read(*compose(), "config")
    # The Compose file never pulls, or it would ask for the image that it is about to build.
    for name, image in os.environ.items():
        used = re.fullmatch(r"SKYBAND_\w+_IMAGE", name) and f" image: {image}\n" in config
        if used and image != "skyband" and not present(image) and not pull(image):
            fail(f"{name}: the image {image} is not on this host, and cannot be pulled")
    for argument, image, kind in BASES:
        if f"{argument}: {image}\n" in config and not present(image):
            if not offline() and pull(image):
                continue
            run(HERE / "offline-base.sh", kind)
            os.environ[f"SKYBAND_{argument}"] = f"skyband-offline-{kind}"
            # Where there is no registry, often only the host itself can reach a package index.
            os.environ.setdefault("SKYBAND_BUILD_NETWORK", "host")
    run(*compose(), "build")


def inspect():
    """A container of each service. One that is stopped was not among those asked for."""
    everything = [] if compose() == ("docker-compose",) else ["--all"]  # v2 hides restarting ones
    ids = read(*compose(), "ps", "--quiet", *everything).split()
    found = json.loads(read("docker", "inspect", *ids))
    running = (each for each in found if each["State"]["Running"])
    return {each["Config"]["Labels"]["com.docker.compose.service"]: each for each in running}


def variable(container, name):
    return dict(each.partition("=")[::2] for each in container["Config"]["Env"]).get(name)


def address(container, port):
    published = container["NetworkSettings"]["Ports"][f"{port}/tcp"][0]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(published["HostIp"], published["HostIp"])
    return f"{f'[{host}]' if ':' in host else host}:{published['HostPort']}"


def unready(containers):
    """The services that are still starting. An operator of another image may have no check."""
    health = {name: each["State"].get("Health") for name, each in containers.items()}
    if late := [name for name, check in health.items() if check and check["Status"] != "healthy"]:
        return late
    if not {"oracle", "hap-ac", "gateway"} <= containers.keys():
        return []
    token = read("docker", "exec", containers["gateway"]["Id"], "cat", TOKEN_FILE)
    request = Request(f"http://{address(containers['gateway'], 8000)}/readyz")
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
    return containers


def up(*words):
    build()
    run(*compose(), "up", "--detach", "--no-build", "--remove-orphans", *words)
    containers = wait()
    if "gateway" in containers:
        introduce(containers["gateway"])
    if "dask-scheduler" in containers:
        scheduler = f"tcp://{address(containers['dask-scheduler'], 8786)}"
        print(f"\nDask is up. Give `skyband sweep` the flag --scheduler {scheduler}")
    print("\n`make compose-down` stops the containers.")


def introduce(gateway):
    url, token = f"http://{address(gateway, 8000)}", ""
    if not variable(gateway, "SKYBAND_PUBLISHED_ON").startswith(("127.", "::1", "[::1]")):
        show = f"docker exec {gateway['Name'][1:]} cat {TOKEN_FILE}"
        token = f'-H "Authorization: Bearer $({show})" '
    print(f"\nSkyband is up at {url}\n\n  curl {token}{url}/v1/allocations\n")
    print("The dashboard is at / and the API's reference at /docs.")


def down(*words):
    run(*compose(), "down", "--remove-orphans", *words)


if __name__ == "__main__":
    try:
        add_overlays(sys.argv[2].replace(",", " ").split())
        {"build": build, "up": up, "down": down}[sys.argv[1]](*sys.argv[3:])
    except KeyboardInterrupt:
        sys.exit(130)
