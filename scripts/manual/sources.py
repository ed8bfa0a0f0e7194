"""A page for each file or folder of the repository that the manual links to."""

from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import TextLexer, get_lexer_for_filename
from pygments.util import ClassNotFound
from sphinx import addnodes
from sphinx.application import Sphinx

_BUILT = ("__pycache__", "target", "Cargo.lock")


def _text_of(path: Path) -> str | None:
    try:
        text = path.read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return None
    return None if "\0" in text else text


def _has_page(path: Path) -> bool:
    return path.is_dir() or _text_of(path) is not None


def _page_of(app: Sphinx, path: Path) -> str:
    return f"source/{path.relative_to(app.srcdir).as_posix()}"


def _relink(app: Sphinx, tree: nodes.document) -> None:
    """MyST takes a link to a file for a download, and one to a folder for a mistake."""
    name = app.env.docname
    linked = app.env.metadata[name].setdefault("linked_sources", [])
    kinds = addnodes.download_reference | addnodes.pending_xref
    for link in list(tree.findall(lambda node: isinstance(node, kinds))):
        path = ((app.srcdir / name).parent / link["reftarget"]).resolve()
        if link.get("refdomain") or not (path.is_relative_to(app.srcdir) and _has_page(path)):
            continue
        address = app.builder.get_relative_uri(name, _page_of(app, path))
        link.replace_self(nodes.reference("", "", *link[0].children, refuri=address, internal=True))
        linked.append(path)


def _inside(folder: Path) -> list[Path]:
    found = (path for path in folder.iterdir() if path.name[0] != "." and path.name not in _BUILT)
    return sorted(filter(_has_page, found), key=lambda path: (path.is_file(), path.name))


def _listing(folder: Path) -> str:
    items = (
        f'<li><a href="{escape(f"{folder.name}/{path.name}")}.html">'
        f"<code>{escape(path.name)}{'/' * path.is_dir()}</code></a></li>"
        for path in _inside(folder)
    )
    return f"<ul>{''.join(items)}</ul>"


def _highlighted(path: Path) -> str:
    try:
        lexer = get_lexer_for_filename(path.name)
    except ClassNotFound:
        lexer = TextLexer()
    code = highlight(_text_of(path) or "", lexer, HtmlFormatter())
    return f'<div class="highlight-default notranslate">{code}</div>'


def _pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    waiting = {path for own in app.env.metadata.values() for path in own.get("linked_sources", ())}
    done = set()
    while waiting:
        done.add(path := waiting.pop())
        if path.is_dir():
            waiting |= set(_inside(path)) - done
        title = escape(path.relative_to(app.srcdir).as_posix())
        body = _listing(path) if path.is_dir() else _highlighted(path)
        context = {"title": title, "body": f'<h1 class="path">{title}</h1>{body}'}
        yield _page_of(app, path), context, "page.html"


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _relink, priority=400)  # before Sphinx collects the downloads
    app.connect("html-collect-pages", _pages)
