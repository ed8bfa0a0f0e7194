"""The tutorial notebook runs, and its stored outputs are today's."""

import re

import pytest

from tests.manual.notebook import NOTEBOOK, executed, stored
from tests.manual.outputs import assert_shows


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def text_of(output):
    return output.text if output.output_type == "stream" else output.data["text/plain"]


@pytest.mark.slow
@pytest.mark.timeout(1800)
def test_the_notebook_gives_its_stored_outputs(tmp_path):
    """After a change that moves them, run `python -m tests.manual.notebook` and reread its text."""
    today = [each for each in outputs(executed(tmp_path)) if each.get("name") != "stderr"]
    for shown, real in zip(outputs(stored()), today, strict=True):
        assert_shows(text_of(shown), text_of(real))
    assert (tmp_path / "packets-lost.pdf").read_bytes().startswith(b"%PDF")


def test_it_is_stored_as_run_from_the_top_with_no_warning_or_local_path():
    notebook = stored()
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    for output in outputs(notebook):
        assert output.get("name") != "stderr"
        assert not re.search(r"(?<!\w)/\w+/", text_of(output))


def test_its_links_lead_somewhere():
    text = "".join(cell.source for cell in stored().cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)#]+)", text)
    assert links
    assert [link for link in links if not (NOTEBOOK.parent / link).exists()] == []
