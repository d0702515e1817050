"""A barrier as a gauge of its strength, with its name above and its escalations below."""

from collections.abc import Sequence
from typing import NamedTuple

from hra.bow_tie.tolerance import rounded_up
from hra.reports.cells import shown
from hra.reports.drawing.canvas import DARK, GREY, INK, LINE_SPACING, PAGE_WIDTH, WHITE, Canvas
from hra.reports.drawing.labels import width_of

SIZE = 6.5
LEADING = SIZE * LINE_SPACING
KEY_HEIGHT = 24
_EDGES = (0.1, 0.01, 0.001)
"""A segment is filled for each of these that the chance of failing does not pass."""
_WIDTH, _SEGMENT = 7, 5
HALF = _SEGMENT * len(_EDGES) / 2
_MOST_HUNG = 2
_DASHES = "2 1.5"


class Hung(NamedTuple):
    """An escalation. Names are in lines."""

    condition: list[str]
    controls: list[tuple[list[str], float]]


class Barrier(NamedTuple):
    name: list[str]
    probability: float
    tags: str
    """A letter for each cause that it shares."""
    escalations: list[Hung]

    @property
    def above(self) -> float:
        return HALF + 3 + LEADING * len(self.name)

    @property
    def below(self) -> float:
        return HALF + 2 + sum(_height(piece) for piece in _pieces(self.escalations))


class _Piece(NamedTuple):
    lines: list[str]
    is_condition: bool = False
    probability: float | None = None


def strength(probability: float) -> int:
    return sum(probability <= rounded_up(edge) for edge in _EDGES)


def draw_briefly(canvas: Canvas, x: float, y: float, barrier: Barrier) -> None:
    _gauge(canvas, x, y, strength(barrier.probability))
    # Only two letters fit before the next gauge, so the others stand below the line.
    for tags, drop in ((barrier.tags[:2], -4.5), (barrier.tags[2:], 4.5)):
        if tags:
            canvas.text(x + _WIDTH / 2 + 1, y + drop, tags, "start", 6, font_weight="bold")
    if barrier.escalations:
        _wedge(canvas, *((x, y + HALF + 3) if barrier.tags[2:] else (x + _WIDTH / 2 + 4, y + 5)))


def draw_in_full(canvas: Canvas, x: float, y: float, room: float, barrier: Barrier) -> None:
    canvas.paragraph(x, y - HALF - 2 - LEADING * len(barrier.name) / 2, barrier.name, size=SIZE)
    _gauge(canvas, x, y, strength(barrier.probability))
    canvas.text(x + _WIDTH / 2 + 2, y + 5, _brief(barrier.probability), "start", 6)
    if barrier.tags:
        canvas.text(x + _WIDTH / 2 + 2, y - 4.5, barrier.tags, "start", SIZE, font_weight="bold")
    y += HALF
    for piece in _pieces(barrier.escalations):
        _draw_piece(canvas, x, y, room, piece)
        y += _height(piece)


def draw_key(canvas: Canvas, y: float, *, with_wedge: bool = False) -> None:
    words = ["over 0.1", "up to 0.1", "up to 0.01", "up to 0.001"]
    title, escalated = "A barrier's chance of failing:", "has an escalation"
    widths = [width_of(text, 7) + 22 for text in words + [escalated] * with_wedge]
    x = (PAGE_WIDTH - sum(widths) + width_of(title, 7)) / 2
    canvas.text(x, y, title, "end", 7)
    for filled, (text, width) in enumerate(zip([*words, escalated], widths, strict=False)):
        if filled < len(words):
            _gauge(canvas, x + 14, y, filled)
        else:
            _wedge(canvas, x + 14, y)
        canvas.text(x + 21, y, text, "start", 7)
        x += width


def _brief(probability: float) -> str:
    if probability > 0.99 or probability == 0:
        return shown(probability) if probability in (0, 1) else ">0.99"
    return (
        f"{probability:.2g}" if probability >= 1e-3 else f"{probability:.0e}".replace("e-0", "e-")
    )


def _gauge(canvas: Canvas, x: float, y: float, filled: int, *, lying: bool = False) -> None:
    for number in range(len(_EDGES)):
        fill, along = DARK if number < filled else WHITE, number * _SEGMENT
        if lying:
            box = x - HALF + along, y - _WIDTH / 2 + 1, _SEGMENT, _WIDTH - 2
        else:
            box = x - _WIDTH / 2, y + HALF - along - _SEGMENT, _WIDTH, _SEGMENT
        canvas.rectangle(*box, fill=fill, stroke=INK, stroke_width=0.6)


def _wedge(canvas: Canvas, x: float, y: float) -> None:
    canvas.shape(x, y, "M0 -2.5L2.6 2.5H-2.6Z", fill=INK)


def _pieces(escalations: Sequence[Hung]) -> list[_Piece]:
    """From the barrier down: the controls of each escalation, and then its condition."""
    pieces = []
    for condition, controls in escalations[:_MOST_HUNG]:
        pieces += [_Piece(name, probability=p) for name, p in controls[:_MOST_HUNG]]
        pieces += _more(controls)
        pieces.append(_Piece(condition, is_condition=True))
    return pieces + _more(escalations)


def _more(things: Sequence[object]) -> list[_Piece]:
    return [_Piece([f"{len(things) - _MOST_HUNG} more"])] * (len(things) > _MOST_HUNG)


def _height(piece: _Piece) -> float:
    return (
        8 + LEADING * len(piece.lines) + 4 * (piece.is_condition or piece.probability is not None)
    )


def _draw_piece(canvas: Canvas, x: float, y: float, room: float, piece: _Piece) -> None:
    canvas.line((x, y), (x, y + 6), stroke_dasharray=_DASHES)
    text = LEADING * len(piece.lines)
    middle = y + _height(piece) - text / 2
    if piece.is_condition:
        style = {"fill": WHITE, "stroke": GREY, "stroke_dasharray": _DASHES}
        canvas.rectangle(x - room / 2, y + 6, room, text + 6, rx=2, **style)
        middle -= 3
    elif piece.probability is not None:
        _gauge(canvas, x, y + 8, strength(piece.probability), lying=True)
        canvas.text(x + HALF + 2, y + 8.5, _brief(piece.probability), "start", 6)
    canvas.paragraph(x, middle, piece.lines, size=SIZE)
