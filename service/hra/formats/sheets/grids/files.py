"""Hands a file to the reader of its format."""

import csv
import io
from collections import Counter

from hra.formats.document import Document
from hra.formats.sheets.grids.dates import Date
from hra.formats.sheets.grids.grid import Cell, Grid, Range
from hra.formats.sheets.grids.values import write_text


def is_workbook(document: Document) -> bool:
    return document.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(document: Document) -> list[Grid]:
    """One grid for each sheet, hidden and empty ones too, or one for a text file."""
    return _workbook(document) if is_workbook(document) else [_delimited(document)]


def _delimited(document: Document) -> Grid:
    text = document.text
    if text.startswith("sep="):
        delimiter, text = text[4], text[text.find("\n") :]
    else:
        lines = text.splitlines()[:200]
        starts = Counter(d for line in lines for d in "\t;|," if d in line)
        delimiter = max("\t;|,", key=lambda d: starts[d])
    grid = Grid(document, delimiter=delimiter)
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    for row, values in enumerate(reader, 1):
        grid.lines.append(line)
        line = reader.line_num + 1
        for column, value in enumerate(values):
            write_text(cell := Cell(grid, row, column), value)
            if cell.text:
                grid.cells[row, column] = cell
    return grid


def _workbook(document: Document) -> list[Grid]:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(document.data), data_only=True)
    except Exception:
        raise document.unreadable(None, "This is no readable .xlsx workbook.") from None
    grids = []
    for sheet in book.worksheets:
        grids.append(grid := Grid(document, sheet.title, sheet.sheet_state != "visible"))
        for r in sheet.merged_cells.ranges:
            grid.merged.append(Range(r.min_row, r.min_col - 1, r.max_row, r.max_col - 1))
        for (row, column), source in sorted(sheet._cells.items()):
            cell, value = Cell(grid, row, column - 1), source.value
            if type(value) in (int, float):
                cell.text, cell.number, cell.is_stored = f"{value:.15g}", float(value), True
                cell.is_percentage = "%" in source.number_format
            elif value is not None:
                write_text(cell, str(value).removesuffix(" 00:00:00"))
                cell.date = Date() if source.is_date else cell.date
            if cell.text:
                cell.is_struck = bool(source.font.strike)
                grid.cells[row, column - 1] = cell
    return grids
