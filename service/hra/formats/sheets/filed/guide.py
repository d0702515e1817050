"""The sheet that declares the others, and the fingerprints by which an edit to them is seen."""

import hashlib
import re
from collections.abc import Iterable
from typing import NamedTuple

from hra.formats.sheets.filed.notation import ODS_DECIMALS
from hra.formats.sheets.grids import Grid

TITLE = "Guide"
HEADER = ("Sheet", "Role", "How to use it", "Read as", "Fingerprint")
INPUT, COPY, RESULT = "input", "copy of inputs", "result"
WHOLE, INCOMPLETE = "can be run again", "cannot be run again"
"""The roles of the guide's first entry, which is about the workbook."""

# Spreadsheets differ in how they save spaces, control characters and the escapes for them.
_UNSTEADY = re.compile(r"_x[0-9A-Fa-f]{4}(?=_)|[^\w.+<>=-]|_")

Stored = str | float | bool | None


class Entry(NamedTuple):
    sheet: str
    role: str
    advice: str
    read_as: str = ""
    """The pattern of an input, or the route of the workbook."""
    fingerprint: str = ""


def fingerprint(rows: Iterable[Iterable[tuple[int, Stored]]]) -> str:
    """Of each row's columns and values. Sorting, formatting and saving leave it as it is."""
    lines = ([f"{n}:{text}" for n, value in row if (text := _steady(value))] for row in rows)
    joined = "\n".join(sorted(" ".join(line) for line in lines if line))
    return "f" + hashlib.sha256(joined.encode()).hexdigest()[:16]


def fingerprint_of(grid: Grid) -> str:
    rows: dict[int, list[tuple[int, Stored]]] = {}
    for (row, column), cell in grid.cells.items():
        rows.setdefault(row, []).append((column, cell.number if cell.is_stored else cell.text))
    return fingerprint(rows.values())


def seal(entries: Iterable[Entry]) -> str:
    """The guide's own fingerprint, of all but the place in its first entry that holds it."""
    whole, *others = entries
    return fingerprint(map(enumerate, (whole._replace(fingerprint=""), *others)))


def _steady(value: Stored) -> str:
    if value is None or isinstance(value, str | bool):
        return "" if value is None else _UNSTEADY.sub("", str(value))
    # Rounded as it is written, and then as it is saved, so that both fall on one side of a tie.
    saved = float(f"{float(f'{value:.16g}'):.15g}")
    saved = round(saved, ODS_DECIMALS) if abs(saved) > 1e-16 else saved
    return f"{saved:.10g}" if abs(saved) > 1e-300 else "0"
