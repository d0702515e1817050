"""What a person sees in a table, where a merged cell covers a place or a mark says "ditto"."""

from bisect import bisect_right

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.grids.grid import Range
from hra.formats.sheets.tables.table import Line, Table, once

_DITTOS = frozenset(('"', "''", "\u201d", "\u201e", "\u3003", "ditto", "as above", "same as above"))


def shown(table: Table, row: Line, column: Line) -> Cell:
    """Its own cell, or the merged one that covers it. It may be empty."""
    cell = table.cell(row, column)
    if cell.text or not cell.grid.merged:
        return cell
    areas = _across(table, cell.column)
    at = bisect_right(areas, cell.row, key=lambda area: area.top) - 1
    if at < 0 or cell.row > areas[at].bottom:
        return cell
    return cell.grid.cells.get((areas[at].top, areas[at].left), cell)


def down(table: Table, rows: list[Line], column: Line) -> list[Cell]:
    """What a column shows in each of the rows."""
    cells: list[Cell] = []
    for row in rows:
        cell = shown(table, row, column)
        cells.append(cells[-1] if cells and is_ditto(cell) else cell)
    return cells


def heading(table: Table, column: Line) -> str:
    """All levels of the header over a column."""
    return " ".join(dict.fromkeys(shown(table, row, column).text for row in table.head)).strip()


def is_ditto(cell: Cell) -> bool:
    return len(cell.text) < 14 and key(cell.text) in _DITTOS


@once
def _across(table: Table, column: int) -> list[Range]:
    """From the top down, since the grid's are in order."""
    return [area for area in table.block.grid.merged if area.left <= column <= area.right]
