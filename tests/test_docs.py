"""The manual against the product: its links, paths, commands and Python."""

import re
import subprocess
import sys

import pytest

import skyband
from tests.support.manual import ROOT, blocks, page, section

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", path.read_text()):
        target = path.parent / file if file else path
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_index_lists_every_page():
    """A row in a table of docs/index.md puts a page in the site's navigation."""
    docs = ROOT / "docs"
    found = (path.relative_to(docs) for end in ("md", "ipynb") for path in docs.rglob(f"*.{end}"))
    pages = {str(path) for path in found if ".ipynb_checkpoints" not in path.parts}
    listed = re.findall(r"^\| \[.+?\]\((.+?)\)", page("index"), re.MULTILINE)
    assert pages - set(listed) == {"index.md"}


def test_the_layout_is_the_real_one():
    layout = page("architecture").partition("## Layout")[2].partition("\n## ")[0]
    assert all((ROOT / path).exists() for path in re.findall(r"^\| `(\S+)`", layout, re.MULTILINE))
    packages = [*ROOT.glob("common/*/*/__init__.py"), *ROOT.glob("services/*/*/__init__.py")]
    assert [each for each in packages if f"{each.parent.name}/`" not in layout] == []


def test_the_references_python_runs(tmp_path):
    [code] = blocks("reference", "python")
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    *slots, psds = printed.splitlines()
    assert [line.split()[0] for line in slots] == ["0", "1"]
    assert len(psds.split()) >= 2


def fields(data):
    """Every key at any depth, but for those that are operators' names."""
    if isinstance(data, dict):
        inner = (value for key, value in data.items() if key != "bids_hz")
        return set(data).union(*map(fields, inner))
    return set().union(*map(fields, data)) if isinstance(data, list) else set()


def test_every_field_of_a_slot_result_is_explained():
    scenario = skyband.load_scenario("hotspots", {"defaults.strategy": "max-sinr"})
    result = next(skyband.simulate(scenario)).to_dict(gains=True)
    totals = page("reference/python").partition("### class `Totals`")[2].partition("\n### ")[0]
    explained = set(re.findall(r"`(\w+)`", section("reference", "A slot result") + totals))
    assert {"sinr_db", "exceeded", "dropped_bits", "prices_per_mhz"} <= fields(result) <= explained
