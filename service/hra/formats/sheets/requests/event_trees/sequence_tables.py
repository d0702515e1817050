"""The kind of table that holds sequences, and how well a table fits it."""

from hra.formats.sheets.requests.event_trees import listed, marks
from hra.formats.sheets.requests.event_trees.roles import (
    FORKS,
    OF_FORKS,
    SEQUENCE_WORDS,
    names_an_event,
    role_of,
)
from hra.formats.sheets.requests.event_trees.sequence_columns import cells_of, settle_columns
from hra.formats.sheets.requests.event_trees.sequence_rows import (
    DEEPEST,
    head_of,
    joins,
    settle_rows,
)
from hra.formats.sheets.requests.tree_tables import EVENT
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import ECHOED, HEADED, MENTIONED, PINNED, SAMPLE, SHARED
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Column, Table, once

_OF_OTHER_TABLES = ("event", "gate", "barrier", "threat", "task", "expert", "psf", "setting")
_WIDEST = 1_100


@once
def _find(table: Table, names: Names) -> tuple[Table, float] | None:
    if len(table.columns) > _WIDEST or not _may_be_one(table, names):
        return None
    own = table.under(head_of(table, names))
    settle_rows(own)
    if not own.head or not own.entries:
        return None
    settle_columns(own, names)
    score = _score(own, names)
    return (own, score) if score else None


def _may_be_one(table: Table, names: Names) -> bool:
    """Told at a glance, so that other methods' tables cost little."""
    cells = [cell for row in table.rows[: DEEPEST * 2] for cell in row.cells.values()]
    return bool(table.pins.kind) or any(
        marks.is_mark(cell)
        or role_of(cell.text) in ("sequence", "outcome", "conditions")
        or listed.has_negation(cell.text)
        for cell in cells
    )


def _score(table: Table, names: Names) -> float:
    """0 for a table that only happens to have a column of yes and no."""
    forks = [column for column in table.columns if column.role in FORKS]
    lists = table.columns_of("conditions")
    cells = [cell for column in forks for cell in cells_of(table, column)[:SAMPLE]]
    purity = sum(map(marks.is_mark, cells)) / len(cells) if cells else float(bool(lists))
    if table.pins.kind or any(column.is_pinned for column in (*forks, *lists)):
        return PINNED + purity if forks or lists else 0
    ids = table.columns_of("sequence") or table.columns
    is_headed = any(words.says(column.heading, SEQUENCE_WORDS) for column in table.columns)
    if not is_headed and _is_another_table(table, ids[0]):
        return 0
    named = [c for c in forks if any(names_an_event(cell.text, table, names) for cell in c.heads)]
    has_negations = any(listed.has_negation(cell.text) for c in lists for cell in c.body[:SAMPLE])
    signs = (
        HEADED * is_headed
        + MENTIONED * any(role_of(c.heading) for c in table.columns_of("outcome"))
        + MENTIONED * any(row.role in OF_FORKS for row in table.body)
        + SHARED * (len(named) / len(forks) if forks else has_negations)
    )
    is_likely = purity > 0.5 or (is_headed and bool(named))
    return SHARED + ECHOED + signs + HEADED * purity if signs and is_likely else 0


def _is_another_table(table: Table, ids: Column) -> bool:
    if table.is_turned:
        return any(
            table.lexicon.is_field(cell) and len(cell.text) > 2 for cell in ids.body[:SAMPLE]
        )
    return any(words.says(column.heading, _OF_OTHER_TABLES) for column in table.columns[:3])


SEQUENCES = Kind(
    "sequences",
    (Axis("sequence"),),
    fields=(
        NAME,
        NOTE,
        *(Field(role, holds="anything", heads=EVENT) for role in FORKS),
        *(Field(role, holds="anything") for role in ("conditions", "outcome")),
        Field("initiator", holds="anything"),
        Field("frequency"),
    ),
    told_by=("sequence",),
    also_told_by=(("seq",), ("scenario",), ("path",)),
    gives="sequences",
    spare_rows=OF_FORKS,
    has_summaries=False,
    find=_find,
    joins=joins,
)
