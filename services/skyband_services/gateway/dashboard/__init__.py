"""The dashboard: static files that use only the REST API and the event stream."""

import re
from base64 import b64encode
from collections.abc import Awaitable, Callable
from hashlib import sha256
from pathlib import Path

from fastapi import FastAPI, Request, Response

_STATIC = Path(__file__).with_name("static")
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def mount_dashboard(app: FastAPI) -> None:
    """The files are served from memory. On a busy host, each read would wait for a thread."""
    page = _STATIC / "index.html"
    [inline] = re.findall(rb"<script>(.*?)</script>", page.read_bytes(), re.S)
    policy = f"default-src 'self'; script-src 'self' 'sha256-{_digest(inline)}'"
    files = (file for file in _STATIC.rglob("*") if file.suffix in _MEDIA_TYPES)
    paths = {f"/dashboard/{file.relative_to(_STATIC).as_posix()}": file for file in files}
    for path, file in (paths | {"/": page}).items():
        app.add_route(path, _serving(file, policy), include_in_schema=False)


def _serving(file: Path, policy: str) -> Callable[[Request], Awaitable[Response]]:
    content = file.read_bytes()
    headers = {
        "Cache-Control": "no-cache",  # or an upgrade would mix old modules with new ones
        "Content-Security-Policy": policy,
        "ETag": f'"{_digest(content)}"',
    }

    async def serve(request: Request) -> Response:
        if request.headers.get("if-none-match") == headers["ETag"]:
            return Response(status_code=304, headers=headers)
        return Response(content, headers=headers, media_type=_MEDIA_TYPES[file.suffix])

    return serve


def _digest(content: bytes) -> str:
    return b64encode(sha256(content).digest()).decode()
