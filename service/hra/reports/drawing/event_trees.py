"""An event tree in its usual form: headings across, success up and failure down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, cos, radians, sin
from statistics import fmean
from string import ascii_uppercase

from hra.formats.trees.forks import Fork, Node
from hra.reports.cells import Value, is_number, shown, shown_alike
from hra.reports.drawing.canvas import (
    DARK,
    GREY,
    INK,
    LINE_SPACING,
    PAGE_WIDTH,
    PALE,
    WHITE,
    Canvas,
    pair,
)
from hra.reports.drawing.labels import fitted, width_of

MOST_ROWS, MOST_COLUMNS = 24, 35

_ROW, _SIZE, _SMALL, _GAP, _THICK = 20, 7, 6.2, 7, 2
_WIDEST_LABEL, _WIDEST_COLUMN, _NARROWEST_UPRIGHT, _NARROWEST_COLUMN = 76, 110, 52, 38
_MARGIN = 12
"""On the left, for the letters of paths that come from an earlier part."""
_SLANT, _LONGEST_SLANTED = 40, 150
_INDENT, _STUB = 5, 6
"""A fork stands so far into its column, and a side that no path takes is so long."""


def parts(
    title: str,
    root: Node,
    headings: Sequence[str],
    chances: Mapping[Node, float],
    table: Mapping[str, Sequence[Value]],
) -> list[str]:
    """A drawing for each run of columns that fits a page. The first heading is the initiator's.

    `chances` are of each side of a fork, and `table` has a cell for each path, by header.
    """
    whole = _Whole(headings, chances, [_Labels(header, cells) for header, cells in table.items()])
    count, room = len(headings), whole.right - _MARGIN
    in_each = ceil(count / ceil(count / (room // _NARROWEST_COLUMN)))
    width = min(room / in_each, _WIDEST_COLUMN)
    runs = (range(first, min(first + in_each, count)) for first in range(0, count, in_each))
    return [_Part(whole, run, width).svg(title, root) for run in runs]


class _Labels:
    """A column beside the ends of the paths."""

    def __init__(self, header: str, cells: Sequence[Value]) -> None:
        self.header, self.are_numbers = header, any(map(is_number, cells))
        self.cells = fitted(shown_alike(cells), _WIDEST_LABEL, 2, _SIZE)
        widths = [width_of(line, _SIZE) for lines in self.cells for line in lines]
        self.width = max(width_of(header, _SMALL) * 1.15, *widths) + _GAP


@dataclass
class _Whole:
    """What all parts share."""

    headings: Sequence[str]
    chances: Mapping[Node, float]
    labels: list[_Labels]
    transfers: dict[Fork, str] = field(default_factory=dict)
    """The letter of each fork that is in a later part than the way to it."""

    @property
    def right(self) -> float:
        return PAGE_WIDTH - sum(each.width for each in self.labels) - 1

    def transfer(self, fork: Fork) -> str:
        if fork.column + 1 >= len(self.headings):
            return "not drawn"
        turn, letter = divmod(len(self.transfers), len(ascii_uppercase))
        self.transfers[fork] = f"{ascii_uppercase[letter]}{turn or ''}"
        return f"to {self.transfers[fork]}"


class _Part:
    """It is drawn from the right: each end takes the next row, and a fork is amid its sides."""

    def __init__(self, whole: _Whole, columns: range, width: float) -> None:
        self._whole, self._columns, self._width = whole, columns, width
        self._canvas, self._rows = Canvas(), 0
        headings = [whole.headings[column] for column in columns]
        are_short = all(width_of(heading, _SIZE) <= width - 5 for heading in headings)
        is_upright = are_short or width >= _NARROWEST_UPRIGHT
        self._top = (self._draw_upright if is_upright else self._draw_slanted)(headings)

    def svg(self, title: str, root: Node) -> str:
        canvas, columns, left = self._canvas, self._columns, self._x(self._columns.start)
        if 0 in columns:
            y = self._draw_node(root, self._x(1))
            canvas.line((left, y), (self._x(1), y), stroke=DARK, stroke_width=_THICK)
        for fork, letter in list(self._whole.transfers.items()):
            if fork.column + 1 in columns:
                canvas.text(
                    left - 2, self._draw_to(fork, left), letter, "end", _SIZE, font_weight="bold"
                )
        bottom = self._next_row() - _ROW / 2
        for x in map(self._x, (*columns, columns.stop)):
            canvas.line((x, self._top), (x, bottom), stroke=GREY, stroke_width=0.15)
        self._draw_labels(self._top - 5, None)
        canvas.line((left, self._top), (PAGE_WIDTH, self._top), stroke=GREY)
        return canvas.svg(title, PAGE_WIDTH, bottom + 3)

    def _x(self, column: float) -> float:
        return _MARGIN + self._width * (column - self._columns.start)

    def _next_row(self) -> float:
        self._rows += 1
        return self._top + _ROW * (self._rows - 0.25)

    def _draw_node(self, node: Node, x: float) -> float:
        """Gives the height at which it starts, as the next two do."""
        heights = [self._draw_end(end, x) for end in node.ends]
        heights += [self._draw_to(fork, x) for fork in node.forks]
        if node.has_cases:
            self._canvas.line((x, heights[0]), (x, heights[-1]), stroke_dasharray="2 2")
        return (heights[0] + heights[-1]) / 2

    def _draw_end(self, path: int, x: float) -> float:
        y, right = self._next_row(), self._whole.right + 4
        self._canvas.line((x, y), (right, y), stroke=GREY, stroke_dasharray="0.8 1.6")
        self._draw_labels(y, path)
        return y

    def _draw_to(self, fork: Fork, left: float) -> float:
        if (own := fork.column + 1) in self._columns:
            x = self._x(own) + _INDENT
            y = self._draw_fork(fork, x, self._x(own + 1))
        else:
            x, y = self._x(self._columns.stop), self._next_row()
            self._canvas.shape(x, y, "M-1 -2.5L4 0L-1 2.5Z", fill=INK)
            self._canvas.text(
                x + _GAP, y, self._whole.transfer(fork), "start", _SIZE, font_weight="bold"
            )
        self._canvas.line((left, y), (x, y))
        return y

    def _draw_fork(self, fork: Fork, x: float, right: float) -> float:
        heights = {occurs: self._draw_node(below, right) for occurs, below in fork.sides.items()}
        canvas, middle = self._canvas, fmean(heights.values())
        for occurs in (False, True):
            if (y := heights.get(occurs)) is None:
                tip = middle + (_STUB if occurs else -_STUB)
                canvas.line((x, middle), (x, tip), stroke=GREY, stroke_width=0.6)
                canvas.circle(x, tip, 1.3, fill=WHITE, stroke=GREY, stroke_width=0.6)
                continue
            colour, thickness = (DARK, _THICK) if occurs else (INK, 0.8)
            canvas.line((x, middle), (x, y), (right, y), stroke=colour, stroke_width=thickness)
            text = shown(self._whole.chances.get(fork.sides[occurs]))
            size = min(_SIZE, (right - x - 3) / width_of(text, 1))
            canvas.text(x + 2.5, y - 5.5, text, "start", size)
        return middle

    def _draw_upright(self, headings: list[str]) -> float:
        """Gives the height that they take."""
        wrapped = fitted(headings, self._width - 5, 7, _SIZE)
        height = max(map(len, wrapped)) * _SIZE * LINE_SPACING + 8
        for column, lines in zip(self._columns, wrapped, strict=True):
            self._canvas.rectangle(self._x(column) + 0.5, 0, self._width - 1, height, fill=PALE)
            self._canvas.paragraph(self._x(column + 0.5), height / 2, lines, size=_SIZE)
        return height

    def _draw_slanted(self, headings: list[str]) -> float:
        room = (PAGE_WIDTH - self._x(self._columns.stop)) / cos(radians(_SLANT))
        wrapped = fitted(headings, min(room, _LONGEST_SLANTED), 2, _SIZE)
        longest = max(width_of(line, _SIZE) for lines in wrapped for line in lines)
        height = longest * sin(radians(_SLANT)) + 24
        for column, lines in zip(self._columns, wrapped, strict=True):
            for number, line in enumerate(lines):
                foot = self._x(column) + 10 + 13 * number, height - 16
                turn = f"rotate({-_SLANT} {pair(foot)})"
                self._canvas.text(*foot, line, "start", _SIZE, transform=turn)
            self._canvas.rectangle(
                self._x(column) + 0.5, height - 10, self._width - 1, 10, fill=PALE
            )
        return height

    def _draw_labels(self, y: float, path: int | None) -> None:
        """Those of a path, or else their headers."""
        left = self._whole.right
        for labels in self._whole.labels:
            x, anchor = (
                (left + labels.width, "end") if labels.are_numbers else (left + _GAP, "start")
            )
            if path is None:
                self._canvas.text(x, y, labels.header, anchor, _SMALL, font_weight="bold")
            else:
                self._canvas.paragraph(x, y, labels.cells[path], anchor, _SIZE)
            left += labels.width
