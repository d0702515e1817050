"""What each column of a table of sequences is."""

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.event_trees import listed, marks
from hra.formats.sheets.requests.event_trees.roles import (
    COMPUTED,
    FORK,
    FORKS,
    OF_FORKS,
    RESULT,
    is_fraction,
    names_an_event,
    role_of,
)
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Column, Line, Table, once


def cells_of(table: Table, column: Column) -> list[Cell]:
    own = (row.cells.get(column.at) for row in _sample(table))
    return [c for c in own if c and not (marks.is_not_asked(c) or merged.is_ditto(c))]


@once
def _sample(table: Table) -> list[Line]:
    """From all along it, since a late fork is asked in few rows."""
    entries = table.entries
    return (
        entries if len(entries) * len(table.columns) < 500_000 else entries[:: len(entries) // 400]
    )


def settle_columns(table: Table, names: Names) -> None:
    for column in table.columns:
        if not column.role:
            _settle_column(table, column, names)
    _seek_frequency(table)
    first = table.columns[0]
    if not table.columns_of("sequence") and first.role in ("", "name"):
        first.settle("sequence")
    elif not table.columns_of("sequence"):
        for column in table.columns_of("name")[:1]:
            column.settle("sequence")
    if not table.columns_of("outcome"):
        _seek_outcomes(table)


def _settle_column(table: Table, column: Column, names: Names) -> None:
    cells = cells_of(table, column)
    count = sum(map(marks.is_mark, cells))
    role = next(filter(None, (role_of(cell.text) for cell in reversed(column.heads))), "")
    is_named = any(names_an_event(cell.text, table, names) for cell in column.heads)
    is_first = column is table.columns[0]
    if not (role or is_named or count) or role in ("sequence", "name"):
        known = sum(listed.names_events(cell.text, names, table.block) for cell in cells[:SAMPLE])
        is_list = 2 * known > len(cells[:SAMPLE]) and not any(
            map(table.columns_of, (*FORKS, "conditions"))
        )
        is_list &= not is_first or any(listed.has_negation(cell.text) for cell in cells)
        role = (
            "conditions" if is_list and (not role or not is_first or role == "sequence") else role
        )
    if role == "sequence" and table.columns_of(role):
        _prefer_ids(table.columns_of(role)[0], column)
    elif role and not table.columns_of(role):
        column.settle(role)
    elif role:
        column.pass_over(f"another column gives the {role}", is_doubtful=role != "name")
    elif _are_results(column, cells, is_named=is_named) and not is_first:
        column.pass_over(COMPUTED)
    elif count == len(cells) > 0 or (not is_first and (is_named or 2 * count >= len(cells) > 0)):
        column.settle(FORK)
    elif not is_first and _has_a_chance(table, column) and len({c.text for c in cells}) > 1:
        # Its words are refused, or the tree would lose a fork.
        column.settle(FORK)


def _has_a_chance(table: Table, column: Column) -> bool:
    rows = (row for row in table.body if row.role in OF_FORKS)
    return any(is_fraction(table.cell(row, column)) for row in rows)


def _seek_frequency(table: Table) -> None:
    """One that is the same for all sequences, and stands before their forks, is the initiator's."""
    start = min((c.at for c in table.columns if c.role in (*FORKS, "conditions")), default=0)
    is_sure = bool(table.columns_of("initiator"))
    for column in table.columns:
        is_free = column.why == COMPUTED and not table.columns_of("frequency")
        is_one = len(set(column.numbers)) == 1 and (is_sure or len(column.numbers) > 1)
        if is_free and is_one and column.at < start and words.mentions(column.heading, ("freq",)):
            why = "" if is_sure else "only its place says that it is the initiator's"
            column.settle("frequency", why, is_doubtful=not is_sure)


def _prefer_ids(first: Column, second: Column) -> None:
    """Of "No." and "Scenario", the second is the name."""
    if second.is_numeric or second.counts_up:
        second.pass_over("another column gives the ids")
    elif first.counts_up and words.stem(key(second.body[0].text if second.body else "")):
        first.pass_over("it only counts the rows")
        second.settle("sequence")
    else:
        second.settle("name")


def _are_results(column: Column, cells: list[Cell], *, is_named: bool) -> bool:
    if not cells or any(cell.number is None and marks.is_mark(cell) for cell in cells):
        return False
    is_headed = any(RESULT.search(key(cell.text)) for cell in column.heads)
    has_fractions = any(map(is_fraction, cells))
    return (is_headed and (has_fractions or not is_named)) or (has_fractions and not is_named)


def _seek_outcomes(table: Table) -> None:
    """Under an unknown heading, they are the texts after the forks that several rows share."""
    last = max((c.at for c in table.columns if c.role in (*FORKS, "conditions")), default=0)
    for column in table.columns:
        texts = [cell.text for cell in cells_of(table, column)]
        is_free = not (column.role or column.is_numeric or key(column.heading) in words.REMARKS)
        if is_free and column.at > last and 2 * len(texts) > len(_sample(table)):
            is_plain = len(set(texts)) < len(texts) or words.mentions(column.heading, ("outcome",))
            column.settle(
                "outcome", "" if is_plain else "only its place says so", is_doubtful=not is_plain
            )
            return
