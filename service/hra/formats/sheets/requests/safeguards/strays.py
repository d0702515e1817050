"""A table of words has no numbers to give it away, so what was passed over is looked at again."""

from collections.abc import Callable, Collection, Iterator

from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import PASSED_OVER

_SAMPLE = 50


def doubt_tables(book: Book, is_sign: Callable[[Cell], bool], why: str) -> None:
    """Those that no kind has claimed, and that have such a cell."""
    for table in book.all_tables:
        if table.kind is None and table.pins.kind != PASSED_OVER:
            cells = (cell for row in table.block.rows[:_SAMPLE] for cell in row[:_SAMPLE])
            if any(map(is_sign, cells)):
                table.doubt(why)


def remarks(book: Book) -> Iterator[Cell]:
    """The texts that were not read as data: titles, notes and whatever was passed over."""
    for table in (table for table in book.all_tables if table.pins.kind != PASSED_OVER):
        idle = (
            line for line in (*table.rows, *table.columns) if line.role in (PASSED_OVER, "note")
        )
        for line in (*table.titles, *(idle if table.kind else table.rows)):
            if not (line.is_pinned and line.role == PASSED_OVER and not line.why):
                yield from (cell for cell in line.cells.values() if cell.number is None)


def take_titles(book: Book, called: Collection[str]) -> Iterator[tuple[str, Cell]]:
    """What lines such as "Top event: Wrong turn" say. They are then no titles."""
    for table in (table for table in book.all_tables if table.kind):
        for title in [title for title in table.titles if title.role != PASSED_OVER]:
            first, *rest = title.cells.values()
            label, _, text = (first.text, "", rest[0].text) if rest else first.text.partition(":")
            if len(rest) < 2 and text.strip() and words.bare(label) in called:
                table.titles.remove(title)
                yield text.strip(), rest[0] if rest else first
