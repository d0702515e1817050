"""A report's findings and one table, for a person at a terminal."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hra.reports.cells import Value, is_number, shown, shown_alike
from hra.reports.content import Report, Sheet
from hra.reports.tables import leading_rows
from hra_api.cli.display import inert

_MOST_ROWS = 200
_WIDTH_OF_A_PIPE = 1000
_WRAPS_FROM, _GAP = 20, 3


@dataclass(frozen=True)
class _Column:
    header: str
    cells: list[str]
    has_numbers: bool

    @classmethod
    def of(cls, header: str, values: Sequence[Value]) -> Self:
        has_numbers = any(map(is_number, values))
        return cls(inert(shown(header)), [*map(inert, shown_alike(values))], has_numbers)

    @property
    def least_width(self) -> int:
        """Text may wrap. A number that is split or cut short would be another number."""
        header, cells = cell_len(self.header), max(map(cell_len, self.cells), default=0)
        return max(min(header, _WRAPS_FROM), cells if self.has_numbers else min(cells, _WRAPS_FROM))


def show(report: Report, sheet: Sheet) -> None:
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_OF_A_PIPE)

    def say(*lines: str, style: str = "") -> None:
        for line in lines:
            console.print(Text(inert(line), style), soft_wrap=not sys.stdout.isatty())

    say(report.title, "", style="bold")
    say(*report.findings, "")
    say(shown(sheet.title), style="bold")
    rows, cut = leading_rows(sheet, _MOST_ROWS)
    columns = [_Column.of(name, [row[n] for row in rows]) for n, name in enumerate(sheet.header)]
    for block in _blocks(columns, console.width):
        console.print(_table(block, console.width), crop=False)
        say("")
    say(*filter(None, [sheet.caption, cut and f"{cut.strip()} --format csv has them all."]))


def _blocks(columns: list[_Column], width: int) -> Iterator[list[_Column]]:
    """As many as fit side by side, each time beside the first."""
    first, *others = columns
    block = [first]
    for column in others:
        if len(block) > 1 and _least_width([*block, column]) > width:
            yield block
            block = [first]
        block.append(column)
    yield block


def _least_width(columns: list[_Column]) -> int:
    return sum(column.least_width + _GAP for column in columns) - _GAP


def _table(columns: list[_Column], width: int) -> Table:
    """Spare room goes to the text, from the left."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    spare = max(width - _least_width(columns), 0)
    for column in columns:
        added = min(spare, max(map(cell_len, [column.header, *column.cells])) - column.least_width)
        spare -= added
        table.add_column(
            Text(column.header),
            justify="right" if column.has_numbers else "left",
            overflow="fold",
            width=column.least_width + added,
        )
    table.width = sum((column.width or 0) + _GAP for column in table.columns) - _GAP
    for row in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*map(Text, row))
    return table
