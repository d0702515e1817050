"""What a person sees in a terminal. rich loads only when it has something to draw."""

import sys
import threading
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hra import Notice
from hra.reports.cells import shown, shown_alike
from hra.reports.content import Report, Sheet

_MOST_ROWS = 200
_QUIET_SECONDS = 0.5
_WIDTH_OF_A_PIPE = 1000
_OVERRIDES_OF_DIRECTION = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def tell(text: str) -> None:
    print(_inert(text), file=sys.stderr)


def notices(kind: str, some: Iterable[Notice]) -> None:
    for notice in some:
        # A notice about a line or a cell names it in its message already.
        has_place = not notice.pointer.startswith("/") and "#/" not in notice.pointer
        place = "" if has_place else f" at {notice.pointer}"
        tell(f"{kind}: {notice.message} [{notice.code}{place}]")


def report(report: Report, sheet: Sheet) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = sheet.rows[:_MOST_ROWS]
    columns = [[row[index] for row in rows] for index in range(len(sheet.header))]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, column in zip(sheet.header, columns, strict=True):
        is_number = any(type(value) in (int, float) for value in column)
        # Folded, since a number that is cut short is another number.
        table.add_column(
            Text(_inert(shown(name))), justify="right" if is_number else "left", overflow="fold"
        )
    for row in zip(*map(shown_alike, columns), strict=True):
        table.add_row(*(Text(_inert(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_OF_A_PIPE)

    def say(*lines: str, style: str = "") -> None:
        for line in lines:
            console.print(Text(_inert(line), style), soft_wrap=not sys.stdout.isatty())

    say(report.title, "", style="bold")
    say(*report.findings, "")
    say(shown(sheet.title), style="bold")
    console.print(table)
    if sheet.caption:
        say("", sheet.caption)
    if len(rows) < len(sheet.rows):
        say(f"These are the first {len(rows)} of {len(sheet.rows):,} rows. --format csv has all.")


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


def _inert(text: str) -> str:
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
