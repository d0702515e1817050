"""What a report says, apart from how it is written."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from hra.core.schema import Identified

Value = str | float | bool | None


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Sequence[Any]
    """Each is a sequence of `Value`."""


@dataclass(frozen=True)
class Figure:
    title: str
    svg: str
    caption: str


@dataclass(frozen=True)
class Report:
    title: str
    findings: list[str]
    figures: Callable[[], list[Figure]]
    """Called only for a page, since drawing is slow."""
    results: list[Sheet]
    """The first is the main table."""
    inputs: list[Sheet]
    method: str


def sheet_of(title: str, things: Iterable[object], **columns: str) -> Sheet:
    """A table of some attributes, given as header="attribute". All-null columns are left out."""
    rows = [[getattr(thing, name) for name in columns.values()] for thing in things]
    return without_empty_columns(Sheet(title, [name.replace("_", " ") for name in columns], rows))


def without_empty_columns(sheet: Sheet) -> Sheet:
    kept = [i for i in range(len(sheet.header)) if any(row[i] is not None for row in sheet.rows)]
    header, *rows = ([row[i] for i in kept] for row in (sheet.header, *sheet.rows))
    return Sheet(sheet.title, header, rows)


def leading(shown: int, of: int, what: str) -> str:
    return f" Only the leading {shown:,} of {of:,} {what} are shown." if shown < of else ""


def label(thing: Identified) -> str:
    return f"{thing.id} {thing.name}" if thing.name else thing.id


def shortened(text: str, length: int) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * length]).split())
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"


def chance(probability: float) -> str:
    """Three figures, or as many as tell it from certainty."""
    return f"{probability:.3g}" if probability < 0.9995 else f"{probability:.10g}"
