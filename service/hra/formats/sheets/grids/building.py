"""Collects cells into grids, within the limits, whichever format they come from."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple, NoReturn

from hra.core import limits
from hra.core.errors import InvalidInputError
from hra.core.wording import quote
from hra.formats.document import Document
from hra.formats.sheets.grids import contents
from hra.formats.sheets.grids.contents import Content
from hra.formats.sheets.grids.grid import Cell, Grid, Range
from hra.formats.sheets.grids.number_formats import NumberFormat
from hra.formats.sheets.grids.text import tame

LAST_COLUMN = 16_383
_LONGEST_COMMENT = 500
REMEMBERED = 256
"""Ratings repeat themselves. To remember numbers that do not would cost more than it saves."""

Runs = Iterable[tuple[str, bool]]
"""The pieces of a text, and whether each is struck out."""


class Style(NamedTuple):
    number_format: NumberFormat
    is_struck: bool


PLAIN = Style(NumberFormat("General"), is_struck=False)


class Builder:
    """One for each file. Tables repeat themselves, so each text is understood only once."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.grids: list[Grid] = []
        self.of_text = cache(contents.of_text)
        self.number_format = cache(NumberFormat)
        self._cells = self._bytes = 0

    def refuse(self, message: str) -> NoReturn:
        raise InvalidInputError([self.document.notice(None, "limit_exceeded", message)])

    def require_room_for(self, cells: int) -> None:
        if self._cells + cells > limits.SHEET_CELLS:
            self.refuse(f"It has over {limits.SHEET_CELLS:,} cells.")

    def count_cell(self) -> None:
        self.require_room_for(1)
        self._cells += 1

    def require_room_to_unpack(self, size: int) -> None:
        if self._bytes + size > limits.UNPACKED_WORKBOOK_BYTES:
            self.refuse(f"It unpacks to over {limits.UNPACKED_WORKBOOK_BYTES:,} bytes.")

    def count_bytes(self, size: int) -> None:
        self.require_room_to_unpack(size)
        self._bytes += size

    def of_runs(self, runs: Runs) -> tuple[Content, bool]:
        """Also whether all of it is struck out."""
        runs = list(runs)
        content = self.of_text("".join(text for text, _ in runs))
        states = {is_struck for text, is_struck in runs if text.strip()}
        if len(states) > 1:
            return Content(content.text, fault=contents.PARTLY_STRUCK), False
        return content, states == {True}

    def start_sheet(self, name: str, *, is_hidden: bool) -> "Sheet":
        if len(self.grids) == limits.SHEETS:
            self.refuse(f"It has over {limits.SHEETS:,} sheets.")
        self.grids.append(Grid(self.document, name, is_hidden))
        return Sheet(self, self.grids[-1])


class Sheet:
    def __init__(self, builder: Builder, grid: Grid) -> None:
        self._builder, self.grid = builder, grid
        self.hidden_rows: set[int] = set()
        self.hidden_columns: list[tuple[int, int]] = []
        """The first and the last of each stretch."""
        self.may_strike_by_rule = False

    def put(self, row: int, column: int, content: Content, is_formula: bool, struck: bool) -> None:
        if content.text:
            self._builder.count_cell()
            cell = Cell(self.grid, row, column, *content, is_formula, struck)
            is_new = self.grid.cells.setdefault((row, column), cell) is cell
            if not (is_new and row > 0 and 0 <= column <= LAST_COLUMN):
                raise ValueError("a cell is given twice, or lies off the sheet")

    def comment(self, row: int, column: int, text: str) -> None:
        self._builder.count_cell()
        self.grid.comments[row, column] = tame(" ".join(text[:_LONGEST_COMMENT].split()))

    def merge(self, area: Range) -> None:
        if not (1 <= area.top <= area.bottom and 0 <= area.left <= area.right):
            raise ValueError("a merged range is inside out")
        self._builder.count_cell()
        self.grid.merged.append(area)

    def finish(self) -> None:
        grid = self.grid
        if any(first > second for first, second in pairwise(grid.cells)):
            grid.cells = dict(sorted(grid.cells.items()))
        grid.merged.sort()
        self._hide()
        for cell, area in _covered(grid):
            if cell.text != grid.at(area.top, area.left).text:
                cell.fault = "lies unseen under a merged cell. Unmerge that, and check it"
        if self.may_strike_by_rule and grid.cells and not grid.is_hidden:
            message = f"The sheet {quote(grid.sheet or '')} can strike cells out by a conditional "
            message += "format. They are read like the others: delete those that no longer hold."
            grid.document.warn(None, "doubtful_format", message)

    def _hide(self) -> None:
        columns: set[int] = set()
        reached = 0
        for first, last in sorted(self.hidden_columns):
            columns.update(range(max(first, reached), min(last, LAST_COLUMN) + 1))
            reached = max(reached, last)
        if columns or self.hidden_rows:
            for cell in self.grid.cells.values():
                cell.is_hidden = cell.row in self.hidden_rows or cell.column in columns


def _covered(grid: Grid) -> Iterator[tuple[Cell, Range]]:
    """The filled cells that a merged range covers, found in one sweep down the sheet."""
    waiting = grid.merged[::-1]
    crossing: list[Range] = []
    ends: list[tuple[int, int]] = []
    for (row, column), cell in grid.cells.items() if waiting else ():
        while ends and ends[0][0] < row:
            del crossing[bisect_right(crossing, heappop(ends)[1], key=_left) - 1]
        while waiting and waiting[-1].top <= row:
            if (area := waiting.pop()).bottom >= row:
                insort(crossing, area, key=_left)
                heappush(ends, (area.bottom, area.left))
        if len(crossing) > LAST_COLUMN + 1:
            raise ValueError("merged ranges overlap")
        if index := bisect_right(crossing, column, key=_left):
            area = crossing[index - 1]
            if area.holds(row, column) and (row, column) != area[:2]:
                yield cell, area


def _left(area: Range) -> int:
    return area.left
