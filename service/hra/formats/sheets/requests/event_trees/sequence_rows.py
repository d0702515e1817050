"""Which rows head a table of sequences, which hold its numbers, and which go on after a gap."""

from collections.abc import Sequence

from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.event_trees import marks
from hra.formats.sheets.requests.event_trees.roles import (
    is_fraction,
    names_an_event,
    role_of,
)
from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.kind import Rows
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import DATA, HEADER, Line, Table

DEEPEST = 6
_ROWS_OF_NUMBERS = 2
"""As a rule: the chances, and their error factors."""


def _holds_chances(cells: Sequence[Cell]) -> bool:
    fractions = sum(map(is_fraction, cells))
    return bool(fractions) and not any(marks.is_mark(c) and c.number is None for c in cells)


def head_of(table: Table, names: Names) -> list[Line]:
    if pinned := [row for row in table.rows if row.role == HEADER]:
        return pinned
    top = [row for row in table.rows[:DEEPEST] if not row.role]
    worded = [
        row for row in top if len(row.cells) > 1 and not _holds_chances([*row.cells.values()])
    ]
    if not worded:
        return []
    below = table.rows[-SAMPLE:]
    marked = {at for row in below for at, cell in row.cells.items() if marks.is_mark(cell)}
    head = worded[:1]
    for row in worded[1:3]:
        over = [
            cell for at, cell in row.cells.items() if at in marked and at != table.columns[0].at
        ]
        texts = [c for c in over if c.number is None and not (marks.is_mark(c) or c.is_dash)]
        corner = row.cells.get(table.columns[0].at)
        is_vouched = (
            corner is None
            or role_of(corner.text)
            or any(names_an_event(cell.text, table, names) for cell in texts)
        )
        if 2 * len(texts) <= len(over) or not is_vouched:
            break
        head.append(row)
    return head


def settle_rows(table: Table) -> None:
    """A row of numbers under the forks is no sequence."""
    ends = {*table.body[:DEEPEST], *table.body[-DEEPEST:]}
    marked = {
        column.at
        for column in table.columns
        if 2 * sum(map(marks.is_mark, own := column.body[:SAMPLE])) > len(own) - _ROWS_OF_NUMBERS
        and any(map(marks.is_mark, own))
        and not (column is table.columns[0] and column.numbers)
    }
    for row in table.body:
        role = DATA
        if row in ends:
            under = [cell for at, cell in row.cells.items() if at in marked]
            label = label_of(row)
            if words.says(label, ("error factor", "ef")):
                role = "error_factor"
            elif _holds_chances(under) or (
                sense.heads_a_chance(label) and len(label) > 3 and _are_numbers(under)
            ):
                role = chances.measure_under(label)
        row.settle(row.role or role, row.why)


def _are_numbers(cells: Sequence[Cell]) -> bool:
    return bool(cells) and all(cell.number is not None for cell in cells)


def label_of(row: Line) -> str:
    """Of a row of numbers."""
    return cell.text if (cell := label_cell(row)) else ""


def label_cell(row: Line) -> Cell | None:
    texts = (c for c in row.cells.values() if c.number is None and not chances.one_in(c))
    return next((cell for cell in texts if any(map(str.isalpha, cell.text))), None)


def _marked(rows: Rows) -> set[int]:
    near = (*rows[1:DEEPEST], *rows[1:][-DEEPEST:])
    return {cell.column for row in near for cell in row if marks.is_mark(cell)} - {
        rows[0][0].column
    }


def joins(upper: Rows, lower: Rows) -> bool:
    """Rows of probabilities belong to the forks next to them, and rows of marks to those above."""

    def are_chances(rows: Rows, forks: set[int]) -> bool:
        numbers = [{c.column for c in row if is_fraction(c)} for row in rows]
        is_named = any(
            words.mentions(row[0].text, ("event", "initiat", "frequency")) for row in rows
        )
        return (
            len(rows) <= 2
            and not is_named
            and any(2 * len(own & forks) > len(forks) > 0 for own in numbers)
        )

    forks = _marked(upper)
    under = [cell for cell in lower[0] if cell.column in forks]
    goes_on = bool(under) and all(marks.is_mark(c) or marks.is_not_asked(c) for c in under)
    is_below = are_chances(lower[:1], forks) and (
        len(lower) == 1 or sense.heads_a_chance(lower[0][0].text)
    )
    return goes_on or is_below or are_chances(upper, _marked(lower))
