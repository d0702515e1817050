"""What R, pandas and databases write where a table has no value."""

from collections.abc import Sequence
from itertools import groupby

from hra.formats.sheets.grids import Grid

_MARKERS = frozenset(("NA", "N/A", "n/a", "NULL", "NaN", "\\N"))


def mark(grids: Sequence[Grid]) -> None:
    """One that is ever the first text of a row, or in a first row, is somebody's name."""
    found = [cell for grid in grids for cell in grid.cells.values() if cell.text in _MARKERS]
    names = set()
    for grid in grids if found else ():
        above = -1
        for at, cells in groupby(grid.cells.values(), lambda cell: cell.row):
            texts = [cell.text for cell in cells if cell.number is None]
            names.update(texts if at > above + 1 else texts[:1])
            above = at
    for cell in found:
        cell.is_null = cell.text not in names
