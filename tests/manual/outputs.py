"""Comparing the output that a tutorial shows with the real one."""

import re

import pytest

NUMBER = r"([-+]?\d+(?:\.\d+)?)"


def assert_shows(shown, printed):
    """`…` stands for any text. Spacing may differ, and so may last digits on another processor."""
    shown, printed = (" ".join(re.sub("─+", "─", text).split()) for text in (shown, printed))
    parts = re.split(NUMBER, re.sub(" ?… ?", "…", shown))
    pattern = NUMBER.join(re.escape(words).replace("…", ".*?") for words in parts[::2])
    found = re.fullmatch(pattern, printed)
    assert found, f"The tutorial shows\n{shown}\nbut the output is\n{printed}"
    numbers = [float(number) for number in found.groups()]
    assert numbers == pytest.approx(list(map(float, parts[1::2])), rel=0.01, abs=0.005), printed
