"""The navigation is docs/index.md: each heading, and the pages that start its table's rows.

Sphinx warns of a page that is not there.
"""

import re

from sphinx.application import Sphinx

_FORWARD = """<!doctype html>
<meta charset="utf-8">
<meta http-equiv="refresh" content="0; url={0}.html">
<title>Skyband</title>
<a href="{0}.html">Skyband's manual</a>
"""


def contents(index: str) -> dict[str, list[tuple[str, str]]]:
    """Under each heading of the index, the title and the path of each page."""
    parts = (part.partition("\n") for part in index.split("\n## ")[1:])
    row = re.compile(r"^\| \[(.+?)\]\(([^)#]+)\)", re.MULTILINE)
    return {heading: pages for heading, _, text in parts if (pages := row.findall(text))}


def _add_toctrees(app: Sphinx, name: str, source: list[str]) -> None:
    if name == app.config.root_doc:
        for heading, pages in contents(source[0]).items():
            entries = "\n".join(f"{title} <{path}>" for title, path in pages)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{entries}\n```\n"


def _add_front_door(app: Sphinx, error: Exception | None) -> None:
    (app.outdir / "index.html").write_text(_FORWARD.format(app.config.root_doc))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_toctrees)
    app.connect("build-finished", _add_front_door)
