"""One object's signature and Google-style docstring, as Markdown."""

import inspect
import re
import textwrap
from collections.abc import Iterator, Mapping

import griffe

from scripts.reference.names import fields, is_section, parameters

_TITLES = {"parameters": "Arguments", "other parameters": "Other arguments"}
_STARS = {griffe.ParameterKind.var_positional: "*", griffe.ParameterKind.var_keyword: "**"}
_WIDTH = 80


def signature(name: str, found: griffe.Object) -> str:
    if found.is_class and "__init__" in found.all_members and not is_section(found):
        words, returns = _arguments(found), ""
    elif found.is_function:
        words, returns = _arguments(found), f" -> {found.returns}"
    elif found.is_class:
        words, returns = None, ""
    else:
        return ""
    call = name if words is None else f"{name}({', '.join(words)}){returns}"
    if words and len(call) > _WIDTH:
        call = "\n".join([f"{name}(", *(f"    {word}," for word in words), f"){returns}"])
    return f"```python\n{'class ' * found.is_class}{call}\n```"


def _arguments(found: griffe.Object) -> list[str]:
    words: list[str] = []
    for each in parameters(found):
        starred = any(word.startswith("*") for word in words)
        words += ["*"] * (each.kind == griffe.ParameterKind.keyword_only and not starred)
        stars = _STARS.get(each.kind, "")
        default = "" if stars or each.default is None else f" = {_default(each)}"
        words.append(f"{stars}{each.name}: {each.annotation}{default}")
    return words


def _default(parameter: griffe.Parameter) -> str:
    """A private name or call would tell the reader nothing."""
    written = parameter.default
    return "..." if isinstance(written, griffe.ExprCall | griffe.ExprName) else str(written)


def sections(found: griffe.Object) -> list[griffe.DocstringSection]:
    """For a class: its own, those of its `__init__`, and the docstrings under its fields."""
    owners = [found, found.members.get("__init__")] if found.is_class else [found]
    options = {"returns_multiple_items": False, "returns_named_value": False, "warnings": False}
    written = (each.docstring for each in owners if each is not None and each.docstring)
    parsed = [section for each in written for section in each.parse("google", **options)]
    noted = [
        griffe.DocstringAttribute(each.name, description=each.docstring.value)
        for each in fields(found)
        if each.docstring
    ]
    return parsed + [griffe.DocstringSectionAttributes(noted)] * bool(noted)


def describe(found: griffe.Object, links: Mapping[str, str]) -> Iterator[str]:
    """`links` gives an address for each name that is worth one."""
    for section in sections(found):
        kind = section.kind.value
        if kind == "text":
            yield _text(section.value, links)
        elif kind == "admonition":
            yield f"**{section.title}**\n\n{_text(section.value.description, links)}"
        elif kind == "examples":
            yield "**Example**"
            yield from (
                f"```pycon\n{text}\n```" if ">>>" in text else text for _, text in section.value
            )
        elif kind in ("returns", "yields"):
            text = inspect.cleandoc(section.value[0].description)
            yield f"**{kind.title()}:** {_text(text, links)}"
        else:
            yield f"**{_TITLES.get(kind, kind.title())}**"
            yield "\n".join(_item(each, links) for each in section.value)


def _item(item: griffe.DocstringElement, links: Mapping[str, str]) -> str:
    name = getattr(item, "name", None)
    title = f"`{name}`" if name else _text(f"`{item.annotation}`", links)
    return "- " + textwrap.indent(f"{title}: {_text(item.description, links)}", "  ").lstrip()


def _text(text: str, links: Mapping[str, str]) -> str:
    def rewrite(found: re.Match[str]) -> str:
        if found["equation"]:  # on one line, lest Markdown take a line of it for a list
            return f"$$\n{' '.join(found['equation'].split())}\n$$"
        if found["name"] in links:
            return f"[{found[0]}]({links[found['name']]})"
        return found[0]

    return re.sub(r"(?s)```.*?```|\$\$(?P<equation>.*?)\$\$|`(?P<name>[^`]+)`", rewrite, text)
