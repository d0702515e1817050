"""What most charts share: a legend, and labelled rows beside a plotting area."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate

from hra.reports.content import Figure
from hra.reports.drawing.canvas import (
    FONT_SIZE,
    LINE_SPACING,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    Canvas,
    Style,
)
from hra.reports.drawing.labels import fitted, width_of
from hra.reports.phrases import leading

LEGEND_HEIGHT = 18
_LABEL_WIDTH, _MOST_LINES, _AXIS_HEIGHT = 220, 5, 30

Marker = Callable[[Canvas, float, float], None]
"""Draws a mark about a point, in a plot or in its legend."""


def swatch(colour: str) -> Marker:
    return lambda canvas, x, y: canvas.rectangle(x - 6, y - 3, 12, 6, fill=colour)


def dot(radius: float, **style: Style) -> Marker:
    return lambda canvas, x, y: canvas.circle(x, y, radius, **style)


def draw_legend(canvas: Canvas, markers: Mapping[str, Marker]) -> None:
    x = PAGE_WIDTH - 2.0
    for name, marker in reversed(list(markers.items())):
        x -= width_of(name)
        canvas.text(x, 7, name, "start")
        marker(canvas, x - 10, 7)
        x -= 30


class Rows:
    """A canvas with as many of the labels down its left side as fit a page.

    The plotting area runs from `left` to `right`, and from `top` to `bottom`.
    """

    def __init__(
        self,
        labels: Sequence[str],
        *,
        legend: Mapping[str, Marker] | None = None,
        top: float = 4,
        right_margin: float = 20,
        row_height: float = 13.5,
        most_rows: int = 40,
        of: int = 0,
    ) -> None:
        """`of` is how many rows there are, if the labels are only the leading ones."""
        wrapped = fitted(labels[:most_rows], _LABEL_WIDTH, _MOST_LINES)
        heights = [max(row_height, len(lines) * FONT_SIZE * LINE_SPACING + 4) for lines in wrapped]
        self.canvas, self.top = Canvas(), LEGEND_HEIGHT if legend else top
        edges = accumulate(heights, initial=self.top)
        self.edges = [y for y in edges if y <= PAGE_HEIGHT - _AXIS_HEIGHT]
        self.count, self._of, self.bottom = len(self.edges) - 1, of or len(labels), self.edges[-1]
        widths = [width_of(line) for lines in wrapped[: self.count] for line in lines]
        self.left, self.right = max([40, *widths]) + 10, PAGE_WIDTH - right_margin
        draw_legend(self.canvas, legend or {})
        for row, y in self:
            self.canvas.paragraph(self.left - 7, y, wrapped[row], "end")

    def __iter__(self) -> Iterator[tuple[int, float]]:
        """Each row's number, and the height of its middle."""
        return ((row, (self.edges[row] + self.edges[row + 1]) / 2) for row in range(self.count))

    def figure(
        self,
        title: str,
        caption: str,
        *,
        which: str = "with the greatest values",
        below: float = _AXIS_HEIGHT,
    ) -> Figure:
        svg = self.canvas.svg(title, PAGE_WIDTH, self.bottom + below)
        return Figure(title, svg, caption + leading(self.count, self._of, "rows", which))
