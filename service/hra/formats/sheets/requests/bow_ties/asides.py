"""What a workbook says beside a value, in a comment or a number format, and that is not read."""

from hra.core.wording import quote
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.bow_ties.units import is_a_currency, words_in_format
from hra.formats.sheets.tables.table import PASSED_OVER, Column

_ONLY_WORDS = (PASSED_OVER, "name", "consequence_name", "note", "top", "consequence", "threat")
_READ_WITH_A_UNIT = ("frequency", "limit", "at_least")


def doubt_all(book: Book) -> None:
    """Once for each column, since a unit or a remark tends to run down all of it."""
    for table in (t for t in book.all_tables if t.kind and t.block.grid.sheet is not None):
        for column in table.columns:
            if not (column.is_pinned or column.role in _ONLY_WORDS):
                _doubt_comments(column)
                _doubt_formats(column)


def _doubt_comments(column: Column) -> None:
    if commented := [cell for cell in column.cells.values() if cell.comment]:
        first, more = commented[0], len(commented) - 1
        message = f"The comment {quote(first.comment)} was not read"
        message += f", nor {more:,} more in this column" * bool(more)
        message += ". If it gives a unit, or says that a barrier is out, put that in the table."
        first.warn("doubtful_value", message)


def _doubt_formats(column: Column) -> None:
    for cell in column.body if column.role not in _READ_WITH_A_UNIT else ():
        said = words_in_format(cell)
        if said and not (is_a_currency(said) or said in ("per demand", "flights")):
            message = f"This is shown as {quote(cell.text)}, but was read as {cell.number:g}. If "
            cell.warn("doubtful_value", message + "its format changes it, give a plain number.")
            return
