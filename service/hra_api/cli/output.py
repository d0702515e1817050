"""Where a command's file goes."""

import errno
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from hra.core.wording import quote
from hra_api.cli.arguments import UsageError

STANDARD = "-"


def require_a_place(output: str, *, is_binary: bool, inputs: Sequence[str] = ()) -> None:
    """Called before the work, which may be long."""
    path = Path(output)
    if output == STANDARD:
        if is_binary and sys.stdout.isatty():
            raise UsageError("A workbook cannot be shown in a terminal. Name a file with -o.")
    elif not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path.parent))
    elif path.exists() and any(_is_the_same(path, name) for name in inputs):
        raise UsageError(f"{quote(output)} is an input, and would be overwritten.")


def _is_the_same(path: Path, name: str) -> bool:
    try:
        other = os.fstat(sys.stdin.fileno()) if name == STANDARD else Path(name).stat()
    except OSError:
        return False
    return os.path.samestat(path.stat(), other)


def deliver(content: bytes, output: str) -> None:
    if output == STANDARD:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        Path(output).write_bytes(content)
