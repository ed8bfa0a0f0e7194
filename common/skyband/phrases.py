"""Pieces of sentences that several messages share."""


def counted(count: int, noun: str) -> str:
    """As in `1 slot` and `1,200 slots`."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """A stranger's text, such as an operator's reason, must not drive the terminal."""
    return "".join(each if each.isprintable() else " " for each in text)


def how_it_ended(code: int) -> str:
    """Of a process, from the return code that `subprocess` gives."""
    return f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
