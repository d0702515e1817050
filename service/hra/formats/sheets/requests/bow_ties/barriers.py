"""The barriers in a row, with the numbers and the escalations that stand beside them."""

import re
from collections.abc import Collection

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.bow_ties import barrier_lists
from hra.formats.sheets.requests.bow_ties.barrier_lists import NONE, Named
from hra.formats.sheets.requests.bow_ties.escalations import Escalations
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIER,
    BARRIERS,
    ESCALATION_CHANCE,
    NO_TICKS,
    OF_BARRIERS,
    RECOVERY,
    TICKED,
)
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import PROBABILITY
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.values import is_given, number_of
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.table import Column, Line, Table


class Barriers:
    """Those of one table. Their names are looked up later, when all tables have had their say."""

    def __init__(self, table: Table, stock: Stock, escalations: Escalations) -> None:
        self._table, self._stock, self._escalations = table, stock, escalations
        self._columns = [column for column in table.columns if column.role in BARRIERS]
        self._beside = _pair(table)
        read = (*BARRIERS, *OF_BARRIERS, "escalation", ESCALATION_CHANCE, "control")
        self._shown = {
            column: dict(zip(table.body, merged.down(table, table.body, column), strict=True))
            for column in table.columns
            if column.role in read
        }
        self._last: Named | None = None
        self._factor: Cell | None = None
        for column in (
            c for own in self._beside.values() for c in own if c.role in OF_BARRIERS[:2]
        ):
            if column.heads and column.body:
                heading = merged.heading(table, column)
                chances.check_heading(
                    column.heads[-1], heading, column.role, is_pinned=column.is_pinned
                )

    def are_in(self, row: Line, role: str | None = None) -> bool:
        return any(is_given(self._shown[c][row]) for c in self._columns if role in (None, c.role))

    def read(self, row: Line, roles: Collection[str]) -> list[Named]:
        found: list[Named] = []
        for column in (column for column in self._columns if column.role in roles):
            own = self._in(row, column)
            for _, cell in own:
                if cell.is_struck:
                    message = (
                        "This barrier is struck out, but was counted. Delete it, or restore it."
                    )
                    cell.warn("doubtful_value", message)
            found += own
        if self._table.columns_of("escalation") and BARRIER in roles:
            self._read_escalation(row, found)
        return found

    def _in(self, row: Line, column: Column) -> list[Named]:
        cell = self._shown[column][row]
        if column.role == TICKED:
            is_ticked = is_given(cell) and key(cell.text) not in NO_TICKS
            return [(column.heading, cell)] if is_ticked else []
        numbers = [
            (c, self._shown[c][row]) for c in self._beside[column] if is_given(self._shown[c][row])
        ]
        if not is_given(cell):
            for _, number in numbers[:1]:
                if number in row.cells.values():
                    number.error("missing", "This number stands beside no barrier.")
            return []
        names = barrier_lists.read(cell, self._stock)
        if numbers and len(names) > 1 and (";" in cell.text or all(map(self._stock.find, names))):
            message = (
                "One number stands beside several barriers. Give each a row or a column of its own."
            )
            numbers[0][1].error("wrong_shape", message)
        elif numbers and names:
            is_plural = re.search(r"(barrier|control|safeguard)s\b", key(column.heading))
            if len(names) > 1 and (is_plural or any(map(self._stock.find, names))):
                message = "This was read as one barrier, since it has one number. If it is "
                cell.warn("doubtful_value", message + "several, give each a row of its own.")
            names = [self._stock.define(names[0] if len(names) == 1 else cell.text)]
            for own, number in numbers:
                self._give(names[0], own, number)
        return [(name, cell) for name in names]

    def _give(self, event: str, column: Column, cell: Cell) -> None:
        if column.role not in OF_BARRIERS[:2]:
            self._stock.give(event, "error_factor", number_of(cell, "error factor"), cell)
            return
        heading = merged.heading(self._table, column)
        chance = chances.chance_in(cell, heading, column.role)
        self._stock.give(
            event,
            PROBABILITY,
            chance,
            cell,
            column.role if column.role != PROBABILITY or column.is_pinned else heading,
        )

    def _read_escalation(self, row: Line, barriers: list[Named]) -> None:
        factor = self._shown[self._table.columns_of("escalation")[0]][row]
        controls = [self._shown[column][row] for column in self._table.columns_of("control")]
        if barriers:
            self._last, self._factor = barriers[0] if len(barriers) == 1 else None, None
        self._factor = factor if is_given(factor) and key(factor.text) not in NONE else self._factor
        if self._factor and self._last:
            self._escalations.add(self._factor, self._last, controls, {})
            for column in self._table.columns_of(ESCALATION_CHANCE):
                self._escalations.give(self._factor, column, self._shown[column][row])
        elif stray := self._factor or next(
            (c for c in controls if is_given(c) and key(c.text) not in NONE), None
        ):
            message = (
                f"Nothing says which barrier {quote(stray.text)} is about. List it in a table "
            )
            stray.error("wrong_shape", message + 'with "escalation", "barrier" and "controls".')


def _pair(table: Table) -> dict[Column, list[Column]]:
    """Each barrier's numbers: one for each in their order, or else those that follow it."""
    named = [column for column in table.columns if column.role in (BARRIER, RECOVERY)]
    found: dict[Column, list[Column]] = {column: [] for column in named}
    for role in OF_BARRIERS if named else ():
        own = table.columns_of(role)
        for position, column in enumerate(own):
            before = [each for each in named if each.at < column.at] or named[:1]
            found[named[position] if len(own) == len(named) else before[-1]].append(column)
    return found
