"""A last look at a bow-tie that has been read, for what may have been misunderstood."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.bow_ties import line_tables, statuses
from hra.formats.sheets.requests.bow_ties.barrier_lists import names_in
from hra.formats.sheets.requests.bow_ties.escalations import ESCALATIONS
from hra.formats.sheets.requests.bow_ties.lines import Lines
from hra.formats.sheets.requests.bow_ties.roles import BARRIERS, CONSEQUENCE, THREAT
from hra.formats.sheets.requests.safeguards import strays
from hra.formats.sheets.requests.safeguards.event_tables import EVENTS
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.table import PASSED_OVER, Column, Table

_COMPARED = 200


def raise_all(book: Book, lines: Lines, barriers: Iterable[str]) -> None:
    _of_likely_successes(lines.stock, barriers)
    _of_further_tables(book.tables(*line_tables.KINDS))
    strays.doubt_tables(
        book, lambda cell: _is_a_sign(cell, lines), "it names barriers, lines, severities or bands"
    )
    for table in book.tables(*line_tables.KINDS, EVENTS, ESCALATIONS):
        _of_pairs(table)
        for column in table.columns:
            if column.role == PASSED_OVER and not column.is_pinned:
                _of_an_idle_column(table, column, lines)
            statuses.doubt(table, column)
    _of_stranded_barriers(book, lines.stock)
    lines.frequencies.doubt_missing_units()


def _of_likely_successes(stock: Stock, barriers: Iterable[str]) -> None:
    for name in dict.fromkeys(barriers):
        is_high = 0.5 < stock.events.get(name, {}).get("probability", 0) < 1
        is_said = stock.is_said_to_fail(name) or stock.sense_of(name) is Sense.FAILURE
        if is_high and not is_said:
            message = f"This was read as the chance that {quote(name)} fails, and is high for that."
            mend = 'Head it "failure probability", or "effectiveness".'
            stock.cells[name].warn("doubtful_value", f"{message} {mend}")


def _of_further_tables(tables: list[Table]) -> None:
    """A workbook may keep an older version, or a bow-tie on each sheet."""
    for role, what in (("frequency", "threats"), ("severity", "consequences")):
        for table in [table for table in tables if table.columns_of(role)][1:]:
            if not table.pins.kind:
                why = f"its {what} were added to another table's. If it is an old copy or "
                table.doubt(why + "another bow-tie, pass it over")


def _of_stranded_barriers(book: Book, stock: Stock) -> None:
    """After an empty row, a barrier that is alone in its own looks like the next table's title."""
    tables = [table for table in book.tables(*line_tables.KINDS) if not table.is_turned]
    places = {(t.block.grid, c.at) for t in tables for c in t.columns if c.role in BARRIERS}
    titles = (title for table in book.all_tables for title in table.titles if not title.is_pinned)
    for cell in (cell for title in titles for cell in title.cells.values()):
        if (cell.grid, cell.column) in places and any(map(stock.find, names_in(cell, stock))):
            message = "This barrier stands apart, and was added to no line. If it belongs to the "
            cell.warn("doubtful_row", message + "one above, remove the empty row between them.")


def _of_pairs(table: Table) -> None:
    """A hazard log gives each cause its own consequence, which a bow-tie does not."""
    ids = [c for role in (THREAT, CONSEQUENCE) for c in table.columns_of(role)[:1]]
    if len(ids) < 2 or table.pins.kind or table.columns_of("top"):
        return
    pairs = {tuple(table.cell(row, column).text for column in ids) for row in table.entries}
    threats, consequences = ({pair[side] for pair in pairs} for side in (0, 1))
    if "" not in threats | consequences and len(pairs) < len(threats) * len(consequences):
        why = "every threat leads to every consequence, and not only to the one in its row. If "
        table.doubt(why + "that is meant, give it this kind")


def _of_an_idle_column(table: Table, column: Column, lines: Lines) -> None:
    cells = column.body[:SAMPLE]
    if cells and column.why.startswith("it holds nothing"):
        named = sum(_is_named(cell, lines) for cell in cells)
        follows = any(c.role in BARRIERS and c.at == column.at - 1 for c in table.columns)
        if (
            2 * named >= len(cells)
            or lines.stock.find(column.heading)
            or (follows and (named or _are_misspelt(cells, lines.stock)))
        ):
            column.doubt("it seems to name barriers or lines, and its heading is not understood")


def _are_misspelt(cells: list[Cell], stock: Stock) -> bool:
    known = [key(name[:50]) for name in islice(stock.ids, _COMPARED)]
    return any(get_close_matches(key(cell.text[:50]), known, 1, 0.8) for cell in cells[:10])


def _is_named(cell: Cell, lines: Lines) -> bool:
    is_text = cell.number is None and not (cell.fault or cell.date)
    names = names_in(cell, lines.stock)[:SAMPLE] if is_text else []
    return bool(names) and all(lines.stock.find(name) or lines.find(name) for name in names)


def _is_a_sign(cell: Cell, lines: Lines) -> bool:
    text = key(cell.text)
    is_a_criterion = text in (*SIRA_LIMITS, "intolerable", "tolerable")
    return is_a_criterion or bool(re.match(r"[1-5][a-e]\b", text)) or _is_named(cell, lines)
