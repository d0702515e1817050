"""An event tree in its usual form: headings across, success up and failure down."""

from collections.abc import Mapping, Sequence
from math import ceil, cos, radians, sin
from statistics import fmean

from hra.formats.trees.forks import Fork, Node
from hra.reports.cells import Value, is_number, shown, shown_alike
from hra.reports.drawing.canvas import (
    DARK,
    GREY,
    GRID,
    INK,
    LINE_SPACING,
    PAGE_WIDTH,
    PALE,
    WHITE,
    Canvas,
    pair,
)
from hra.reports.drawing.labels import fitted, width_of

MOST_ROWS, MOST_COLUMNS = 24, 23

_ROW, _SIZE, _SMALL, _GAP, _THICK = 20, 7, 6.2, 7, 2
_WIDEST_LABEL, _WIDEST_COLUMN, _NARROWEST_UPRIGHT, _NARROWEST_COLUMN = 76, 110, 52, 38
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
    layout, count = _Layout(root, table), len(headings)
    in_each = ceil(count / ceil(count / (layout.right // _NARROWEST_COLUMN)))
    width = min(layout.right / in_each, _WIDEST_COLUMN)
    runs = (range(first, min(first + in_each, count)) for first in range(0, count, in_each))
    return [_Part(layout, headings, chances, run, width).svg(title, root) for run in runs]


class _Labels:
    """A column beside the ends of the paths."""

    def __init__(self, header: str, cells: Sequence[Value]) -> None:
        self.header, self.are_numbers = header, any(map(is_number, cells))
        self.cells = fitted(shown_alike(cells), _WIDEST_LABEL, 2, _SIZE)
        widths = [width_of(line, _SIZE) for lines in self.cells for line in lines]
        self.width = max(width_of(header, _SMALL) * 1.15, *widths) + _GAP


class _Layout:
    """What all parts share. Heights are from the foot of the headings."""

    def __init__(self, root: Node, table: Mapping[str, Sequence[Value]]) -> None:
        self.labels = [_Labels(header, cells) for header, cells in table.items()]
        self.right = PAGE_WIDTH - sum(each.width for each in self.labels) - 1
        self.rows: dict[int, float] = {}
        self.heights: dict[Node | Fork, float] = {}
        self._place(root)

    def span(self, node: Node) -> tuple[float, float]:
        heights = [*(self.rows[end] for end in node.ends), *(self.heights[f] for f in node.forks)]
        return heights[0], heights[-1]

    def _place(self, node: Node) -> float:
        for end in node.ends:
            self.rows[end] = _ROW * (len(self.rows) + 0.7)
        for fork in node.forks:
            self.heights[fork] = fmean(map(self._place, fork.sides.values()))
        self.heights[node] = fmean(self.span(node))
        return self.heights[node]


class _Part:
    def __init__(
        self,
        layout: _Layout,
        headings: Sequence[str],
        chances: Mapping[Node, float],
        columns: range,
        width: float,
    ) -> None:
        self._layout, self._chances, self._columns, self._width = layout, chances, columns, width
        self._canvas = Canvas()
        draw = self._draw_upright if width >= _NARROWEST_UPRIGHT else self._draw_slanted
        self._top = draw([headings[column] for column in columns])

    def svg(self, title: str, root: Node) -> str:
        bottom = self._top + _ROW * len(self._layout.rows) + 4
        for x in map(self._x, (*self._columns, self._columns.stop)):
            self._canvas.line((x, self._top), (x, bottom), stroke=GRID, stroke_width=0.4)
        if 0 in self._columns:
            y = self._y(root)
            self._canvas.line((self._x(0), y), (self._x(1), y), stroke=DARK, stroke_width=_THICK)
        self._draw(root, 1)
        self._draw_labels()
        return self._canvas.svg(title, PAGE_WIDTH, bottom)

    def _x(self, column: float) -> float:
        return 1 + self._width * (column - self._columns.start)

    def _y(self, at: Node | Fork) -> float:
        return self._top + self._layout.heights[at]

    def _draw(self, node: Node, column: int) -> None:
        """From the start of the column after its fork's."""
        canvas, layout, columns = self._canvas, self._layout, self._columns
        x, (first, last) = max(self._x(column), 1), layout.span(node)
        if first != last and column > columns.start:
            canvas.line((x, self._top + first), (x, self._top + last), stroke_dasharray="2 2")
        for y in (self._top + layout.rows[end] for end in node.ends):
            canvas.line((x, y), (layout.right + 4, y), stroke=GREY, stroke_dasharray="0.8 1.6")
        for fork in node.forks:
            y = self._y(fork)
            if (own := fork.column + 1) >= columns.stop:
                canvas.line((x, y), (edge := self._x(columns.stop), y))
                canvas.shape(edge, y, "M-1 -2.5L4 0L-1 2.5Z", fill=INK)
                continue
            if own in columns:
                canvas.line((x, y), (self._x(own) + _INDENT, y))
                self._draw_fork(fork, self._x(own) + _INDENT, self._x(own + 1))
            for below in fork.sides.values():
                self._draw(below, own + 1)

    def _draw_fork(self, fork: Fork, x: float, right: float) -> None:
        canvas, middle = self._canvas, self._y(fork)
        for occurs in (False, True):
            if (below := fork.sides.get(occurs)) is None:
                tip = middle + (_STUB if occurs else -_STUB)
                canvas.line((x, middle), (x, tip), stroke=GREY, stroke_width=0.6)
                canvas.circle(x, tip, 1.3, fill=WHITE, stroke=GREY, stroke_width=0.6)
                continue
            y, (colour, thickness) = self._y(below), (DARK, _THICK) if occurs else (INK, 0.8)
            canvas.line((x, middle), (x, y), (right, y), stroke=colour, stroke_width=thickness)
            text = shown(self._chances.get(below))
            size = min(_SIZE, (right - x - 3) / width_of(text, 1))
            canvas.text(x + 2.5, y - 5.5, text, "start", size)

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

    def _draw_labels(self) -> None:
        left = self._layout.right
        for labels in self._layout.labels:
            x, anchor = (
                (left + labels.width, "end") if labels.are_numbers else (left + _GAP, "start")
            )
            self._canvas.text(x, self._top - 5, labels.header, anchor, _SMALL, font_weight="bold")
            for path, y in self._layout.rows.items():
                self._canvas.paragraph(x, self._top + y, labels.cells[path], anchor, _SIZE)
            left += labels.width
        self._canvas.line((1, self._top), (PAGE_WIDTH, self._top), stroke=GREY)
