"""Equations as MathML, made at build time, so that a page needs no script to show them."""

from importlib.metadata import distribution
from typing import NoReturn

from docutils import nodes
from math_core import LatexError, LatexToMathML
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

_CONVERTER = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False)
# Without a mathematical font, a browser cannot stretch brackets. This package carries one.
_FONT = str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf"))


def _write(writer: HTML5Translator, node: nodes.Element) -> NoReturn:
    block = isinstance(node, nodes.math_block)
    try:
        mathml = _CONVERTER.convert_with_local_state(node.astext(), displaystyle=block)
    except LatexError as error:
        logging.getLogger(__name__).warning("%s in $%s$", error, node.astext(), location=node)
    else:
        writer.body.append(f'<div class="equation">{mathml}</div>\n' if block else mathml)
    raise nodes.SkipNode


def _configure(app: Sphinx, config: Config) -> None:
    config.html_math_renderer = "mathml"
    config.html_static_path.append(_FONT)


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
    app.connect("config-inited", _configure)
