"""A last look at a bow-tie that has been read, for what may have been misunderstood."""

import re

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.bow_ties import line_tables
from hra.formats.sheets.requests.bow_ties.barrier_lists import names_in
from hra.formats.sheets.requests.bow_ties.escalations import ESCALATIONS
from hra.formats.sheets.requests.bow_ties.lines import Lines
from hra.formats.sheets.requests.safeguards import strays
from hra.formats.sheets.requests.safeguards.event_tables import EVENTS
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.table import PASSED_OVER


def doubt_likely_successes(stock: Stock, barriers: list[str]) -> None:
    for name in dict.fromkeys(barriers):
        is_high = 0.5 < stock.events.get(name, {}).get("probability", 0) < 1
        if (
            is_high
            and not stock.is_said_to_fail(name)
            and stock.sense_of(name) is not Sense.FAILURE
        ):
            message = (
                f"This was read as the chance that {quote(name)} fails, and is high for that. "
            )
            stock.cells[name].warn(
                "doubtful_value", message + 'Head it "failure probability", or "effectiveness".'
            )


def doubt_the_unread(book: Book, lines: Lines) -> None:
    def is_named(cell: Cell) -> bool:
        names = (
            []
            if cell.number is not None or cell.fault or cell.date
            else names_in(cell, lines.stock)
        )
        return bool(names) and all(lines.stock.find(n) or lines.find(n) for n in names[:SAMPLE])

    def is_sign(cell: Cell) -> bool:
        text = key(cell.text)
        return (
            text in (*SIRA_LIMITS, "intolerable", "tolerable")
            or bool(re.match(r"[1-5][a-e]\b", text))
            or is_named(cell)
        )

    strays.doubt_tables(book, is_sign, "it names barriers, lines, severities or bands")
    for table in book.tables(*line_tables.KINDS, EVENTS, ESCALATIONS):
        for column in table.columns:
            cells = column.body[:SAMPLE]
            is_idle = column.role == PASSED_OVER and column.why.startswith("it holds nothing")
            if (
                is_idle
                and cells
                and (
                    2 * sum(map(is_named, cells)) >= len(cells) or lines.stock.find(column.heading)
                )
            ):
                column.doubt("it names barriers or lines, and its heading is not understood")
