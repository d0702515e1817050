"""What R, pandas and databases write where a table has no value."""

from collections.abc import Sequence
from itertools import groupby

from hra.formats.sheets.grids import Grid
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import Lexicon

_MARKERS = frozenset(("NA", "N/A", "n/a", "NULL", "NaN", "\\N"))


def mark(grids: Sequence[Grid], lexicon: Lexicon) -> None:
    """One that is a header, a row's first text, or under a header of ids, is somebody's name."""
    found = [cell for grid in grids for cell in grid.cells.values() if cell.text in _MARKERS]
    of_ids = {word for axis in lexicon.axes if not axis.is_inherited for word in axis.words}
    names: set[str] = set()
    for grid in grids if found else ():
        above, id_columns = -1, set[int]()
        for at, cells in groupby(grid.cells.values(), lambda cell: cell.row):
            texts = [cell for cell in cells if cell.number is None]
            if is_first := at > above + 1:
                id_columns.clear()
            id_columns.update(cell.column for cell in texts if words.says(cell.text, of_ids))
            names.update(
                cell.text
                for cell in texts
                if is_first or cell is texts[0] or cell.column in id_columns
            )
            above = at
    for cell in found:
        cell.is_null = cell.text not in names
