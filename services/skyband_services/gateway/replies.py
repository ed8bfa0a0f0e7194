"""Replies whose JSON is already written."""

from collections.abc import Mapping

from fastapi import Request, Response
from isal import igzip

_WORTH_PACKING_BYTES = 4096


def json_reply(body: bytes, headers: Mapping[str, str] | None = None) -> Response:
    return Response(body, headers=headers, media_type="application/json")


def packed_json_reply(body: bytes, request: Request) -> Response:
    """With gzip if the client takes it. ISA-L leaves the cores to the slots, as zlib would not."""
    taken = request.headers.get("accept-encoding", "").replace(" ", "").split(",")
    headers = {"Vary": "Accept-Encoding"}
    if "gzip" not in taken or len(body) < _WORTH_PACKING_BYTES:
        return json_reply(body, headers)
    return json_reply(igzip.compress(body, 1), headers | {"Content-Encoding": "gzip"})
