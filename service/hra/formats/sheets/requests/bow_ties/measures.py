"""Measures: a row for each barrier or threat that one changes."""

import re

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.book import Book, Fields
from hra.formats.sheets.requests.bow_ties.lines import Lines
from hra.formats.sheets.requests.bow_ties.roles import BARRIER, THREAT
from hra.formats.sheets.requests.bow_ties.units import is_a_currency
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.requests.values import is_given, number_of, text_of
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.facts import Label
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.table import Line, Table

MEASURES = Kind(
    "measures",
    (Axis("measure"),),
    fields=(
        NAME,
        NOTE,
        *(Field(role, holds="text") for role in (BARRIER, THREAT)),
        *map(Field, ("cost", PROBABILITY, EFFECTIVENESS, "frequency")),
    ),
    told_by=("measure", "cost"),
    has_summaries=False,
    find=Headings(
        measure=r"(measure|improvement|action)s?( id)?",
        cost="cost",
        barrier="barrier|event|control",
        threat="threat",
        probability="(new )?(failure probability|probability|pfd)( after)?",
        effectiveness="(new )?(effectiveness|reliability)( after)?",
        frequency="(new )?frequency( after)?( per .*)?",
        name="name|description",
        note="|".join(words.NOTES),
    ).finder(("measure",), ("cost",), (PROBABILITY, EFFECTIVENESS, "frequency")),
)


def measures(book: Book, lines: Lines) -> list[Fields]:
    found: dict[str, Fields] = {}
    for table in book.tables(MEASURES):
        frequencies = [lines.frequencies.under(table, c) for c in table.columns_of("frequency")]
        for role in (PROBABILITY, EFFECTIVENESS):
            for column in (column for column in table.columns_of(role) if column.heads):
                chances.check_heading(
                    column.heads[-1], column.heading, role, is_pinned=column.is_pinned
                )
        _doubt_unit_of_costs(book, table)
        above = None
        for row, cell in zip(
            table.entries,
            merged.down(table, table.entries, table.columns_of("measure")[0]),
            strict=True,
        ):
            above = cell if cell.text or not above else above
            if above.text not in found:
                place = ("improvements", "measures", len(found))
                found[above.text] = book.identity(
                    place, table, row, Label(above.text, above, row), "measure"
                )
            measure = found[above.text]
            if (cost := table.field(row, "cost")) and (cost.text or "cost" not in measure):
                _set(measure, "cost", number_of(cost, "cost"), cost)
            _read_barrier(table, row, measure, lines)
            if (often := table.field(row, "frequency")) and is_given(often):
                named = _target(table, row, THREAT, often)
                own = [line.cell.text for line in lines.find(named.text) if line.side == THREAT]
                _set(
                    measure.setdefault("frequencies", {}),
                    [*own, named.text][0],
                    frequencies[0].read(often),
                    often,
                )
    return list(found.values())


def _doubt_unit_of_costs(book: Book, table: Table) -> None:
    """Costs and the budget are compared as they stand, so a scale must be on both or neither."""
    labels = (record["setting"] for each in book.tables_of_settings for record in each.records())
    budgets = [cell.text for cell in labels if words.bare(cell.text) == "budget"]
    asked = book.options.get("improvements")
    if isinstance(asked, dict) and asked.get("budget") is not None:
        budgets = ["budget"]
    for column in (c for c in table.columns_of("cost") if budgets and c.heads and not c.is_pinned):
        if _scale_in(column.heading) != _scale_in(budgets[0]):
            message = f"{quote(column.heading)} was compared with {quote(budgets[0])} as the "
            message += "numbers stand. Give both in one unit, and name it in both."
            column.heads[-1].warn("doubtful_header", message)


def _scale_in(heading: str) -> str:
    written = re.search(r"[(\[]([^()\[\]]*)[)\]]$", heading)
    return "" if written and is_a_currency(written[1]) else words.unit(heading)


def _read_barrier(table: Table, row: Line, measure: Fields, lines: Lines) -> None:
    for role in (PROBABILITY, EFFECTIVENESS):
        if (cell := table.field(row, role)) and is_given(cell):
            named = _target(table, row, BARRIER, cell)
            chance = chances.chance_in(cell, table.columns_of(role)[0].heading, role)
            _set(
                measure.setdefault("probabilities", {}),
                lines.stock.require(named.text, named),
                chance,
                cell,
            )


def _target(table: Table, row: Line, role: str, number: Cell) -> Cell:
    for column in table.columns_of(role):
        text_of(cell := merged.shown(table, row, column), role)
        return cell
    number.error("missing", f"A column {quote(role)} must say what this number is for.")
    return number


def _set(fields: Fields, name: str, number: float, cell: Cell) -> None:
    if fields.setdefault(name, number) != number:
        cell.error("conflicting_fields", f"Another row of this measure gives {fields[name]:g}.")
