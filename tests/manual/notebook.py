"""Running the tutorial notebook through a real kernel.

`python -m tests.manual.notebook` stores today's outputs in it.
"""

import tempfile

import nbformat
from nbclient import NotebookClient

from tests.support.manual import ROOT

NOTEBOOK = ROOT / "docs/tutorials/own-strategy.ipynb"


def stored():
    return nbformat.read(NOTEBOOK, as_version=4)


def executed(folder):
    """The notebook with today's outputs. What its cells write goes to `folder`."""
    notebook = stored()
    metadata = notebook.metadata.copy()
    client = NotebookClient(
        notebook, timeout=None, startup_timeout=300, record_timing=False, coalesce_streams=True
    )
    client.execute(cwd=str(folder))
    notebook.metadata = metadata  # the kernel adds this machine's version of Python
    return notebook


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        nbformat.write(executed(scratch), NOTEBOOK)
