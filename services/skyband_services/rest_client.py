"""The little of the REST API that the command line needs."""

import json
from http.client import HTTPException, HTTPResponse
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

from skyband.errors import InputError, SkybandError
from skyband_services.addresses import is_loopback


class Gateway:
    def __init__(self, url: str, token_file: Path | None = None, timeout_s: float = 120) -> None:
        try:
            parts = urlsplit(url)
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise InputError(f"{url!r} should be a gateway's URL, as in http://127.0.0.1:8000")
        self.url, self._timeout_s = url.rstrip("/"), timeout_s
        # A proxy variable would apply even to loopback.
        self._opener = build_opener(ProxyHandler({} if is_loopback(parts.hostname or "") else None))
        try:
            self._token = token_file.read_text().strip() if token_file else None
        except (OSError, UnicodeError) as error:
            raise InputError(f"cannot read the token in {token_file}: {error}") from error

    def open(self, path: str, body: bytes | None = None) -> HTTPResponse:
        request = Request(self.url + path, body, {"Content-Type": "application/json"})
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        try:
            reply: HTTPResponse = self._opener.open(request, timeout=self._timeout_s)
        except HTTPError as error:
            raise (InputError if error.code < 500 else SkybandError)(_detail(error)) from None
        except (OSError, HTTPException) as error:
            cause = getattr(error, "reason", error)
            raise SkybandError(f"no gateway answers at {self.url}: {cause}") from None
        return reply

    def json(self, path: str, body: bytes | None = None) -> Any:
        try:
            with self.open(path, body) as reply:
                return json.load(reply)
        except (OSError, HTTPException, json.JSONDecodeError) as error:
            raise SkybandError(f"the reply from {self.url} is not a gateway's: {error}") from None

    def newest_run_id(self) -> int:
        if not (runs := self.json("/v1/runs?limit=1")["runs"]):
            raise InputError("there is no run yet")
        return int(runs[0]["id"])


def _detail(error: HTTPError) -> str:
    try:
        return str(json.load(error)["detail"])
    except (OSError, HTTPException, ValueError, KeyError, TypeError):
        return f"{error.url} gave {error.code} {error.reason}"
