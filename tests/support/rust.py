"""The Rust operator: built once, and started with the variables that a testbed prints."""

import json
import os
import subprocess
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from tests.support.manual import ROOT
from tests.support.testbed import wait_for

CRATE = ROOT / "services/operator-rust"
IMPLEMENTATION = "skyband-rust"


@cache
def rust_binary():
    """The path of what a plain `cargo build` makes."""
    command = ["cargo", "build", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=CRATE, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    messages = map(json.loads, built.stdout.splitlines())
    return Path(next(filter(None, (message.get("executable") for message in messages))))


@contextmanager
def rust_operator(variables, log):
    """A running operator whose standard error goes to the file `log`."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("SKYBAND_")}
    environment = inherited | {key: str(value) for key, value in variables.items()}
    with log.open("w") as stderr:
        process = subprocess.Popen([rust_binary()], env=environment, stderr=stderr)
    try:
        yield process
    finally:
        process.kill()
        process.wait()
        print(log.read_text())


@contextmanager
def seated(testbed, folder):
    """An operator that holds the free seat. Its log is `rust.log` in the folder."""
    (health := folder / "health").unlink(missing_ok=True)
    variables = testbed.variables() | {"SKYBAND_HEALTH_FILE": health}
    with rust_operator(variables, folder / "rust.log") as process:
        wait_for(health.exists, "it to take its seat")
        yield process


def gamma(slot, implementation=IMPLEMENTATION):
    """Its part of a slot, which it must have played with a plan that the oracle accepted."""
    (operator,) = (each for each in slot["operators"] if each["name"] == "gamma")
    assert (operator["status"], operator["implementation"]) == ("ok", implementation)
    return operator
