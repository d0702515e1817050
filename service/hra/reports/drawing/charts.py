"""The kinds of chart. Each is given what matters most first, and says what it leaves out."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, chain, pairwise
from math import cos, inf, radians, sin
from typing import NamedTuple

from hra.reports.cells import shown, shown_alike
from hra.reports.content import Figure
from hra.reports.drawing.axes import Axis
from hra.reports.drawing.canvas import DARK, GREY, GRID, INK, LIGHT, PAGE_WIDTH, WHITE, Canvas, pair
from hra.reports.drawing.frame import LEGEND_HEIGHT, Rows, dot, draw_legend, swatch
from hra.reports.drawing.labels import fitted, width_of
from hra.reports.phrases import leading

_MOST_COLUMNS, _MOST_EXPERTS, _MOST_PANELS, _MOST_IN_A_PARETO = 14, 100, 12, 20
_SLANT = 35
_PANEL_HEIGHT = 122
_LIGHTEST, _DARKEST = (247, 251, 255), (8, 60, 125)


class Estimate(NamedTuple):
    label: str
    value: float
    interval: tuple[float, float] | None = None


class Distribution(NamedTuple):
    label: str
    ratings: Sequence[float]
    prior: Sequence[float]
    posterior: Sequence[float] | None


def ranked(
    title: str, what: str, estimates: Sequence[Estimate], caption: str, *, of: int = 0
) -> Figure:
    """Probabilities on a log axis, the greatest first. A 0 has its row, but no dot.

    `of` is how many there are, if these are only the leading ones.
    """
    estimates = sorted(estimates, key=lambda each: -each.value)
    margin = max(62, width_of(shown(estimates[0].value)) + 10)
    rows = Rows([each.label for each in estimates], right_margin=margin, of=of)
    canvas, estimates = rows.canvas, estimates[: rows.count]
    extremes = [x for each in estimates for x in (each.value, *(each.interval or ()))]
    axis = Axis.logarithmic(extremes, rows.left, rows.right)
    axis.draw_below(canvas, rows.top, rows.bottom, what)
    texts = shown_alike([each.value for each in estimates])
    for row, y in rows:
        _, value, interval = estimates[row]
        canvas.line((rows.left, y), (rows.right, y), stroke=GRID, stroke_width=0.5)
        if interval:
            canvas.line(*((axis.at(end), y) for end in interval), stroke=LIGHT, stroke_width=5)
        if value > 0:
            canvas.circle(axis.at(value), y, 2.8, fill=DARK)
        canvas.text(rows.right + 8, y, texts[row], "start")
    return rows.figure(title, caption)


def bars(
    title: str,
    what: str,
    labels: Sequence[str],
    series: Mapping[str, Sequence[float]],
    caption: str,
) -> Figure:
    """One series, or two side by side, of which the last is dark."""
    colours = dict(zip(series, (LIGHT, DARK)[-len(series) :], strict=True))
    legend = {name: swatch(colour) for name, colour in colours.items() if len(series) > 1}
    thickness = 9 if len(series) == 1 else 8
    rows = Rows(labels, legend=legend, right_margin=50, row_height=thickness * len(series) + 5)
    values = [value for each in series.values() for value in each[: rows.count]]
    canvas, axis = rows.canvas, Axis.linear([0, *values], rows.left, rows.right)
    axis.draw_below(canvas, rows.top, rows.bottom, what)
    texts, zero = iter(shown_alike(values)), axis.at(0)
    for index, name in enumerate(series):
        for row, middle in rows:
            x, y = axis.at(series[name][row]), middle + thickness * (index - (len(series) - 1) / 2)
            canvas.line((zero, y), (x, y), stroke=colours[name], stroke_width=thickness)
            canvas.text(max(x, zero) + 3, y, next(texts), "start", size=7)
    canvas.line((zero, rows.top), (zero, rows.bottom))
    return rows.figure(title, caption, which="that come first in this order")


def pareto(title: str, what: str, amounts: Sequence[tuple[str, float]], caption: str) -> Figure:
    """Pairs of (label, positive amount), the greatest first."""
    relative = [amount / amounts[0][1] for _, amount in amounts]
    whole, point = sum(relative), dot(2.2, fill=DARK)
    shares = [each / whole for each in relative[:_MOST_IN_A_PARETO]]
    rows = Rows(
        [label for label, _ in amounts],
        legend={"Own share": swatch(LIGHT), "Cumulative": point},
        right_margin=46,
        most_rows=_MOST_IN_A_PARETO,
    )
    canvas, axis = rows.canvas, Axis.linear([0, 100], rows.left, rows.right)
    axis.draw_below(canvas, rows.top, rows.bottom, f"Share of {what}, %")
    totals = list(accumulate(shares))
    curve = [(axis.at(100 * totals[row]), y) for row, y in rows]
    for row, y in rows:
        canvas.line((rows.left, y), (axis.at(100 * shares[row]), y), stroke=LIGHT, stroke_width=9)
        canvas.text(PAGE_WIDTH - 2, y, _share(shares[row]), "end")
        point(canvas, *curve[row])
    canvas.line(*curve, stroke=DARK, stroke_width=1.3)
    canvas.line((axis.at(80), rows.top), (axis.at(80), rows.bottom), stroke_dasharray="1.5 2")
    return rows.figure(title, f"{caption} The dotted line marks 80%.")


def _share(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "<0.1%"


def opinions(
    title: str,
    what: str,
    labels: Sequence[str],
    each: Sequence[Sequence[float]],
    fused: Sequence[float],
    caption: str,
) -> Figure:
    """`each` has a row for each expert."""

    def diamond(canvas: Canvas, x: float, y: float) -> None:
        canvas.shape(x, y, "M-4 0L0 -4L4 0L0 4Z", fill=DARK)

    ring = dot(2.8, fill="none", stroke=GREY)
    rows = Rows(labels, legend={"One expert": ring, "Fused": diamond}, right_margin=62)
    views = [[expert[row] for expert in each] for row, _ in rows]
    canvas, texts = rows.canvas, shown_alike(fused[: rows.count])
    shares = [*chain(*views), *fused[: rows.count]]
    axis = Axis.linear([0.9 * min(shares), max(shares)], rows.left, rows.right)
    axis.draw_below(canvas, rows.top, rows.bottom, what)
    for row, y in rows:
        places = list(map(axis.at, views[row]))
        canvas.line((min(places), y), (max(places), y), stroke=LIGHT, stroke_width=3)
        for x in places[:_MOST_EXPERTS]:
            ring(canvas, x, y)
        diamond(canvas, axis.at(fused[row]), y)
        canvas.text(rows.right + 8, y, texts[row], "start")
    return rows.figure(
        title, caption + leading(_MOST_EXPERTS, len(each), "experts", "furthest from the others")
    )


def heat_map(
    title: str,
    table: Sequence[tuple[str, Sequence[float | None]]],
    columns: Sequence[str],
    ends: tuple[float, float],
    caption: str,
) -> Figure:
    """`ends` are the values of the lightest and the darkest shade."""
    names = [name for (name,) in fitted(columns[:_MOST_COLUMNS], 145, 1)]
    rows = Rows(
        [label for label, _ in table],
        top=max(map(width_of, names)) * sin(radians(_SLANT)) + 14,
        right_margin=2,
        row_height=12.5,
    )
    # The columns narrow until no slanted name runs off the page.
    room = rows.right - rows.left
    reaches = [width_of(name) * cos(radians(_SLANT)) for name in names]
    width = min(60, room / len(names), *((room - r) / (n + 0.5) for n, r in enumerate(reaches)))
    texts = iter(shown_alike([table[row][1][n] for n in range(len(names)) for row, _ in rows]))
    for column, name in enumerate(names):
        foot = rows.left + width * (column + 0.5), rows.top - 6
        rows.canvas.text(*foot, name, "start", 7.5, transform=f"rotate({-_SLANT} {pair(foot)})")
        for row, y in rows:
            value, (top, bottom) = table[row][1][column], rows.edges[row : row + 2]
            shade = 0 if value is None else min(max((value - ends[0]) / (ends[1] - ends[0]), 0), 1)
            fill = WHITE if value is None else _blue(shade)
            rows.canvas.rectangle(foot[0] - width / 2, top, width - 1, bottom - top - 1, fill=fill)
            text = next(texts)
            size = min(7, (width - 2) / width_of(text, 1))
            rows.canvas.text(foot[0], y - 0.5, text, size=size, fill=WHITE if shade > 0.58 else INK)
    which = "that come first in this order"
    cut = leading(len(names), len(columns), "columns", which)
    return rows.figure(title, caption + cut, which=which, below=4)


def _blue(shade: float) -> str:
    parts = (round(a + shade * (b - a)) for a, b in zip(_LIGHTEST, _DARKEST, strict=True))
    return "#" + bytes(parts).hex()


def distributions(title: str, panels: Sequence[Distribution], caption: str, which: str) -> Figure:
    """Small bar charts on one scale, three abreast."""
    drawn, canvas = panels[:_MOST_PANELS], Canvas()
    width = PAGE_WIDTH / min(max(len(drawn), 2), 3)
    if any(panel.posterior for panel in drawn):
        draw_legend(canvas, {"Prior": swatch(LIGHT), "Posterior": swatch(DARK)})
    highest = max(max([*panel.prior, *(panel.posterior or ())]) for panel in drawn)
    names = fitted([panel.label for panel in drawn], width - 36, 2)
    for index, panel in enumerate(drawn):
        left, top = width * (index % 3) + 28, LEGEND_HEIGHT + _PANEL_HEIGHT * (index // 3)
        canvas.paragraph(left + (width - 36) / 2, top + 10, names[index])
        chances = Axis.linear([0, highest], top + _PANEL_HEIGHT - 28, top + 24)
        _draw_panel(canvas, panel, chances, left, left + width - 36)
    svg = canvas.svg(title, PAGE_WIDTH, top + _PANEL_HEIGHT)
    return Figure(title, svg, caption + leading(len(drawn), len(panels), "PSFs", which))


def _draw_panel(
    canvas: Canvas, panel: Distribution, chances: Axis, left: float, right: float
) -> None:
    ratings, floor = sorted(panel.ratings), chances.start
    margin = (right - left) / (2 * len(ratings))
    along = Axis(left + margin, right - margin, [ratings[0], ratings[-1]])
    places = {r: along.at(r) if len(ratings) > 1 else along.start for r in ratings}
    gap = min([40, *(b - a for a, b in pairwise(places.values()))])
    series = [(LIGHT, panel.prior), (DARK, panel.posterior)] if panel.posterior else []
    series = series or [(DARK, panel.prior)]
    width = max(0.8 * gap / len(series), 0.5)
    chances.draw_beside(canvas, left, right)
    for index, (colour, values) in enumerate(series):
        for rating, y in zip(panel.ratings, map(chances.at, values), strict=True):
            x = places[rating] + width * (index - len(series) / 2)
            canvas.rectangle(x, y, width, floor - y, fill=colour)
    canvas.line((left, floor), (right, floor))
    taken = -inf
    for rating, x in places.items():
        if x - (half := width_of(shown(rating), 7) / 2) > taken:
            canvas.text(x, floor + 7, shown(rating), size=7)
            taken = x + half + 3
    canvas.text((left + right) / 2, floor + 18, "Rating", size=7)
