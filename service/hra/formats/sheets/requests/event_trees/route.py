"""The request of /event-tree, put together."""

from collections.abc import Iterator

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests import dependence
from hra.formats.sheets.requests.basis import MODELS
from hra.formats.sheets.requests.book import Book, Fields, Route
from hra.formats.sheets.requests.event_trees import (
    failure_names,
    initiator,
    listed,
    marks,
    own_results,
    paths,
    polarity,
    unread,
)
from hra.formats.sheets.requests.event_trees.legends import Legend
from hra.formats.sheets.requests.event_trees.paths import Paths
from hra.formats.sheets.requests.event_trees.sequence_tables import SEQUENCES
from hra.formats.sheets.requests.safeguards import strays
from hra.formats.sheets.requests.safeguards.event_tables import EVENTS
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.tree_tables import GATES
from hra.formats.sheets.requests.values import is_given, refuse_repeat
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.facts import Label
from hra.formats.sheets.tables.table import PASSED_OVER, Line, Table


def _event_tree(book: Book) -> Fields:
    if not book.tables(SEQUENCES):
        for table in book.all_tables:
            unread.refuse(table)
        book.raise_errors()
    tables = book.tables(SEQUENCES, required=True)
    stock = Stock(book)
    initiator.settle(book)
    legend = Legend(strays.remarks(book))
    found = [paths.read(table, stock, legend) for table in tables]
    fields = stock.fields(event for own in found for event in own.forks)
    sequences: dict[str, Fields] = {}
    spellings: dict[str, Cell] = {}
    for own in found:
        outcomes = _outcomes(own.table, list(own.marks))
        inverted = polarity.inverted(own, {row: cell.text for row, cell in outcomes.items()}, stock)
        _add_sequences(book, own, inverted, sequences, spellings)
        failure_names.give(fields, own, inverted)
        frequency = book.settings["initiator"].get("frequency")
        own_results.doubt_strangers(own, inverted, stock, frequency)
        dependence.settle(own.table)
        _doubt_unread_forks(own.table, stock)
    for table in (table for table in tables[1:] if not table.pins.kind):
        table.doubt(
            "its sequences were added to another table's. If it is another tree, pass it over"
        )
    strays.doubt_tables(book, lambda cell: _is_of_a_sequence(cell, stock), "it may hold sequences")
    book.raise_errors()
    initiator.require(book, stock)
    for sequence in sequences.values():
        sequence["when"] = sequence["when"] if sequence["when"][1:] else sequence["when"][0]
    return fields | {"sequences": list(sequences.values())}


def _add_sequences(
    book: Book,
    own: Paths,
    inverted: set[str],
    sequences: dict[str, Fields],
    spellings: dict[str, Cell],
) -> None:
    table, rows = own.table, list(own.marks)
    outcomes = _outcomes(table, rows)
    firsts: dict[str, Cell] = {}
    for row, label in zip(rows, _labels(table, rows, len(sequences)), strict=True):
        outcome = outcomes.get(row)
        if label.text not in sequences:
            place = ("sequences", len(sequences))
            sequences[label.text] = book.identity(place, table, row, label, "sequence") | {
                "when": []
            }
        sequence, first = sequences[label.text], firsts.setdefault(label.text, label.cell)
        when = {event: mark.holds != (event in inverted) for event, mark in own.marks[row].items()}
        sequence["when"].append(when)
        spelt = outcome and _spelt(outcome, spellings)
        if outcome and sequence.setdefault("outcome", spelt) != spelt:
            message = f"Another row of {quote(label.text)} ends in {quote(sequence['outcome'])}. "
            outcome.error("conflicting_fields", message + "Give each sequence its own id.")
        elif first is not label.cell and label.cell.is_stored and "." in label.text:
            refuse_repeat(label.cell, first, "sequence")
    for column in table.columns_of("outcome")[:1] if outcomes else ():
        for row, label in zip(rows, _labels(table, rows, None), strict=True):
            is_open = row not in outcomes and "outcome" not in sequences.get(label.text, {})
            if is_open and not (cell := table.cell(row, column)).text:
                message = (
                    'This sequence is in no outcome. If the cell means "as above", fill it in. '
                )
                cell.warn("doubtful_value", message + "If it means none, write a dash.")


def _spelt(outcome: Cell, spellings: dict[str, Cell]) -> str:
    """As its first row spells it, or "Safe" and "safe" would each get a part of the sum."""
    first = spellings.setdefault(key(outcome.text), outcome)
    if first.text != outcome.text:
        message = f"{quote(outcome.text)} was read as the outcome {quote(first.text)}. Spell them "
        outcome.warn("doubtful_value", message + "alike, or further apart if they are two.")
    return first.text


def _outcomes(table: Table, rows: list[Line]) -> dict[Line, Cell]:
    columns = table.columns_of("outcome")
    cells = merged.down(table, rows, columns[0]) if columns else []
    return {row: cell for row, cell in zip(rows, cells, strict=False) if is_given(cell)}


def _labels(table: Table, rows: list[Line], before: int | None) -> Iterator[Label]:
    """Sequences without ids are counted off. One empty id is a further path of the one above."""
    columns = table.columns_of("sequence")
    if not columns:
        for number, row in enumerate(rows, (before or 0) + 1):
            yield Label(str(number), next(iter(row.cells.values())), None)
        return
    above = None
    for row, cell in zip(rows, merged.down(table, rows, columns[0]), strict=True):
        if above and not cell.text and before is not None:
            message = f"This row has no id, and was read as another path of {quote(above.text)}."
            cell.warn("doubtful_row", f"{message} Repeat that id, or give it its own.")
        above = cell if cell.text or not above else above
        yield Label(above.text, above, row)


def _doubt_unread_forks(table: Table, stock: Stock) -> None:
    for column in table.columns:
        is_idle = column.role == PASSED_OVER and not column.is_pinned
        is_text = column.role in ("name", "outcome") and column.heading
        if column.body and (is_idle or is_text) and stock.find(column.heading):
            column.doubt("its heading is a gate or an event")


def _is_of_a_sequence(cell: Cell, stock: Stock) -> bool:
    if cell.number is not None:
        return False
    if listed.has_negation(cell.text):
        return all(isinstance(each, tuple) for each in listed.conditions_in(cell, stock.find))
    beside = cell.grid.at(cell.row, cell.column + 1)
    return marks.is_mark(cell) and (marks.is_mark(beside) or beside.is_dash)


ROUTE = Route(
    (SEQUENCES, initiator.INITIATOR, GATES, EVENTS, *MODELS),
    ("sequences", "events"),
    _event_tree,
    initiator.SETTINGS,
)
