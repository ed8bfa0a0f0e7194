"""`skyband export`."""

import sys
from collections.abc import Iterator
from http.client import HTTPException
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from skyband.errors import InputError, SkybandError
from skyband_services.cli.options import DEFAULT_DATA, DataOption, RunArgument, TokenOption
from skyband_services.cli.output import write_whole

# As in `skyband.results.export`, whose import would make `skyband --help` wait for NumPy.
Per = Literal["slot", "operator", "drone", "station"]
Format = Literal["csv", "parquet", "jsonl"]
_FORMATS: dict[str, Format] = {".csv": "csv", ".parquet": "parquet", ".jsonl": "jsonl"}


def export(
    run: RunArgument = None,
    per: Annotated[
        Per,
        typer.Option(
            help="Write a row for each slot, or for each operator, drone or station in each slot."
        ),
    ] = "slot",
    format: Annotated[
        Format | None,
        typer.Option(help="The file's format. [default: by the ending of --out, or csv]"),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The file to write. [default: standard output]"),
    ] = None,
    scenario: Annotated[
        bool,
        typer.Option(
            "--scenario",
            help="Write the run's scenario as JSON instead, so that it can be played again.",
        ),
    ] = False,
    data: DataOption = DEFAULT_DATA,
    url: Annotated[
        str,
        typer.Option(
            "--url",
            metavar="URL",
            help="Download the run from a testbed that is up, as in http://127.0.0.1:8000, "
            "and not from --data.",
        ),
    ] = "",
    token_file: TokenOption = None,
) -> None:
    """Write a recorded run as CSV, Parquet or JSON Lines."""
    if not (format or scenario) and out and out.suffix and out.suffix.lower() not in _FORMATS:
        raise InputError(f"{out} does not end in {', '.join(_FORMATS)}; give --format")
    format = format or _FORMATS.get(out.suffix.lower() if out else "", "csv")
    if format == "parquet" and not out and sys.stdout.isatty():
        raise InputError("Parquet is not for a terminal; give --out FILE")
    if url:
        route = "scenario" if scenario else f"export?per={per}&format={format}"
        write_whole(_from_gateway(url, token_file, run, route), out)
    else:
        write_whole(_from_store(data, run, None if scenario else per, format), out)


def _warn(summary: dict[str, Any], last_slot: dict[str, Any] | None) -> None:
    """Say what the user of an exported run should know, and its file does not show."""
    from skyband.engine.operator import IMPLEMENTATION

    for warning in summary.get("cautions", ()):  # an older gateway gives none
        print(f"warning: {warning}", file=sys.stderr)
    for own in summary["operators"]:
        if count := round(own["missed"] * summary["slots"]):
            print(
                f"warning: {own['name']} was dropped from {count} of {summary['slots']} slots. "
                "The totals count its drones as unserved there, and a replay does not",
                file=sys.stderr,
            )
    for own in last_slot["operators"] if last_slot else ():
        if own["implementation"] not in (None, IMPLEMENTATION):
            print(
                f"warning: {own['name']} was played by {own['implementation']!r}. A replay plays "
                "what the scenario names, and may give other figures",
                file=sys.stderr,
            )


def _from_store(data: Path, run_id: int | None, per: Per | None, format: Format) -> Iterator[bytes]:
    from skyband.results.export import export as table
    from skyband_services.oracle.archive import stored_run, stored_slots
    from skyband_services.oracle.migrations import read_summary

    with stored_run(data, run_id) as (store, run):
        last = [result.to_dict() for result, _ in stored_slots(store, run, -1) if per is None]
        _warn(read_summary(store.summary(run.id)).to_dict(), last[0] if last else None)
        if per is None:
            yield store.scenario_json(run.id)
        else:
            yield from table((result for result, _ in stored_slots(store, run)), per, format)


def _from_gateway(
    url: str, token_file: Path | None, run_id: int | None, route: str
) -> Iterator[bytes]:
    from skyband_services.rest_client import Gateway

    gateway = Gateway(url, token_file)
    path = f"/v1/runs/{run_id or gateway.newest_run_id()}"
    summary = gateway.json(path)["summary"]
    replayed = route == "scenario" and summary["slots"]
    _warn(summary, gateway.json(f"{path}/slots/{summary['slots'] - 1}") if replayed else None)
    with gateway.open(f"{path}/{route}") as reply:
        try:
            yield from iter(lambda: reply.read(2**16), b"")
        except (OSError, HTTPException) as error:
            raise SkybandError(f"the download from {url} broke off: {error}") from None
