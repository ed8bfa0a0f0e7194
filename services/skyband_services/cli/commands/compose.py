"""`skyband compose`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from skyband.errors import InputError
from skyband_services.cli.options import OptionalScenarioArgument, SetOption, load
from skyband_services.cli.output import writing_to


def compose(
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR", help="The folder for docker-compose.yml and the files that it needs."
        ),
    ],
    scenario: OptionalScenarioArgument = "",
    assignments: SetOption = None,
) -> None:
    """Write a Docker Compose file for a scenario.

    It has a container for each service, and one for each of the scenario's operators.
    """
    from skyband_services.compose.files import COMPOSE, MARK, TLS_OVERLAY, compose_files, extras_of

    source = _source()
    context = os.path.relpath(source, out.resolve()) if source else None
    loaded = load(scenario, assignments)
    files = compose_files(loaded, bool(scenario or assignments), context)
    with writing_to(out):
        for path in (out / COMPOSE, out / TLS_OVERLAY):
            if path.exists() and not path.read_bytes().startswith(MARK.encode()):
                raise InputError(f"{path} was not written by this command; choose another --out")
        for name, text in files.items():
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).write_text(text, encoding="utf-8")
            (out / name).chmod(0o644)  # the oracle reads the scenario as another user
    print(f"Wrote {out / COMPOSE}. Start it with:\n")
    print(f"  docker compose -f {shlex.quote(str(out / COMPOSE))} up")
    if not source:
        print("\nIt needs the image skyband: `docker compose build` makes it in Skyband's source.")
        if extras := extras_of(loaded):
            print(f"Set SKYBAND_EXTRAS={extras} for that build.")


def _source() -> Path | None:
    """Skyband's source, if it is the current folder or was installed in place."""
    for folder in (Path.cwd(), *Path(__file__).resolve().parents):
        if (folder / "deploy/Dockerfile").is_file() and (folder / "common/skyband").is_dir():
            return folder
    return None
