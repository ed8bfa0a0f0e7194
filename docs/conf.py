"""Sphinx's settings for `make docs`. The source folder is the whole repository."""

import sys
from pathlib import Path

from pygments.lexers import TextLexer

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from skyband.version import __version__

project = "Skyband"
release = __version__
extensions = [
    "myst_nb",
    "sphinx_copybutton",
    "scripts.manual.equations",
    "scripts.manual.navigation",
    "scripts.manual.sources",
]

root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**"]
exclude_patterns = [".*", "**/.*", "build", "**/target"]

# Only what GitHub renders too.
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_labels = False
myst_heading_anchors = 6
smartquotes = False
highlight_language = "text"
nb_execution_mode = "off"

html_theme = "furo"
html_title = f"Skyband {release}"
html_static_path = ["../scripts/manual/static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
# A summary is fetched from its page, which a browser forbids under file://.
html_show_search_summary = False


def setup(app):
    app.add_lexer("csv", TextLexer)
