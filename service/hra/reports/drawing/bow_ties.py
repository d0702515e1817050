"""A bow-tie in its usual form: threats on the left, the top event as the knot, harm on the right.

If the barriers' names do not fit in that, it is drawn without them, and then each side in full.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from hra.reports.content import Figure
from hra.reports.drawing import barriers
from hra.reports.drawing.barriers import KEY_HEIGHT, LEADING, SIZE, Barrier
from hra.reports.drawing.canvas import GREY, INK, PAGE_HEIGHT, PAGE_WIDTH, PALE, WHITE, Canvas
from hra.reports.drawing.labels import fitted
from hra.reports.phrases import descending, leading

_RADIUS, _LEAST_FAN, _GAP, _HEAD = 33, 6, 9, 16
_BOX, _BRIEF_BOX, _WIDE_BOX = 72, 100, 110
_LEAST_SLOT, _SLOT, _BRIEF_SLOT, _BRIEF_ROW = 44, 76, 22, 22
_MOST_ACROSS, _MOST_IN_BRIEF, _MOST_PAGES = 6, 6, 4
_BRIEF_LINES, _MOST_BESIDE_BRIEF_BOXES = 3, 10
_ROOM = PAGE_HEIGHT - _HEAD - KEY_HEIGHT
_TITLE, _KEPT = "The bow-tie", "with the most risk"


class End(NamedTuple):
    """A threat or a consequence."""

    label: str
    figure: str
    barriers: list[str]
    risk: float
    is_over: bool = False


class Knot(NamedTuple):
    top: str
    threats: list[End]
    consequences: list[End]
    barriers: Callable[[float], tuple[dict[str, Barrier], bool]]
    """Each by its id, with its names fitted to a width, and whether their words are all whole."""


class _Row(NamedTuple):
    end: End
    name: list[str]
    barriers: list[Barrier]
    above: float
    below: float
    skipped: tuple[int, int] = (0, 0)
    """How many of the end's barriers come before these, and after."""


def figures(knot: Knot, caption: str, of_barriers: str) -> list[Figure]:
    """The first is the whole bow-tie."""
    if svg := _in_full(knot):
        return [Figure(_TITLE, svg, f"{caption} {of_barriers}")]
    return [
        _in_brief(knot, caption),
        *_side("Threats", knot.threats, knot, of_barriers, is_left=True),
        *_side("Consequences", knot.consequences, knot, of_barriers, is_left=False),
    ]


def _in_full(knot: Knot) -> str | None:
    across = max(_longest(knot.threats) + _longest(knot.consequences), 1)
    lanes = PAGE_WIDTH - 2 * (_BOX + _RADIUS + _LEAST_FAN + 1)
    if (slot := min(lanes / across, _SLOT)) < _LEAST_SLOT:
        return None
    drawn, are_whole = knot.barriers(slot - 2)
    sides = [_rows(ends, drawn, _BOX, across) for ends in (knot.threats, knot.consequences)]
    if not are_whole or max(map(_height, sides)) > _ROOM:
        return None
    return _tied(knot.top, sides, _BOX, slot, in_full=True)


