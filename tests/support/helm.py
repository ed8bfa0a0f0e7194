"""The Helm chart, and the real Helm."""

import shutil
import subprocess
from functools import cache

from tests.support.manual import ROOT

CHART = ROOT / "deploy/helm/skyband"


@cache
def helm():
    """The one on the path, or else conda-forge's."""
    if found := shutil.which("helm"):
        return found
    subprocess.run(["make", "--silent", "build/helm/bin/helm"], cwd=ROOT, check=True)
    return ROOT / "build/helm/bin/helm"
