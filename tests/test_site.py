"""The site that `make docs` builds: no warning, no broken link, and no need of a network."""

import subprocess
import sys
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.browser import LAPTOP, chromium
from tests.support.manual import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.browser]

WAIT_MS = 120_000
IS_STACKED = """fraction => {
    const [above, below] = [...fraction.children].map(part => part.getBoundingClientRect());
    return above.height > 0 && above.bottom <= below.top;
}"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.assets = set(), set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.ids.add(value)
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.assets).add(value)


@pytest.fixture(scope="module")
def site():
    installed = [f"VENV={sys.prefix}", f"--assume-old={sys.prefix}/.docs"]
    built = subprocess.run(["make", "docs", *installed], cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return ROOT / "build/site"


def test_every_link_and_anchor_leads_somewhere_and_every_asset_is_local(site):
    parsed, exists = cache(Page), cache(Path.exists)
    located = cache(lambda folder, file: (folder / unquote(file)).resolve())
    broken = []
    for path in site.rglob("*.html"):
        page = parsed(path)
        for address in page.assets | {link for link in page.links if not urlsplit(link).scheme}:
            url = urlsplit(address)
            target = located(path.parent, url.path) if url.path else path
            there = not url.netloc and target.is_relative_to(site) and exists(target)
            if not there or (url.fragment and unquote(url.fragment) not in parsed(target).ids):
                broken.append(f"{path.relative_to(site)}: {address}")
    assert broken == []


def test_a_reader_searches_and_reads_equations_and_source_offline(site):
    faults = []
    with chromium() as browser:
        page = browser.new_context(offline=True, viewport=LAPTOP).new_page()
        page.set_default_timeout(WAIT_MS)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda sent: sent.url.startswith("file:") or faults.append(sent.url))
        page.goto((site / "index.html").as_uri(), wait_until="commit")
        page.wait_for_url("**/docs/index.html")
        page.get_by_placeholder("Search").fill("demand_book")
        page.keyboard.press("Enter")
        page.locator("#search-results a[href*='reference/equations.html']").first.click()
        page.wait_for_url("**/reference/equations.html*")

        assert page.evaluate("document.fonts.load(`1em 'STIX Two Math'`).then(all => all.length)")
        assert page.locator(".equation mfrac").first.evaluate(IS_STACKED)

        page.get_by_role("link", name="market/book.py").first.click()
        expect(page.locator("article pre")).to_contain_text("def demand_book(", timeout=WAIT_MS)
    assert faults == []


def test_a_mistake_in_a_page_fails_the_build(tmp_path):
    docs = tmp_path / "repository/docs"
    docs.mkdir(parents=True)
    (docs / "index.md").write_text("# Index\n\n## Part\n\n| Page |\n|---|\n| [A](a.md) |\n")
    (docs / "a.md").write_text("# A\n\n[file](../gone.py) [anchor](index.md#lost) $\\nonsense$\n")
    (docs / "unlisted.md").write_text("# Unlisted\n")
    command = [sys.executable, "-m", "sphinx", "--fail-on-warning", "--conf-dir", ROOT / "docs"]
    built = subprocess.run([*command, docs.parent, tmp_path / "site"], capture_output=True)
    assert built.returncode
    for mistake in (b"gone.py", b"lost", b"nonsense", b"unlisted.md"):
        assert mistake in built.stderr
