"""Escalation factors, from a table of their own or from the rows of their barriers."""

from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.book import Book, Fields, noted
from hra.formats.sheets.requests.bow_ties import barrier_lists
from hra.formats.sheets.requests.bow_ties.barrier_lists import Named
from hra.formats.sheets.requests.bow_ties.roles import BARRIER
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import PROBABILITY
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.tree_tables import EVENT
from hra.formats.sheets.requests.values import is_given, text_of
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.table import Table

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
            for name in barrier_lists.read(barrier, self._stock):
                self.add(
                    factor, (name, barrier), [own[position] for own in controls], noted(table, row)
                )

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
