"""Logs on standard error: one JSON object a line, or plain text for a terminal."""

import json
import logging
import sys
from datetime import UTC, datetime

from skyband.phrases import printable

_CONTEXT = ("run", "slot", "operator")
"""The keys of `extra` that are logged."""


class _Formatter(logging.Formatter):
    def __init__(self, service: str, as_json: bool) -> None:
        super().__init__()
        self._service, self._as_json = service, as_json

    def format(self, record: logging.LogRecord) -> str:
        context = {key: getattr(record, key) for key in _CONTEXT if hasattr(record, key)}
        time = datetime.fromtimestamp(record.created, UTC)
        level, message = record.levelname.lower(), record.getMessage()
        trace = self.formatException(record.exc_info) if record.exc_info else ""
        if self._as_json:
            line = {"time": time.isoformat(timespec="milliseconds"), "level": level}
            line |= {"service": self._service, **context, "message": message}
            return json.dumps(line | ({"traceback": trace} if trace else {}))
        place = "".join(f" {key}={value}" for key, value in context.items())
        head = f"{time.astimezone():%X} {level} {self._service}{place}"
        return f"{head}: {printable(message)}\n{trace}".rstrip()


def start_logging(service: str, level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(service, as_json=not sys.stderr.isatty()))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger(__package__).setLevel(level.upper())
