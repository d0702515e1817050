"""The rows that hold a number for each fork, read as the same columns of events would be."""

from collections.abc import Mapping

from hra.formats.sheets.requests.event_trees.roles import OF_FORKS
from hra.formats.sheets.requests.event_trees.sequence_rows import label_cell, label_of
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, MEASURES, PROBABILITY
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.values import check_unit, is_given, number_of, unit_in
from hra.formats.sheets.tables.table import Column, Line, Table


def read(table: Table, forks: Mapping[str, Column], stock: Stock) -> None:
    for row in (row for row in table.body if row.role in OF_FORKS):
        _check_label(row, stock)
        label, role = label_of(row), row.role
        for event, column in forks.items():
            if not is_given(cell := table.cell(row, column)):
                continue
            if role == "error_factor":
                stock.give(event, role, number_of(cell, "error factor"), cell)
            elif role == EFFECTIVENESS:
                stock.give(event, PROBABILITY, chances.chance_in(cell, label, role), cell, role)
            else:
                stock.give(event, role, chances.chance_in(cell, label, role), cell, label)


def _check_label(row: Line, stock: Stock) -> None:
    label, head = label_of(row), label_cell(row) or next(iter(row.cells.values()))
    if row.role == chances.RATE:
        stock.heads_of_rates.append(head)
    if row.role in (PROBABILITY, EFFECTIVENESS):
        chances.check_heading(head, label, row.role, is_pinned=row.is_pinned)
    elif row.role in MEASURES and not row.is_pinned:
        check_unit(head, unit_in(label), row.role)
        chances.doubt_surplus(head, label, row.role)
