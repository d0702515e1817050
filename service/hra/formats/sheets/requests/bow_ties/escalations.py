"""Escalation factors, from a table of their own or from the rows of their barriers."""

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book, Fields, noted
from hra.formats.sheets.requests.bow_ties import barrier_lists
from hra.formats.sheets.requests.bow_ties.barrier_lists import NONE, Named
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIER,
    ESCALATION_CHANCE,
    HEADINGS,
    IDS,
    is_numeric,
)
from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.tree_tables import EVENT
from hra.formats.sheets.requests.values import is_given, text_of
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Column, Table

_BARRIER_CHANCE = "barrier_probability"
_OF_THE_BARRIER = {_BARRIER_CHANCE: PROBABILITY, EFFECTIVENESS: EFFECTIVENESS}
_DEFEATS = r"(affect|defeat|degrad|weaken|impact)(s|es|ed)"
_by_headings = Headings(
    escalation=r"escalations?( factors?)?( id)?|degradation factors?",
    barrier=rf"barrier( id)?|{_DEFEATS}( barriers?)?|barriers? (it )?{_DEFEATS}",
    control=r"((escalation|degradation|ef)( factor)? )?(control|barrier)s?( ?\d+)?",
    note="|".join(words.NOTES),
).finder(("escalation",), (BARRIER,), repeated=("control",))


def _find(table: Table, names: Names) -> tuple[Table, float] | None:
    if (found := _by_headings(table, names)) is None:
        return None
    own = found[0]
    for column in (column for column in own.columns if not column.role):
        if (role := _whose_chance(own, column)) and not own.columns_of(role):
            column.settle(role)
    names_lines = any(HEADINGS.role_of(column.heading) in IDS for column in own.columns)
    return None if names_lines and any(map(own.columns_of, _OF_THE_BARRIER)) else found


def _whose_chance(table: Table, column: Column) -> str:
    """The barrier's stands between it and the escalation, or also in rows without one."""
    if HEADINGS.role_of(column.heading) == ESCALATION_CHANCE:
        return PROBABILITY
    ids = [each for role in (BARRIER, "escalation") for each in table.columns_of(role)[:1]]
    if len(ids) < 2 or not sense.heads_a_chance(column.heading) or not is_numeric(table, column):
        return ""
    barrier, factor = ids
    alone = (r for r in table.body if not is_given(merged.shown(table, r, factor)))
    if barrier.at < column.at < factor.at or (
        barrier.at < factor.at and any(row.cells.keys() >= {barrier.at, column.at} for row in alone)
    ):
        return (
            EFFECTIVENESS
            if chances.role_under(column.heading) == EFFECTIVENESS
            else _BARRIER_CHANCE
        )
    return PROBABILITY if words.says(column.heading, ("probability", "chance", "p")) else ""


ESCALATIONS = Kind(
    "escalations",
    (Axis("escalation"),),
    fields=(
        NOTE,
        *(Field(role, holds="text", lists=EVENT) for role in (BARRIER, "control")),
        *map(Field, (PROBABILITY, *_OF_THE_BARRIER)),
    ),
    told_by=("escalation", BARRIER),
    also_told_by=(("escalation factor", BARRIER),),
    has_summaries=False,
    find=_find,
)


class Escalations:
    def __init__(self, book: Book, stock: Stock) -> None:
        self._book, self._stock = book, stock
        self._found: dict[tuple[str, str], Fields] = {}

    def read_barriers(self, table: Table) -> None:
        """Those that a register gives with their chances, before any line looks for them."""
        named = merged.down(table, table.entries, table.columns_of(BARRIER)[0])
        for own, role in _OF_THE_BARRIER.items():
            for column in table.columns_of(own):
                heading = column.heading
                for head in column.heads[-1:]:
                    chances.check_heading(head, heading, role, is_pinned=column.is_pinned)
                for barrier, cell in zip(
                    named, merged.down(table, table.entries, column), strict=True
                ):
                    if is_given(cell):
                        event = self._stock.define(text_of(barrier, BARRIER))
                        chance = chances.chance_in(cell, heading, role)
                        self._stock.give(event, PROBABILITY, chance, cell, heading)

    def read(self, table: Table) -> None:
        """A row with only further controls belongs to the one above it."""
        rows = table.entries
        factors, barriers = (
            merged.down(table, rows, table.columns_of(role)[0]) for role in ("escalation", BARRIER)
        )
        columns = [merged.down(table, rows, column) for column in table.columns_of("control")]
        # In a register of barriers, an empty cell means "none", and not "as above".
        is_register = any(map(table.columns_of, _OF_THE_BARRIER)) or not all(
            cell.text for cell in factors[:1]
        )
        factor = barrier = None
        for position, row in enumerate(rows):
            is_new = factors[position].text or (is_register and barriers[position].text)
            factor = factors[position] if is_new or not factor else factor
            barrier = barriers[position] if barriers[position].text or not barrier else barrier
            controls = [own[position] for own in columns]
            stated = [*controls, table.field(row, PROBABILITY)]
            if is_register and not any(map(_says_something, (factor, *stated))):
                continue
            for column in table.columns_of(PROBABILITY):
                self.give(factor, column, table.cell(row, column))
            for name in barrier_lists.read(barrier, self._stock):
                self.add(factor, (name, barrier), controls, noted(table, row))

    def give(self, factor: Cell, column: Column, chance: Cell) -> None:
        if is_given(chance):
            number = chances.chance_in(chance, column.heading, PROBABILITY)
            self._stock.give(self._stock.define(factor.text), PROBABILITY, number, chance)

    def add(self, factor: Cell, barrier: Named, controls: list[Cell], more: Fields) -> None:
        pair = (text_of(factor, "escalation"), barrier[0])
        own = self._found.setdefault(
            pair, {"id": (pair[0], factor), "barrier": barrier, "controls": []} | more
        )
        own["controls"] += [
            (n, cell)
            for cell in controls
            if is_given(cell)
            for n in barrier_lists.read(cell, self._stock)
        ]

    def fields(self) -> list[Fields]:
        found = []
        for position, own in enumerate(self._found.values()):
            self._book.note(("escalations", position), own["id"][1])
            controls = dict.fromkeys(self._stock.require(*each) for each in own["controls"])
            ids = {role: self._stock.require(*own[role]) for role in ("id", BARRIER)}
            found.append(own | ids | {"controls": list(controls)})
        return found


def _says_something(cell: Cell | None) -> bool:
    return cell is not None and is_given(cell) and key(cell.text) not in NONE
