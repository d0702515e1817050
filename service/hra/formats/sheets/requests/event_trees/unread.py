"""Why a table that is headed as one of sequences could not be read as one."""

from hra.core.wording import quote
from hra.formats.sheets.requests.event_trees import marks
from hra.formats.sheets.requests.event_trees.roles import SEQUENCE_WORDS, role_of
from hra.formats.sheets.requests.event_trees.sequence_rows import DEEPEST
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import PASSED_OVER, Table


def refuse(table: Table) -> None:
    """At a cell of its last row that should have been a way at a fork."""
    top = (cell for row in table.block.rows[:DEEPEST] for cell in row)
    head = next((cell for cell in top if words.says(cell.text, SEQUENCE_WORDS)), None)
    if head is None or table.pins.kind == PASSED_OVER:
        return
    ways = (
        cell
        for row in reversed(table.block.rows)
        for cell in row
        if cell.row > head.row
        and cell.column != head.column
        and not role_of(cell.grid.at(head.row, cell.column).text)
        and not (marks.is_mark(cell) or marks.is_not_asked(cell))
    )
    if cell := next(ways, None):
        cell.error("invalid_value", f"{quote(cell.text)} {marks.fault_of(cell)}.")
    else:
        message = 'These sequences have no fork. Give each fork a column with "fails" and "works", '
        head.error("missing", message + 'or add a column "conditions".')
