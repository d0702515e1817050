"""Cells from what a file holds, in the same way for every format."""

from hra.core import limits
from hra.formats.document import Document
from hra.formats.sheets.grids.dates import parse_date
from hra.formats.sheets.grids.grid import Cell
from hra.formats.sheets.grids.numbers import parse_number
from hra.formats.sheets.grids.text import tame


def require_room_for(cells: int, document: Document) -> None:
    if cells > limits.SHEET_CELLS:
        document.error(None, "limit_exceeded", f"It has over {limits.SHEET_CELLS:,} cells.")
        document.raise_errors()


def write_text(cell: Cell, text: str) -> None:
    cell.text = text = tame(text)
    if number := parse_number(text):
        cell.number, cell.is_percentage, cell.is_fraction, cell.mark, cell.may_be_thousands = number
    elif text in ("#REF!", "#N/A", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"):
        cell.fault = "is an error value. Mend the formula that gave it"
    else:
        cell.date = parse_date(text)
