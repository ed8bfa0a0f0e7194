"""The job before each install and upgrade: check the scenario, then make the missing Secrets.

It lays the Secrets out as folders, runs `skyband credentials` on them, and stores what changed.
"""

import json
import os
import ssl
import subprocess
import sys
from base64 import b64decode, b64encode
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError
from urllib.request import HTTPSHandler, ProxyHandler, Request, build_opener

from skyband import load_scenario
from skyband.errors import InputError
from skyband.scenario.overrides import parse_assignments
from skyband_services.addresses import join_address

ACCOUNT = Path("/var/run/secrets/kubernetes.io/serviceaccount")


def call(method, name="", body=None):
    """Call Kubernetes about a Secret. None if there is no such Secret to get."""
    server = join_address(*(os.environ[f"KUBERNETES_SERVICE_{part}"] for part in ("HOST", "PORT")))
    namespace, token = ((ACCOUNT / file).read_text().strip() for file in ("namespace", "token"))
    request = Request(
        f"https://{server}/api/v1/namespaces/{namespace}/secrets/{name}".rstrip("/"),
        body and json.dumps(body).encode(),
        {"Authorization": f"Bearer {token}", "Content-Type": "application/json"},
        method=method,
    )
    trusting = HTTPSHandler(context=ssl.create_default_context(cafile=ACCOUNT / "ca.crt"))
    try:
        with build_opener(ProxyHandler({}), trusting).open(request, timeout=60) as reply:
            return json.load(reply)
    except HTTPError as refusal:
        if (method, refusal.code) == ("GET", 404):
            return None
        sys.exit(f"error: Kubernetes refused: {refusal.read().decode()}")
    except OSError as error:
        sys.exit(f"error: cannot reach Kubernetes at {server}: {error}")


def check_scenario(source, assignments, seats):
    try:
        scenario = load_scenario(source, parse_assignments(assignments))
    except InputError as error:
        sys.exit(f"error: {error}")
    if missing := [name for name in scenario.operators if name not in seats]:
        sys.exit(
            f"error: the scenario has operators with no seat: {', '.join(missing)}. "
            "Add each to the chart's `operators`, with `external: true` if it plays from outside"
        )


def make_secrets(secrets, seats, hosts, labels, out):
    stored = {folder: call("GET", name) for folder, name in secrets.items()}
    for folder, secret in stored.items():
        for file, content in (secret or {}).get("data", {}).items():
            (out / folder).mkdir(parents=True, exist_ok=True)
            (out / folder / file).write_bytes(b64decode(content))
    words = [sys.executable, "-m", "skyband_services", "credentials", "--out=."]
    words += [f"--operators={','.join(seats)}", *(f"--host={host}" for host in hosts)]
    if subprocess.run(words, cwd=out, stdout=subprocess.DEVNULL).returncode:
        sys.exit(
            "Each of those folders is a Secret. To start anew, delete them all: "
            f"kubectl delete secret --ignore-not-found {' '.join(secrets.values())}"
        )
    # The authority comes first, so that a job which is cut short can be run again.
    for folder in sorted(secrets, key=lambda folder: folder != "authority"):
        name, secret = secrets[folder], stored[folder]
        data = {f.name: b64encode(f.read_bytes()).decode() for f in (out / folder).iterdir()}
        if secret is None:
            call("POST", body={"metadata": {"name": name, "labels": labels}, "data": data})
            print(f"made {name}")
        elif data != secret.get("data"):
            call("PUT", name, secret | {"data": data})
            print(f"renewed {name}")


def main(order):
    folders = (folder.partition("/") for folder in order["secrets"])
    seats = [name for _, _, name in folders if name]
    source, *assignments = order["scenario"]
    check_scenario(source, assignments, seats)
    with TemporaryDirectory() as out:
        make_secrets(order["secrets"], seats, order["hosts"], order["labels"], Path(out))


if __name__ == "__main__":
    main(json.loads(Path(sys.argv[1]).read_text()))