def _in_brief(knot: Knot, caption: str) -> Figure:
    across = sum(min(_longest(ends), _MOST_IN_BRIEF) for ends in (knot.threats, knot.consequences))
    box = _BRIEF_BOX if across <= _MOST_BESIDE_BRIEF_BOXES else _BOX
    slot = min((PAGE_WIDTH - 2 * (box + _RADIUS + 15)) / max(across, 1), _BRIEF_SLOT)
    drawn, sides = knot.barriers(_SLOT)[0], []
    for ends, what in ((knot.threats, "threats"), (knot.consequences, "consequences")):
        kept = _riskiest(ends, _ROOM // _BRIEF_ROW)
        caption += leading(len(kept), len(ends), what, _KEPT)
        tried = (_brief_rows(kept, drawn, box, lines) for lines in range(_BRIEF_LINES, 0, -1))
        sides.append(next(rows for rows in tried if _height(rows) <= _ROOM))
    svg = _tied(knot.top, sides, box, slot, in_full=False)
    return Figure(_TITLE, svg, f"{caption} The figures of each side, below, name the barriers.")


def _brief_rows(
    ends: list[End], drawn: Mapping[str, Barrier], box: float, most_lines: int
) -> list[_Row]:
    rows, names = [], fitted([end.label for end in ends], box - 6, most_lines, SIZE)
    for end, name in zip(ends, names, strict=True):
        some = end.barriers[: _MOST_IN_BRIEF - (len(end.barriers) > _MOST_IN_BRIEF)]
        skipped = 0, len(end.barriers) - len(some)
        half = (_BRIEF_ROW + LEADING * (len(name) - 1)) / 2
        rows.append(_Row(end, name, [drawn[each] for each in some], half, half, skipped))
    return rows


def _tied(top: str, sides: list[list[_Row]], box: float, slot: float, *, in_full: bool) -> str:
    canvas, height = Canvas(), max(*map(_height, sides), 2 * _RADIUS + _GAP)
    left, right = (slot * max(len(r.barriers) + any(r.skipped) for r in rows) for rows in sides)
    lanes = (box + 1, box + 1 + left), (PAGE_WIDTH - box - 1 - right, PAGE_WIDTH - box - 1)
    centre = (lanes[0][1] + lanes[1][0]) / 2, _HEAD + height / 2
    for rows, (start, stop), is_left in zip(sides, lanes, (True, False), strict=True):
        # The shorter side is spread out, so that both open like the wings of a bow.
        spare = min((height - _height(rows)) / len(rows), 30)
        y = centre[1] - (_height(rows) + spare * (len(rows) - 1)) / 2
        for row in rows:
            y += row.above
            outer, inner = (start, stop) if is_left else (stop, start)
            canvas.line((outer, y), (inner, y), centre, stroke=GREY)
            _draw_barriers(canvas, row, start, y, slot, in_full=in_full)
            _draw_box(canvas, row, 1 if is_left else stop, y, box)
            y += row.below + spare
    canvas.circle(*centre, _RADIUS, fill=PALE, stroke=INK, stroke_width=1.4)
    canvas.paragraph(*centre, fitted([top], 1.55 * _RADIUS, 5, SIZE)[0], size=SIZE)
    for x, title in ((box / 2 + 1, "Threats"), (PAGE_WIDTH - box / 2 - 1, "Consequences")):
        canvas.text(x, 6, title, font_weight="bold")
    escalated = any(each.escalations for rows in sides for row in rows for each in row.barriers)
    barriers.draw_key(canvas, _HEAD + height + KEY_HEIGHT / 2, with_wedge=escalated and not in_full)
    return canvas.svg(_TITLE, PAGE_WIDTH, _HEAD + height + KEY_HEIGHT)


def _side(
    what: str, ends: list[End], knot: Knot, caption: str, *, is_left: bool
) -> Iterator[Figure]:
    """Across the whole width. A long line carries on in the next row."""
    if not (across := min(_longest(ends), _MOST_ACROSS)):
        return
    lane, start = PAGE_WIDTH - _WIDE_BOX - 10, _WIDE_BOX + 1 if is_left else 9
    drawn, _ = knot.barriers((slot := lane / max(across, 3)) - 4)
    kept = ends
    while len(pages := _pages(_rows(kept, drawn, _WIDE_BOX, across))) > _MOST_PAGES and kept[1:]:
        kept = _riskiest(kept, max(len(kept) * _MOST_PAGES // len(pages), 1))
    caption += leading(len(kept), len(ends), what.lower(), _KEPT)
    for number, rows in enumerate(pages, 1):
        canvas, y = Canvas(), 0.0
        for row in rows:
            y += row.above
            canvas.line((start, y), (start + lane, y), stroke=GREY)
            if not row.skipped[is_left]:
                canvas.circle(start + lane * is_left, y, 5, fill=PALE, stroke=INK)
            _draw_barriers(canvas, row._replace(skipped=(0, 0)), start, y, slot, in_full=True)
            _draw_box(canvas, row, 1 if is_left else start + lane, y, _WIDE_BOX)
            y += row.below
        barriers.draw_key(canvas, y + KEY_HEIGHT / 2)
        title = f"{what} and their barriers" + f", {number} of {len(pages)}" * (len(pages) > 1)
        svg = canvas.svg(title, PAGE_WIDTH, y + KEY_HEIGHT)
        yield Figure(
            title, svg, f"The circle is the top event, and letters are as above. {caption}"
        )


def _rows(ends: list[End], drawn: Mapping[str, Barrier], box: float, across: int) -> list[_Row]:
    rows = []
    for end, name in zip(ends, fitted([end.label for end in ends], box - 6, 5, SIZE), strict=True):
        for first in range(0, len(end.barriers) or 1, across):
            some = [drawn[each] for each in end.barriers[first : first + across]]
            lines = [*name, *["(continued)"] * (first > 0)]
            half = _box_height(lines) / 2
            above = max([half, *(each.above for each in some)]) + _GAP / 2
            below = max([half, *(each.below for each in some)]) + _GAP / 2
            skipped = first, len(end.barriers) - first - len(some)
            rows.append(_Row(end, lines, some, above, below, skipped))
    return rows


def _pages(rows: list[_Row]) -> list[list[_Row]]:
    pages: list[list[_Row]] = []
    for row in rows:
        if not pages or _height([*pages[-1], row]) > _ROOM:
            pages.append([])
        pages[-1].append(row)
    return pages


def _draw_barriers(
    canvas: Canvas, row: _Row, start: float, y: float, slot: float, *, in_full: bool
) -> None:
    for number, barrier in enumerate(row.barriers):
        if in_full:
            barriers.draw_in_full(canvas, start + slot * (number + 0.5), y, slot - 2, barrier)
        else:
            barriers.draw_briefly(canvas, start + slot * (number + 0.35), y, barrier)
    if more := row.skipped[1]:
        canvas.text(start + slot * (len(row.barriers) + 0.5), y - 4.5, f"+{more}", size=6)


def _draw_box(canvas: Canvas, row: _Row, x: float, y: float, width: float) -> None:
    height, is_over = _box_height(row.name), row.end.is_over
    style = {"fill": PALE, "stroke_width": 1.8} if is_over else {"fill": WHITE}
    canvas.rectangle(x, y - height / 2, width, height, stroke=INK, **style)
    canvas.paragraph(x + width / 2, y - LEADING / 2, row.name, size=SIZE)
    style = {"font_weight": "bold"} if is_over else {"fill": "#444"}
    canvas.text(x + width / 2, y + LEADING * len(row.name) / 2, row.end.figure, size=6, **style)


def _box_height(name: Sequence[str]) -> float:
    return LEADING * (len(name) + 1) + 3


def _height(rows: Sequence[_Row]) -> float:
    return sum(row.above + row.below for row in rows)


def _longest(ends: Sequence[End]) -> int:
    return max(len(end.barriers) for end in ends)


def _riskiest(ends: list[End], most: int) -> list[End]:
    """In their own order."""
    return [ends[n] for n in sorted(descending(range(len(ends)), lambda n: ends[n].risk)[:most])]
