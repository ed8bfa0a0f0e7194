"""Every public Python name has a docstring, which explains its arguments and their shapes."""

import inspect
import re
from itertools import chain

import pytest

import skyband
import skyband.envs
from scripts.reference import docstrings, names, python

PUBLIC = names.public()
DOCUMENTED = {each.path: each for each in names.with_equations()} | {
    each.path: each for owner in PUBLIC.values() for each in (owner, *names.members(owner))
}


def explained(found):
    """What the docstring says of each argument or attribute."""
    kinds = ("parameters", "attributes")
    items = (each.value for each in docstrings.sections(found) if each.kind.value in kinds)
    return {
        name.strip(" *"): item.description
        for item in chain.from_iterable(items)
        for name in item.name.split(",")
    }


def arguments(found):
    if names.is_section(found) or not (found.is_function or "__init__" in found.all_members):
        return set()
    return {each.name for each in names.parameters(found) if not each.name.startswith("_")}


def is_array(annotation):
    return re.match("Floats|Ints|Bools|NDArray|ArrayLike", str(annotation))


def test_the_reference_has_every_public_name_with_its_real_arguments():
    page = "\n".join(python.pages()["python.md"])
    for module in (skyband, skyband.envs):
        for name in module.__all__:
            real, read = getattr(module, name), PUBLIC[f"{module.__name__}.{name}"]
            assert re.search(rf"^### (class )?`{name}(\(\))?`$", page, re.MULTILINE), name
            if arguments(read):
                assert arguments(read) <= inspect.signature(real).parameters.keys(), name


@pytest.mark.parametrize("owner", PUBLIC.values(), ids=PUBLIC)
def test_a_public_name_explains_each_argument(owner):
    faults = {}
    for each in (owner, *names.members(owner)):
        if not each.docstring:
            faults[each.name] = "no docstring"
        elif missing := arguments(each) - explained(each).keys():
            faults[each.name] = missing
    assert faults == {}


@pytest.mark.parametrize("owner", PUBLIC.values(), ids=PUBLIC)
def test_a_public_array_has_its_shape(owner):
    said = {}
    for each in (owner, *names.members(owner)):
        if is_array(each.returns if each.is_function else getattr(each, "annotation", None)):
            said[each.name] = each.docstring.value
        for name in arguments(each):
            if is_array(each.parameters[name].annotation):
                said[f"{each.name}.{name}"] = explained(each)[name]
    assert [name for name, text in said.items() if not re.search(r"\[.+\]|shape", text)] == []


def test_no_docstring_explains_an_argument_that_is_gone():
    gone = {
        path: explained(each).keys() - arguments(each) - each.all_members.keys()
        for path, each in DOCUMENTED.items()
    }
    assert {path: own for path, own in gone.items() if own} == {}
