"""The tables of threats and consequences: which rows head one, and what each of its columns is."""

import re
from collections.abc import Callable
from itertools import islice, takewhile

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests import logic
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.bow_ties import line_columns
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIERS,
    CONSEQUENCE,
    ESCALATION_CHANCE,
    HEADINGS,
    LINE,
    OF_BARRIERS,
    ORDINAL,
    SIDES,
    THREAT,
)
from hra.formats.sheets.requests.safeguards import sense
from hra.formats.sheets.requests.tree_tables import EVENT
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import HEADED, PINNED, SHARED
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind, Rows
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import DATA, HEADER, Line, Table, once

_WIDEST = 1_100
_OF_OTHER_TABLES = ("event", "gate", "barrier", "task", "expert", "psf", "setting", "sequence")


@once
def _find(table: Table, names: Names) -> tuple[Table, float] | None:
    head = _head(table)
    if len(table.columns) > _WIDEST or len(table.rows) <= len(head):
        return None
    cells = [cell for row in head for cell in row.cells.values()]
    said = {HEADINGS.role_of(cell.text) for cell in cells}
    if _is_headed_the_other_way(table, said):
        return None
    is_told = bool(said & {THREAT, CONSEQUENCE, LINE}) or {"frequency", "severity"} <= said
    is_pinned = bool(table.pins.kind) or any(c.role in (THREAT, CONSEQUENCE) for c in table.columns)
    if not is_pinned and (
        _is_of_measures(cells) or not (is_told or _may_be_one(table, cells, said))
    ):
        return None
    own = table.under(head)
    for row in own.body:
        row.settle(row.role or DATA, row.why)
    line_columns.settle(own, names)
    roles = {column.role for column in own.columns}
    found = len(roles & {"frequency", "severity", *BARRIERS})
    if roles.isdisjoint((THREAT, CONSEQUENCE, LINE)) or not (is_pinned or found > (not is_told)):
        return None
    return own, PINNED * is_pinned + SHARED + 2 * HEADED * is_told + 2 * found


def _is_headed_the_other_way(table: Table, said: set[str]) -> bool:
    """The corner heads it both ways, so the other headings decide."""
    across = {HEADINGS.role_of(c.text) for c in islice(table.columns[0].cells.values(), _WIDEST)}
    needed = ("frequency", "severity")
    if table.pins.is_turned is not None or len(said - {""}) >= len(across - {""}):
        return False
    return table.is_turned or (said.isdisjoint(needed) and not across.isdisjoint(needed))


def _is_of_measures(cells: list[Cell]) -> bool:
    return any(words.says(cell.text, ("cost",)) for cell in cells) and words.says(
        cells[0].text, ("measure", "improvement", "action")
    )


def _may_be_one(table: Table, head: list[Cell], said: set[str]) -> bool:
    """Under headings that are not understood."""
    if (
        table.is_turned
        or "escalation" in said
        or any(words.says(c.text, _OF_OTHER_TABLES) for c in head[:1])
    ):
        return False
    return not any(
        logic.is_type(cell.text)
        for row in table.rows[1:5]
        for cell in row.cells.values()
        if cell.number is None
    )


def _head(table: Table) -> list[Line]:
    """A second row is part of it if it has no values, and headings of its own."""
    if pinned := [row for row in table.rows if row.role == HEADER]:
        return pinned
    rows = [row for row in table.rows[:4] if not row.role][:2]
    if len(rows) < 2:
        return rows
    cells = list(rows[1].cells.values())
    is_plain = not any(map(_is_value, cells))
    is_under = table.columns[0].at not in rows[1].cells
    counts = all(re.fullmatch(ORDINAL, key(c.text)) and (c.number or 1) < 20 for c in cells)
    is_lower = is_plain and 2 * sum(map(_is_heading, cells)) > len(cells)
    return rows if is_lower or (counts and is_under) else rows[:1]


def _is_heading(cell: Cell) -> bool:
    text = cell.text
    return bool(HEADINGS.role_of(text)) or text[0] in "([" or sense.heads_a_chance(text)


def _is_value(cell: Cell) -> bool:
    return cell.number is not None or key(cell.text) in SIRA_LIMITS


def _as(*sides: str) -> Callable[[Table, Names], tuple[Table, float] | None]:
    """The `find` of the kind whose tables have just these sides."""

    def find(table: Table, names: Names) -> tuple[Table, float] | None:
        if (found := _find(table, names)) is None:
            return None
        own = {side for side in (THREAT, CONSEQUENCE, LINE) if found[0].columns_of(side)}
        is_mixed = len(own) > 1 or LINE in own
        return found if table.pins.kind or (is_mixed if sides[1:] else own == {*sides}) else None

    return find


def _joins(upper: Rows, lower: Rows) -> bool:
    """A row that says "Threat" under a type looks like a header, and is none."""
    typed = {cell.column for row in upper[1:4] for cell in row if key(cell.text) in SIDES}
    said = [cell for cell in lower[0] if HEADINGS.role_of(cell.text)]
    is_typed = any(cell.column in typed and key(cell.text) in SIDES for cell in lower[0])
    return is_typed and len(said) < 2


def refuse_outlines(book: Book) -> None:
    """A row for each barrier, told by its type, would be taken for the header of a new table."""
    heads = (
        cell for table in book.tables(*KINDS) for row in table.head for cell in row.cells.values()
    )
    for head in (cell for cell in heads if words.says(cell.text, ("type", "kind", "element"))):
        below = (head.grid.at(head.row + n, head.column) for n in range(1, _WIDEST))
        types = {key(cell.text): cell for cell in reversed([*takewhile(lambda c: c.text, below)])}
        if "barrier" in types and not types.keys().isdisjoint(SIDES):
            message = 'A barrier cannot be a "type" of row. Move the names of the barriers to a '
            message += 'column "Barrier" before their numbers, and leave their type empty.'
            types["barrier"].error("wrong_shape", message)
            book.raise_errors()


_FIELDS = (
    NAME,
    NOTE,
    *(Field(role, holds="text", lists=EVENT) for role in (*BARRIERS, "escalation", "control")),
    *map(Field, ("frequency", "error_factor", "given", "limit", "order")),
    *map(Field, (*OF_BARRIERS, ESCALATION_CHANCE)),
    *(
        Field(role, holds="anything")
        for role in ("type", "unit", "severity", "matrix_severity", "top", "consequence_name")
    ),
)
_AXES = {name: Axis(name) for name in (THREAT, CONSEQUENCE, LINE)}
THREATS = Kind(
    "threats",
    (_AXES[THREAT],),
    fields=_FIELDS,
    told_by=(THREAT, "frequency"),
    also_told_by=((THREAT, "barrier"),),
    gives="threats",
    has_summaries=False,
    has_lone_cells=True,
    find=_as(THREAT),
)
CONSEQUENCES = Kind(
    "consequences",
    (_AXES[CONSEQUENCE],),
    fields=_FIELDS,
    told_by=(CONSEQUENCE, "severity"),
    also_told_by=((CONSEQUENCE, "barrier"),),
    gives="consequences",
    has_summaries=False,
    has_lone_cells=True,
    find=_as(CONSEQUENCE),
)
LINES = Kind(
    "lines",
    (_AXES[LINE],),
    optional=(_AXES[THREAT], _AXES[CONSEQUENCE]),
    fields=_FIELDS,
    told_by=("frequency", "severity"),
    gives="threats",
    has_summaries=False,
    has_lone_cells=True,
    find=_as(THREAT, CONSEQUENCE),
    joins=_joins,
)
KINDS = (THREATS, CONSEQUENCES, LINES)
