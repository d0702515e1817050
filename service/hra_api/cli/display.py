"""Notices and progress, on standard error."""

import sys
import threading
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hra import Notice

_QUIET_SECONDS = 0.5
_OVERRIDES_OF_DIRECTION = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def tell(text: str) -> None:
    print(inert(text), file=sys.stderr)


def notices(kind: str, some: Iterable[Notice]) -> None:
    for notice in some:
        # A notice about a line or a cell names it in its message already.
        has_place = not notice.pointer.startswith("/") and "#/" not in notice.pointer
        place = "" if has_place else f" at {notice.pointer}"
        tell(f"{kind}: {notice.message} [{notice.code}{place}]")


@contextmanager
def progress(doing: str) -> Iterator[None]:
    """On a terminal, once the work has taken a while: what is being done, and for how long."""
    if not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    thread = threading.Thread(target=_show_progress, args=(doing, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _show_progress(doing: str, done: threading.Event) -> None:
    """By hand, since rich would hide the cursor, and Ctrl-C gives it no chance to put it back."""
    started, line = time.monotonic(), ""
    while not done.wait(_QUIET_SECONDS):
        line = f"{time.monotonic() - started:3.0f} s  {doing}"
        print(f"\r{line}", end="", file=sys.stderr, flush=True)
    if line:
        print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)


def inert(text: str) -> str:
    """Users' text must not move the cursor, or hold what the terminal cannot encode."""
    if not text.isprintable():
        text = "".join(ascii(each)[1:-1] if _is_a_control(each) else each for each in text)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _is_a_control(character: str) -> bool:
    return (
        unicodedata.category(character) in ("Cc", "Zl", "Zp")
        or unicodedata.bidirectional(character) in _OVERRIDES_OF_DIRECTION
    )
