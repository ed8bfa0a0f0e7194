"""Every command and option, from the command line's own definition."""

import inspect
import re
from collections.abc import Iterator
from enum import Enum
from typing import Any, Literal, get_args, get_origin

import typer

from scripts.reference.markdown import anchor, either, table
from skyband_services.cli.main import app

_INTRODUCTION = """\
# Commands

`skyband COMMAND --help` prints the same. `skyband --version` prints the version. Bad input ends
with exit code 2, and any other failure with 1.

A `SCENARIO` is a built-in name or a file, and `--set KEY=VALUE`
[overrides one of its keys](../scenario.md#overrides). The HAP-AC is the auction controller on the
high-altitude platform, and the [glossary](../glossary.md) has the other terms."""

_GUIDES = {
    "calibrate": "cells",
    "compare": "comparing",
    "compose": "containers",
    "conformance": "own-operator",
    "coverage": "cells",
    "credentials": "kubernetes",
    "export": "own-data",
    "inspect": "own-data",
    "proto": "own-operator",
    "reproduce": "reproduction",
    "run": "scenario",
    "serve": "operating",
    "start": "operating",
    "sweep": "studies",
    "up": "operating",
    "verify": "operating",
}
_KINDS = {"STR": "TEXT", "INT": "N", "FLOAT": "NUMBER"}
_DEFAULT = re.compile(r"\s*\[default: (.*?)\]")


def page() -> Iterator[str]:
    commands = sorted(typer.main.get_command(app).commands.items())
    yield _INTRODUCTION
    yield table(("Command", "What it does", "More"), (_overview(*each) for each in commands))
    for name, command in commands:
        yield from _command(f"skyband {name}", command)


def _overview(name: str, command: Any) -> tuple[str, str, str]:
    guide = f"[Guide](../{_GUIDES[name]}.md)" if name in _GUIDES else ""
    summary = _prose(command.help).partition("\n\n")[0]
    return f"[`{name}`]({anchor(f'skyband {name}')})", summary, guide


def _command(path: str, command: Any) -> Iterator[str]:
    shown = [each for each in command.params if not each.hidden]
    inner = getattr(command, "commands", {})
    words = [_name(each) for each in shown if each.param_type_name == "argument" or each.required]
    words += ["[OPTIONS]"] * any(_is_optional_flag(each) for each in shown) + ["ROLE"] * bool(inner)
    words.sort(key=lambda word: not word.startswith(("--", "[OPTIONS]")))
    yield f"{'#' * len(path.split())} `{path}`"
    yield f"```text\n{' '.join([path, *words])}\n```"
    yield _prose(command.help)
    yield table(("Argument or option", "Default", "Meaning"), map(_row, shown))
    for name, each in inner.items():
        yield from _command(f"{path} {name}", each)


def _is_optional_flag(parameter: Any) -> bool:
    return parameter.param_type_name == "option" and not parameter.required


def _name(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        name = (parameter.metavar or parameter.name).upper().strip("[].")
        name += "..." * (parameter.nargs == -1)
        return name if parameter.required else f"[{name}]"
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    kind = "NAME" if _choices(parameter) else parameter.bare_type().strip("<>").upper()
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or _KINDS.get(kind, kind)}"


def _choices(parameter: Any) -> list[str]:
    kind = parameter.type_descriptor.annotation
    if isinstance(kind, type) and issubclass(kind, Enum):
        return [each.value for each in kind]
    return list(get_args(kind)) if get_origin(kind) is Literal else []


def _row(parameter: Any) -> tuple[str, str, str]:
    meaning = [_prose(_DEFAULT.sub("", parameter.help or ""))]
    if choices := _choices(parameter):
        meaning.append(f"It is {either([f'`{choice}`' for choice in choices])}.")
    if parameter.multiple and "repeat" not in meaning[0]:
        meaning.append("It may be repeated.")
    if parameter.envvar:
        meaning.append(f"Variable: `{parameter.envvar}`.")
    return f"`{_name(parameter)}`", _default(parameter), " ".join(meaning)


def _default(parameter: Any) -> str:
    value = parameter.default
    if parameter.required:
        return "required"
    if stated := _DEFAULT.search(parameter.help or ""):
        return stated[1]
    if isinstance(getattr(parameter, "show_default", None), str):
        return parameter.show_default
    if isinstance(value, bool):
        return "on" if value else "off"
    return "" if value in (None, "") else f"`{value.value if isinstance(value, Enum) else value}`"


def _prose(text: str | None) -> str:
    """Help is plain text, in which Markdown must not read anything but `code`."""
    parts = re.split("(`.*?`)", inspect.cleandoc(text or "").replace("\b\n", ""))
    parts[::2] = [re.sub(r"([*<$])", r"\\\1", part) for part in parts[::2]]
    return "".join(parts)
