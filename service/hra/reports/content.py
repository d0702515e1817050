"""What a report says, apart from how it is written."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import floor, inf, isinf, isnan, log10
from typing import Any

from hra.core.schema import Identified

Value = str | float | bool | None
"""None stands where nothing applies, and NaN where a number is not defined."""

_LEAST_PLAIN, _MOST_PLAIN = 1e-4, 1e6
_JOINERS = "\u200c\u200d"  # Persian and Indic words are spelt with them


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


def leading(count: int, of: int, what: str) -> str:
    return f" Only the leading {count:,} of {of:,} {what} are shown." if count < of else ""


def label(thing: Identified) -> str:
    return f"{thing.id} {thing.name}" if thing.name else thing.id


def printable(text: str) -> str:
    """On one line, and with a mark for each character that would be unseen or steer a terminal."""
    text = " ".join(text.split())
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else "\ufffd" for c in text)


def percent(share: float) -> str:
    """It is 100% only if nothing is left."""
    is_nearly_all = _is_nearly_certain(share)
    return f"{100 * float(shown(share)):.12g}%" if is_nearly_all else f"{shown(100.0 * share)}%"


def chance(probability: float) -> str:
    """Three figures, or as many as tell it from certainty."""
    return f"{probability:.3g}" if probability < 0.9995 else f"{probability:.10g}"


def shown(value: Value) -> str:
    """A cell as a person reads it. It is never blank."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return _number(value)
    return value or "\N{EN DASH}"


def shown_alike(column: Sequence[Value]) -> list[str]:
    """Cells that are read against each other: if one needs an exponent, all get one."""
    if not any(map(_needs_exponent, column)):
        return list(map(shown, column))
    return [f"{value:.2e}" if _can_have_exponent(value) else shown(value) for value in column]


def _number(value: float) -> str:
    """Three figures, or as many as tell a probability from certainty."""
    if isnan(value):
        return "not defined"
    if isinf(value):
        return "infinite" if value > 0 else "minus infinite"
    if _needs_exponent(value):
        return f"{value:.2e}"
    if _is_nearly_certain(value):
        return f"{value:.{1 - floor(log10(1 - value))}f}".rstrip("0")
    return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value + 0:.3g}"


def _is_nearly_certain(value: float) -> bool:
    return 0.999 < value < 1 - 1e-12


def _can_have_exponent(value: Value) -> bool:
    return isinstance(value, float) and 0 < abs(value) < inf and not _is_nearly_certain(value)


def _needs_exponent(value: Value) -> bool:
    # The slack is for what rounds to the least plain number.
    return (
        isinstance(value, float)
        and 0 < abs(value) < inf
        and not _LEAST_PLAIN * 0.9995 < abs(value) < _MOST_PLAIN
    )
