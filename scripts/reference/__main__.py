"""Write docs/reference/. With --check, fail if the committed pages differ."""

import sys
from pathlib import Path

from scripts.reference import commands, keys, python

FOLDER = Path(__file__).resolve().parents[2] / "docs/reference"
NOTICE = "<!-- `make reference` writes this page from the source. Edit that, not this. -->\n\n"


def main() -> None:
    parts = {"commands.md": commands.page(), "scenario.md": keys.page(), **python.pages()}
    fresh = {name: NOTICE + "\n\n".join(filter(None, own)) + "\n" for name, own in parts.items()}
    committed = {path.name: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.md")}
    stale = sorted(name for name in fresh | committed if fresh.get(name) != committed.get(name))
    if "--check" in sys.argv:
        sys.exit(f"stale reference, run `make reference`: {', '.join(stale)}" if stale else 0)
    FOLDER.mkdir(exist_ok=True)
    for name in stale:
        if name in fresh:
            (FOLDER / name).write_text(fresh[name], encoding="utf-8")
        else:
            (FOLDER / name).unlink()


if __name__ == "__main__":
    main()
