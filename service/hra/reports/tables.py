"""A sheet as a page shows it: its leading part in words, in blocks that fit across the paper."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from hra.reports.cells import shown, shown_alike
from hra.reports.content import Sheet
from hra.reports.drawing.canvas import PAGE_WIDTH
from hra.reports.drawing.labels import fitted, width_of
from hra.reports.phrases import leading

_MOST_ROWS, _MOST_COLUMNS = 60, 24
# In points. A column of text need be no wider than _WRAPS_FROM.
_WIDEST_HEADER, _WRAPS_FROM, _PADDING = 300, 70, 9
_BOLD = 1.15


@dataclass(frozen=True)
class Column:
    header: str
    cells: list[str]
    has_numbers: bool

    @cached_property
    def classes(self) -> str:
        return " ".join(["number"] * self.has_numbers + ["long"] * self._breaks_words)

    @cached_property
    def _breaks_words(self) -> bool:
        return self._longest_word > _WRAPS_FROM * 1.5

    @cached_property
    def least_width(self) -> float:
        wrapped = min(max(map(width_of, self.cells)), _WRAPS_FROM)
        return _PADDING + (_WRAPS_FROM if self._breaks_words else max(wrapped, self._longest_word))

    @cached_property
    def _longest_word(self) -> float:
        words = {word for cell in self.cells for word in cell.split()}
        return max(*(width_of(word) * _BOLD for word in self.header.split()), *map(width_of, words))


@dataclass(frozen=True)
class Table:
    title: str
    caption: str
    blocks: list[list[Column]]
    """Each starts with the first column."""


def table_of(sheet: Sheet) -> Table:
    """The columns that apply to no row are left out."""
    filled = [n for n in range(len(sheet.header)) if any(row[n] is not None for row in sheet.rows)]
    values = {n: [row[n] for row in sheet.rows[:_MOST_ROWS]] for n in filled[:_MOST_COLUMNS]}
    headers = fitted([shown(sheet.header[n]) for n in values], _WIDEST_HEADER, 1)
    alike = iter(shown_alike([value for n in values if n in sheet.alike for value in values[n]]))
    columns = [
        Column(
            header,
            list(islice(alike, len(cells))) if n in sheet.alike else shown_alike(cells),
            any(type(cell) in (int, float) for cell in cells),
        )
        for (header,), (n, cells) in zip(headers, values.items(), strict=True)
    ]
    cut = leading(_MOST_ROWS, len(sheet.rows), "rows")
    cut += leading(_MOST_COLUMNS, len(filled), "columns")
    caption = sheet.caption + cut + " The xlsx report has them all." * bool(cut)
    return Table(shown(sheet.title), caption, list(_blocks(*columns)))


def _blocks(first: Column, *others: Column) -> Iterator[list[Column]]:
    block, room = [first], PAGE_WIDTH - first.least_width
    for column in others:
        if column.least_width > room:
            yield block
            block, room = [first], PAGE_WIDTH - first.least_width
        block.append(column)
        room -= column.least_width
    yield block
