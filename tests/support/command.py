"""Running the real `skyband` command."""

import subprocess
import sys

SKYBAND = [sys.executable, "-m", "skyband_services"]


def skyband(*words, timeout=300, **options):
    return subprocess.run(
        [*SKYBAND, *map(str, words)], capture_output=True, text=True, timeout=timeout, **options
    )


def refusal(*words, **options):
    """The message with which the command refuses bad input."""
    done = skyband(*words, **options)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr
