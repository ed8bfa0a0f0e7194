import os
import shutil
import subprocess

import pytest

collect_ignore = ["cluster"]  # unless it is named, as by `make test-cluster`


def _docker_works():
    if not shutil.which("docker"):
        return False
    return subprocess.run(["docker", "info"], capture_output=True, timeout=60).returncode == 0


NEEDS = {
    "docker": ("a Docker engine", _docker_works),
    "cargo": ("Cargo", lambda: shutil.which("cargo")),
    "helm": ("Helm or micromamba", lambda: shutil.which("helm") or shutil.which("micromamba")),
    "torch": ("micromamba", lambda: shutil.which("micromamba")),
    "browser": ("Chromium", lambda: shutil.which("chromium") or shutil.which("chromium-browser")),
}


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Skip a test whose tool is missing, except in CI, where that is a failure."""
    for marker, (tool, present) in NEEDS.items():
        if item.get_closest_marker(marker) and not present():
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"needs {tool}")
