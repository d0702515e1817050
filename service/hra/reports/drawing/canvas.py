"""The one place where SVG is written, and so where users' text is escaped.

Lengths are in points, from the top left. Keywords are SVG attributes, with `_` for `-`.
"""

from collections.abc import Sequence
from html import escape

PAGE_WIDTH, PAGE_HEIGHT = 504, 630
"""The most that a figure may take of an A4 page."""
FONT_SIZE, LINE_SPACING = 8, 1.2
INK, GREY, GRID = "#111", "#666", "#ddd"
DARK, LIGHT, PALE, WHITE = "#1f4e79", "#a9bcd3", "#e3eaf2", "#fff"

Point = tuple[float, float]
Style = str | float


class Canvas:
    def __init__(self) -> None:
        self._elements: list[str] = []

    def rectangle(self, x: float, y: float, width: float, height: float, **style: Style) -> None:
        self._add("rect", "", x=x, y=y, width=width, height=height, **style)

    def circle(self, x: float, y: float, radius: float, **style: Style) -> None:
        self._add("circle", "", cx=x, cy=y, r=radius, **style)

    def line(self, *points: Point, stroke: str = INK, **style: Style) -> None:
        self.path("M" + "L".join(map(pair, points)), fill="none", stroke=stroke, **style)

    def path(self, steps: str, **style: Style) -> None:
        self._add("path", "", d=steps, **style)

    def shape(self, x: float, y: float, outline: str, **style: Style) -> None:
        """`outline` is a path about (0, 0)."""
        self.path(outline, transform=f"translate({pair((x, y))})", **style)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: str = "middle",
        size: float = FONT_SIZE,
        **style: Style,
    ) -> None:
        """`y` is the middle of the letters."""
        self._add("text", text, x=x, y=y + 0.35 * size, text_anchor=anchor, font_size=size, **style)

    def paragraph(
        self,
        x: float,
        y: float,
        lines: Sequence[str],
        anchor: str = "middle",
        size: float = FONT_SIZE,
    ) -> None:
        for number, line in enumerate(lines):
            offset = (number - (len(lines) - 1) / 2) * size * LINE_SPACING
            self.text(x, y + offset, line, anchor, size)

    def svg(self, title: str, width: float, height: float) -> str:
        return (
            f'<svg role="img" aria-label="{escape(title)}" viewBox="0 0 {pair((width, height))}" '
            f'width="{_written(width)}pt" stroke-width="0.8">\n{"".join(self._elements)}</svg>'
        )

    def _add(self, tag: str, content: str, **attributes: Style) -> None:
        written = " ".join(
            f'{name.replace("_", "-")}="{_written(value)}"' for name, value in attributes.items()
        )
        self._elements.append(f"<{tag} {written}>{escape(content)}</{tag}>\n")


def pair(point: Point) -> str:
    return " ".join(map(_written, point))


def _written(value: Style) -> str:
    return escape(value) if isinstance(value, str) else f"{round(value, 1):g}"
