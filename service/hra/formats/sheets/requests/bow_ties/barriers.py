"""The barriers in a row, with the numbers and the escalations that stand beside them."""

import re
from collections.abc import Collection

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book, Fields, noted
from hra.formats.sheets.requests.bow_ties.line_columns import (
    BARRIER,
    BARRIERS,
    NO_TICKS,
    OF_BARRIERS,
    RECOVERY,
    TICKED,
)
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import PROBABILITY
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.tree_tables import EVENT
from hra.formats.sheets.requests.values import is_given, number_of, text_of
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.table import Column, Line, Table

Named = tuple[str, Cell]

_NONE = frozenset(("none", "no barrier", "no barriers", "nil"))
_STEPS = re.compile(r"->|[>\u2192|]|\s[+/]\s")
_BULLET = re.compile(r"(\d{1,2}[.)]|[-*\u2022\u2013])\s+")

ESCALATIONS = Kind(
    "escalations",
    (Axis("escalation"),),
    fields=(
        NOTE,
        *(Field(role, holds="text", lists=EVENT) for role in (BARRIER, "control")),
        Field(PROBABILITY),
    ),
    told_by=("escalation", BARRIER),
    also_told_by=(("escalation factor", BARRIER),),
    has_summaries=False,
    find=Headings(
        escalation=r"escalations?( factors?)?( id)?|degradation factors?",
        barrier=r"((affected|defeated) )?barrier( (affected|defeated|id))?|defeats",
        control=r"((escalation|degradation|ef)( factor)? )?(control|barrier)s?( ?\d+)?",
        probability=r"probability|chance|p",
        note="|".join(words.NOTES),
    ).finder(("escalation",), (BARRIER,), repeated=("control",)),
)


def names_in(cell: Cell, stock: Stock) -> list[str]:
    """As they are written. A list is parted wherever that leaves only known names."""
    text = text_of(cell, "barrier")
    if ";" not in text and stock.find(text):
        return [text]
    if not is_given(cell) or key(text) in _NONE:
        return []
    ways = (cell.wrapped.split("\n"), words.listed(text), _STEPS.split(text), text.split())
    cleaned = [[_unbulleted(part, stock) for part in way if part.strip()] for way in ways]
    known = (way for way in cleaned if way and all(map(stock.find, way)))
    return next(known, cleaned[0] if cell.wrapped and _BULLET.match(text) else cleaned[1])


def _unbulleted(part: str, stock: Stock) -> str:
    bullet = _BULLET.match(part := part.strip())
    return part[bullet.end() :] if bullet and not stock.find(part) else part


class Escalations:
    def __init__(self, book: Book, stock: Stock) -> None:
        self._book, self._stock = book, stock
        self._found: dict[tuple[str, str], Fields] = {}

    def read(self, table: Table) -> None:
        """A row with only further controls belongs to the one above it."""
        rows = table.entries
        factors, barriers = (
            merged.down(table, rows, table.columns_of(role)[0]) for role in ("escalation", BARRIER)
        )
        controls = [merged.down(table, rows, column) for column in table.columns_of("control")]
        factor = barrier = None
        for position, row in enumerate(rows):
            factor = factors[position] if factors[position].text or not factor else factor
            barrier = barriers[position] if barriers[position].text or not barrier else barrier
            if (chance := table.field(row, PROBABILITY)) and is_given(chance):
                number = chances.chance_in(
                    chance, table.columns_of(PROBABILITY)[0].heading, PROBABILITY
                )
                self._stock.give(self._stock.define(factor.text), PROBABILITY, number, chance)
            for name in names_in(barrier, self._stock):
                self.add(
                    factor, (name, barrier), [own[position] for own in controls], noted(table, row)
                )

    def add(self, factor: Cell, barrier: Named, controls: list[Cell], more: Fields) -> None:
        pair = (text_of(factor, "escalation"), barrier[0])
        own = self._found.setdefault(
            pair, {"id": (pair[0], factor), "barrier": barrier, "controls": []} | more
        )
        own["controls"] += [
            (n, cell) for cell in controls if is_given(cell) for n in names_in(cell, self._stock)
        ]

    def fields(self) -> list[Fields]:
        found = []
        for position, own in enumerate(self._found.values()):
            self._book.note(("escalations", position), own["id"][1])
            controls = dict.fromkeys(self._stock.require(*each) for each in own["controls"])
            ids = {role: self._stock.require(*own[role]) for role in ("id", BARRIER)}
            found.append(own | ids | {"controls": list(controls)})
        return found


class Barriers:
    """Those of one table. Their names are looked up later, when all tables have had their say."""

    def __init__(self, table: Table, stock: Stock, escalations: Escalations) -> None:
        self._table, self._stock, self._escalations = table, stock, escalations
        self._columns = [column for column in table.columns if column.role in BARRIERS]
        self._beside = _pair(table)
        read = (*BARRIERS, *OF_BARRIERS, "escalation", "control")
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
        names = names_in(cell, self._stock)
        if numbers and len(names) > 1 and (";" in cell.text or all(map(self._stock.find, names))):
            message = (
                "One number stands beside several barriers. Give each a row or a column of its own."
            )
            numbers[0][1].error("wrong_shape", message)
        elif numbers and names:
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
        self._factor = (
            factor if is_given(factor) and key(factor.text) not in _NONE else self._factor
        )
        if self._factor and self._last:
            self._escalations.add(self._factor, self._last, controls, {})
        elif stray := self._factor or next(
            (c for c in controls if is_given(c) and key(c.text) not in _NONE), None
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
