"""Refusing query parameters that a route does not take, which FastAPI would pass over."""

from collections.abc import Iterator

from fastapi import Request
from fastapi.dependencies.models import Dependant

from skyband.errors import Problem, ScenarioError, suggest


async def refuse_unknown_parameters(request: Request) -> None:
    """Or `?operator=` on a route without it would pass everyone's figures off as one's."""
    route = request.scope["route"]
    if not request.scope["query_string"] or not route.path.startswith("/v1/"):
        return
    known = list(_names(route.dependant))
    if unknown := [name[:100] for name in request.query_params if name not in known]:
        hint = suggest(unknown[0], known) if known else "this route takes none"
        raise ScenarioError("query", [Problem(unknown[0], f"unknown parameter; {hint}")])


def _names(dependant: Dependant) -> Iterator[str]:
    yield from (field.alias for field in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _names(inner)
