"""The crate's own checks. tests/test_own_operator.py runs the conformance kit on it."""

import re
import subprocess
import tomllib

import pytest

from tests.support.rust import CRATE


@pytest.mark.cargo
@pytest.mark.timeout(1800)  # it may have to build every dependency
@pytest.mark.parametrize("line", ["fmt --check", "clippy --all-targets -- -D warnings", "test"])
def test_cargo(line):
    done = subprocess.run(["cargo", *line.split()], cwd=CRATE, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_version_is_exact_since_no_lock_file_is_kept():
    manifest = tomllib.loads((CRATE / "Cargo.toml").read_text())
    for name, wanted in (manifest["dependencies"] | manifest["build-dependencies"]).items():
        version = wanted if isinstance(wanted, str) else wanted["version"]
        assert re.fullmatch(r"=\d+\.\d+\.\d+", version), name
    assert "Cargo.lock" in (CRATE / ".gitignore").read_text().split()
