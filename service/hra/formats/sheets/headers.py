"""Finds the tables in a file by their headers."""

from collections.abc import Iterator, Mapping, Sequence

from hra.core.wording import quote
from hra.formats.document import Document
from hra.formats.sheets import delimited, workbook
from hra.formats.sheets.cells import Cell, Grid, key
from hra.formats.sheets.tables import REMARKS, Row, Table, text_of

Layouts = Mapping[str, tuple[str, ...]]
"""The headers that tell each kind of table, with its id column first. The first match wins."""

_SYNONYMS = {
    spelling: meaning
    for thing in ("task", "expert", "psf", "event", "gate")
    for spelling, meaning in (
        (f"{thing}s", thing),
        (f"{thing} id", thing),
        (f"{thing} name", "name"),
    )
}
_OF_AN_ANCHOR = ("task", "name", "sli", "hep", "error factor", "source", *REMARKS)


def find_tables(document: Document, layouts: Layouts) -> Iterator[Table]:
    if workbook.is_workbook(document):
        grids, foreign_mark = workbook.read(document), ",."
    else:
        grid, delimiter = delimited.read(document, lambda texts: bool(_kind(texts, layouts)))
        grids, foreign_mark = [grid], "." if delimiter == ";" else ","
    for grid in grids:
        tables, before = _split(grid, layouts, foreign_mark)
        if tables:
            for cell in before:
                cell.warn("passed_over", f"{quote(cell.text)}, above the header, was passed over.")
        elif grid and grid[0] and (sheet := grid[0][0].sheet):
            document.warn(
                None, "passed_over", f"The sheet {quote(sheet)} has no table, and was passed over."
            )
        elif not workbook.is_workbook(document):
            headers = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in layouts.items())
            raise document.unreadable(
                None, f"No table was found. Each needs these headers. {headers}."
            )
        yield from tables


def _split(grid: Grid, layouts: Layouts, foreign_mark: str) -> tuple[list[Table], list[Cell]]:
    """A header starts a table. Also returns the first cell of each row above them all."""
    tables: list[Table] = []
    before = []
    for row in grid:
        filled = [cell for cell in row if cell.text]
        kind = _kind([cell.text for cell in filled], layouts)
        if kind and _is_header(filled, layouts[kind], is_first=not tables):
            tables.append(Table(kind, layouts[kind][0], _header(filled), foreign_mark))
        elif tables and filled:
            tables[-1].body.append(row)
        elif filled:
            before.append(filled[0])
    return tables, before


def _kind(texts: list[str], layouts: Layouts) -> str | None:
    keys = {_SYNONYMS.get(name, name) for name in map(key, texts) if name}
    if "task" in keys and len(keys.difference(_OF_AN_ANCHOR)) > 1:
        keys.discard("hep")  # ratings beside their results, as papers print them
    return next(
        (kind for kind, names in layouts.items() if len(keys) > 1 and keys >= set(names)), None
    )


def _is_header(cells: list[Cell], telling: Sequence[str], *, is_first: bool) -> bool:
    """A glossary's line or a row of data may hold a telling word too."""
    first = key(cells[0].text)
    if len(cells) == 2 and first == "psf" and len(cells[1].text.split()) > 2:
        return False
    has_numbers = any(cell.number() is not None for cell in cells)
    return is_first or not has_numbers or _SYNONYMS.get(first, first) in telling


def _header(cells: list[Cell]) -> Row:
    header: Row = {}
    for cell in cells:
        name = key(text_of(cell, "header"))
        if header.setdefault(_SYNONYMS.get(name, name), cell) is not cell:
            cell.error("duplicate_id", f"The header {quote(cell.text)} stands twice.")
    return header
