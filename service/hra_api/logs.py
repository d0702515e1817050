"""Logs: one JSON object a line. They never hold a body, a key, or a path that a caller made up."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime

log = logging.getLogger("hra")


class _AsJson(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage().strip(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            entry["exception"] = outline(record.exc_info[1])
        return json.dumps(entry)


def outline(failure: BaseException) -> list[str]:
    """Where an exception came from, without its message, which may quote the request."""
    frames = traceback.extract_tb(failure.__traceback__)
    return [*(f"{frame.filename}:{frame.lineno}" for frame in frames), type(failure).__name__]


def configure() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_AsJson())
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False
    logging.captureWarnings(True)
