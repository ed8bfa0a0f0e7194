"""The pages of Python's public names, and of the functions that compute the model."""

from collections import Counter
from collections.abc import Iterator, Mapping

import griffe

from scripts.reference import names
from scripts.reference.docstrings import describe, signature
from scripts.reference.keys import SECTIONS
from scripts.reference.markdown import anchor

_PYTHON = """\
# Python

These are the public names, which [later releases keep](../reference.md). A shape such as [M, N]
counts M stations and N drones of one operator. A name ends in its unit, and the
[glossary](../glossary.md) explains the terms. `Floats` and `Ints` are NumPy arrays, and the
[last section](#types-in-the-signatures) spells out all such types. A class that has no entry here
is private, though you may be handed one."""
_EQUATIONS = """\
# Equations

These are the functions that compute the model, each with its equation. A number in brackets is
that of the [paper's](../model.md) equation, and a shape such as [M, N] counts M stations and N
drones of one operator. The [glossary](../glossary.md) explains the terms.

Read them to see what is computed. They may move or change in a later release. The
[public names](python.md), such as the link curve and power control, have their equations there."""

# Each part of a page, with the packages or modules whose names it holds. The first that fits wins.
_TASKS = {
    "Loading a scenario": ("scenario.load", "scenario.schema"),
    "Playing it": ("engine", "results", "world.state"),
    "Studies and maps": ("study", "world.coverage"),
    "Writing a strategy or a bidder": ("radio", "licensed", "market.book", "scenario.strategy"),
    "Writing a mechanism": ("market", "scenario.auction"),
    "Learning environments": ("envs",),
    "Errors": ("errors",),
}
_LAYERS = {
    "Propagation": ("propagation",),
    "Rates and constraints": ("radio",),
    "The world": ("world", "scenario"),
    "The licensed band": ("licensed",),
    "The auction": ("market",),
    "Results": ("engine", "results"),
    "Agents": ("agents", "envs"),
    "Statistics and the rest": ("",),
}
_KEYS = {model.__name__: anchor(heading) for model, (heading, _) in SECTIONS.items()}

Parts = dict[str, list[griffe.Object]]


def pages() -> dict[str, Iterator[str]]:
    public = names.public()
    shown = {each.path: name for name, each in public.items()}
    inner = {member.path for each in public.values() for member in names.members(each)}
    model = [each for each in names.with_equations() if each.path not in shown.keys() | inner]
    repeated = Counter(each.name for each in model if not each.is_module)
    titles = {each.path: _heading(each, repeated[each.name] > 1) for each in model}
    links = {each.name: f"equations.md{anchor(titles[each.path])}" for each in model}
    # A plain word in backticks is more often an argument or a key than a function.
    links = {name: link for name, link in links.items() if repeated[name] == 1 and "_" in name}
    for each in public.values():
        if each.is_class or "_" in each.name:
            links[each.name] = f"python.md{anchor(_heading(each))}"
    return {
        "python.md": _python(_sorted([*public.values()], _TASKS), shown, links),
        "equations.md": _equations(_sorted(model, _LAYERS), titles, links),
    }


def _sorted(objects: list[griffe.Object], parts: Mapping[str, tuple[str, ...]]) -> Parts:
    placed: Parts = {heading: [] for heading in parts}
    for each in objects:
        path = each.path.removeprefix("skyband.")
        fitting = [heading for heading, homes in parts.items() if path.startswith(homes)]
        if not fitting:
            raise SystemExit(f"{each.path} needs a part of the page, in {__file__}")
        placed[fitting[0]].append(each)
    return {heading: own for heading, own in placed.items() if own}


def _heading(found: griffe.Object, with_module: bool = False) -> str:
    if found.is_module:
        return f"`{found.filepath.relative_to(names.LIBRARY).as_posix()}`"
    name = (
        f"{found.parent.name}.{found.name}" if with_module or found.parent.is_class else found.name
    )
    return f"class `{name}`" if found.is_class else f"`{name}{'()' * found.is_function}`"


def _source(found: griffe.Object) -> str:
    path = found.filepath.relative_to(names.LIBRARY).as_posix()
    return f"Source: [`{path}`](../../common/skyband/{path})"


def _python(parts: Parts, shown: Mapping[str, str], links: Mapping[str, str]) -> Iterator[str]:
    yield _PYTHON
    for heading, objects in parts.items():
        yield f"## {heading}"
        for each in sorted(objects, key=lambda each: each.is_class):
            others = {name: link for name, link in links.items() if name != each.name}
            yield f"### {_heading(each)}"
            yield signature(shown[each.path], each)
            yield from describe(each, others)
            if names.is_section(each):
                yield f"Its attributes are [these scenario keys](scenario.md{_KEYS[each.name]})."
            yield _source(each)
            for member in names.members(each):
                yield f"#### `{each.name}.{member.name}{'()' * member.is_function}`"
                if member.is_function and names.parameters(member):
                    yield signature(member.name, member)
                yield from describe(member, others)
    yield from _types([each for objects in parts.values() for each in objects])


def _types(owners: list[griffe.Object]) -> Iterator[str]:
    objects = [each for owner in owners for each in (owner, *names.members(owner))]
    lines = (f"{name} = {each.value}" for name, each in sorted(names.aliases(objects).items()))
    yield "## Types in the signatures"
    yield "\n".join(["```python", *lines, "```"])


def _equations(parts: Parts, titles: Mapping[str, str], links: Mapping[str, str]) -> Iterator[str]:
    yield _EQUATIONS
    for heading, objects in parts.items():
        yield f"## {heading}"
        for each in objects:
            yield f"### {titles[each.path]}"
            yield from describe(each, {n: link for n, link in links.items() if n != each.name})
            yield _source(each)
