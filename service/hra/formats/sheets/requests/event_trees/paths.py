"""Each row of a table of sequences as a path: the gates and events that it asks, and its marks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.event_trees import blanks, listed, marks, number_rows
from hra.formats.sheets.requests.event_trees.legends import Legend
from hra.formats.sheets.requests.event_trees.marks import Manner, Mark
from hra.formats.sheets.requests.event_trees.roles import FORK, FORKS, OF_FORKS
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.values import is_given
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.table import Column, Line, Table


class Fork(NamedTuple):
    event: str
    column: Column
    cell: Cell
    """Its heading, or the first list that names it."""


@dataclass
class Paths:
    table: Table
    forks: dict[str, Fork] = field(default_factory=dict)
    marks: dict[Line, dict[str, Mark]] = field(default_factory=dict)


def read(table: Table, stock: Stock, legend: Legend) -> Paths:
    columns = [column for column in table.columns if column.role in FORKS]
    rows = table.entries
    if len(rows) > limits.PATHS or len(rows) * len(columns) > limits.SHEET_CELLS:
        raise limit_exceeded(
            f"A table may have {limits.PATHS:,} sequences, and {limits.SHEET_CELLS:,} cells under "
            "its forks, with the empty ones."
        )
    paths = Paths(table, marks={row: {} for row in rows})
    forks = list(_forks(paths, columns, stock))
    number_rows.read(table, {fork.event: fork.column for fork in forks}, stock)
    for row, own in zip(rows, _marks(table, rows, forks, legend), strict=True):
        paths.marks[row] = {forks[number].event: mark for number, mark in own.items() if mark}
    for column in table.columns_of("conditions"):
        _read_lists(paths, column, stock)
    for row in rows:
        if not paths.marks[row]:
            del paths.marks[row]
            row.pass_over("it goes neither way at any fork", is_doubtful=True)
    return paths


def _forks(paths: Paths, columns: list[Column], stock: Stock) -> Iterator[Fork]:
    table = paths.table
    numbered = [row for row in table.body if row.role in OF_FORKS]
    for column in columns:
        heads = column.heads[::-1] or [table.cell(table.rows[0], column)]
        found = [(event, cell) for cell in heads if (event := stock.find(cell.text))]
        if not found and heads[0].text and any(is_given(r.cells.get(column.at)) for r in numbered):
            found = [(stock.define(heads[0].text), heads[0])]
        if not found:
            stock.refuse(
                heads[0].text, heads[0], 'If it is no fork, give it the role "passed_over".'
            )
        elif (event := found[0][0]) in paths.forks:
            heads[0].error("duplicate_id", f"{quote(event)} heads another fork too.")
        else:
            paths.forks[event] = Fork(event, column, found[0][1])
            yield paths.forks[event]


def _marks(table: Table, rows: list[Line], forks: list[Fork], legend: Legend) -> list[blanks.Row]:
    shown = [merged.down(table, rows, fork.column) for fork in forks]
    used = {marks.word_in(cell) for cells in shown for cell in cells if cell.text}
    plain = marks.meanings(used)
    is_settled = [fork.column.role != FORK for fork in forks]
    explained = plain if all(is_settled) else legend.apply(plain, used)
    found: list[blanks.Row] = [{} for _ in rows]
    for number, (fork, cells) in enumerate(zip(forks, shown, strict=True)):
        first = None
        for own, cell in zip(found, cells, strict=True):
            if cell.text:
                own[number] = mark = _mark(cell, plain if is_settled[number] else explained)
                first = first or mark
                if mark and first:
                    _check(cell, mark, first, is_own=_is_under(table, cell, fork.column))
    if used - {"", *"-"} == {"f"} and forks:
        message = (
            'F was read as "fails", though no S or T shows that it is not "false". Spell it out.'
        )
        forks[0].cell.warn("doubtful_value", message)
    gaps = (
        shown[number][position]
        for position, own in enumerate(found[1:], 1)
        for number in range(max(own, default=0))
        if number not in own
    )
    return blanks.settle(found, next(gaps, None), len(forks))


def _is_under(table: Table, cell: Cell, column: Column) -> bool:
    return (cell.row if table.is_turned else cell.column) == column.at


def _mark(cell: Cell, meanings: dict[str, Mark]) -> Mark | None:
    if marks.is_not_asked(cell):
        return None
    mark = None if cell.fault else meanings.get(marks.word_in(cell))
    if mark is None:
        cell.error("invalid_value", f"{quote(cell.text)} {marks.fault_of(cell)}.")
    return mark


def _check(cell: Cell, mark: Mark, first: Mark, *, is_own: bool) -> None:
    if (mark.manner is Manner.RESULT) != (first.manner is Manner.RESULT):
        message = f"{quote(cell.text)} is in a fork that otherwise says {first.manner.value}."
        cell.error("invalid_value", f'{message} Write "fails" or "works" in all of it.')
    elif cell.is_struck:
        cell.warn("doubtful_value", "This is struck out, but was read. Replace it, or restore it.")
    elif not is_own:
        message = (
            "This is merged over several forks, and was read for each. Give the others a dash "
        )
        cell.warn("doubtful_value", message + "if they are not asked.")


def _read_lists(paths: Paths, column: Column, stock: Stock) -> None:
    rows = list(paths.marks)
    for row, cell in zip(rows, merged.down(paths.table, rows, column), strict=True):
        for each in listed.conditions_in(cell, stock.find) if is_given(cell) else ():
            if isinstance(each, str):
                mend = (
                    'List conditions as in "A; not B". For an "or", repeat the id on another row.'
                )
                stock.refuse(each, cell, mend)
                continue
            event, mark = each
            if paths.marks[row].setdefault(event, mark).holds != mark.holds:
                cell.error("conflicting_fields", f"This sequence has {quote(event)} both ways.")
            if event not in paths.forks and listed.may_be_negated(event, stock.find):
                message = f"{quote(event)} was read as the event of that name, and not as a "
                cell.warn("doubtful_value", message + 'negation. To negate, write "/".')
            paths.forks.setdefault(event, Fork(event, column, cell))
    is_denied = any(not mark.holds for own in paths.marks.values() for mark in own.values())
    if len(rows) > 1 and paths.forks and not (is_denied or column.is_pinned):
        column.doubt('no list has a success in it, so none was counted. Write one as "not A"')
