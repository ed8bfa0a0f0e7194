"""The dashboard: static files that use only the REST API and the event stream."""

import re
from base64 import b64encode
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

_OWN = Path(__file__).with_name("static")
[_INLINE] = re.findall("<script>(.*?)</script>", (_OWN / "index.html").read_text("utf-8"), re.S)
_HEADERS = {
    "Cache-Control": "no-cache",  # or an upgrade would mix old modules with new ones
    # Plotly writes its own styles.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    f"script-src 'self' 'sha256-{b64encode(sha256(_INLINE.encode()).digest()).decode()}'",
}


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        if isinstance(response, FileResponse):
            response.chunk_size = 2**23  # Plotly in one read: on a busy host, each waits its turn
        return response


def mount_dashboard(app: FastAPI) -> None:
    plotly = find_spec("plotly")  # its Python half is never imported
    assert plotly is not None
    assert plotly.origin is not None
    own, charts = _Files(directory=_OWN), _Files(directory=Path(plotly.origin).parent)

    async def page(request: Request) -> Response:
        return await own.get_response("index.html", request.scope)

    async def library(request: Request) -> Response:
        return await charts.get_response("package_data/plotly.min.js", request.scope)

    app.add_route("/", page, include_in_schema=False)
    app.add_route("/dashboard/plotly.min.js", library, include_in_schema=False)
    app.mount("/dashboard", own)
