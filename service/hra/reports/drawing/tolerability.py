"""Consequences in a risk matrix, and against their limits."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from hra.bow_tie.matrix import Matrix, bands_by_cell, severities_of
from hra.reports.cells import shown_alike
from hra.reports.content import Figure, label
from hra.reports.drawing.axes import Axis
from hra.reports.drawing.canvas import DARK, GRID, INK, LIGHT, PAGE_WIDTH, WHITE, Canvas
from hra.reports.drawing.charts import Estimate
from hra.reports.drawing.frame import Rows
from hra.reports.drawing.labels import fitted

_LEFT, _TOP, _SIZE, _LINE = 104, 28, 6.5, 10.5
_LIGHTEST, _DARKEST = (255, 255, 255), (165, 183, 206)
_ICAO_SEVERITIES = dict(
    zip("ABCDE", ("catastrophic", "hazardous", "major", "minor", "negligible"), strict=True)
)


def matrix(given: Matrix, placed: Mapping[str, Sequence[str]], caption: str) -> Figure:
    """`placed` has the names of the consequences in each cell, the worst first."""
    canvas, bands, severities = Canvas(), bands_by_cell(given), _columns(given)
    width, fills = min((PAGE_WIDTH - _LEFT - 1) / len(severities), 130), _fills(given)
    words = {} if given.bands else _ICAO_SEVERITIES
    heads = fitted([f"{s} {words.get(s, '')}" for s in severities], width - 2, 1, 7)
    canvas.text(_LEFT + width * len(severities) / 2, 6, "Severity", font_weight="bold")
    canvas.text(_LEFT - 6, _TOP - 8, "Likelihood", "end", font_weight="bold")
    for column, (head,) in enumerate(heads):
        canvas.text(_LEFT + width * (column + 0.5), _TOP - 8, head, size=7)
    most = 9 if len(given.likelihoods) <= 5 else 5 if len(given.likelihoods) <= 7 else 2
    y, rows = float(_TOP), given.likelihoods[::-1]
    for row, name in zip(rows, fitted([*map(label, rows)], _LEFT - 8, 2, 7), strict=True):
        cells = [row.id + severity for severity in severities]
        names = [_names(placed.get(cell, ()), most, width - 10) for cell in cells]
        height = max(30, 15 + _LINE * max(map(len, names)))
        canvas.paragraph(_LEFT - 6, y + height / 2, [*name, f"from {row.at_least:.6g}"], "end", 7)
        for column, (cell, lines) in enumerate(zip(cells, names, strict=True)):
            x, band = _LEFT + width * column, bands.get(cell)
            canvas.rectangle(x, y, width, height, fill=fills.get(band or "", WHITE), stroke=INK)
            ((title,),) = fitted([f"{cell} {band or 'in no band'}"], width - 5, 1, 6)
            canvas.text(x + 3, y + 6, title, "start", 6)
            if lines:
                box = x + 3, y + 12, width - 6, _LINE * len(lines)
                canvas.rectangle(*box, rx=2, fill=WHITE, stroke=INK, stroke_width=1.3)
            for number, line in enumerate(lines):
                canvas.text(x + width / 2, y + 12 + _LINE * (number + 0.5), line, size=_SIZE)
        y += height
    return Figure("The risk matrix", canvas.svg("The risk matrix", PAGE_WIDTH, y + 2), caption)


def _names(names: Sequence[str], most: int, width: float) -> list[str]:
    """In at most `most` lines."""
    if len(names) == 1:
        return fitted(names, width, min(most, 5), _SIZE)[0]
    if names and (each := most // len(names)) > 1:
        # The bullets show where one name ends and the next begins.
        wrapped = fitted([f"\u2022 {name}" for name in names], width, each, _SIZE)
        return [line for name in wrapped for line in name]
    kept = names[: most - (len(names) > most)]
    lines = [line for (line,) in fitted(kept, width, 1, _SIZE)]
    return lines + [f"{len(names) - len(kept)} more"] * (len(kept) < len(names))


def _columns(given: Matrix) -> list[str]:
    """Letters and numbers have an order of their own. Of words, the darkest comes first."""
    severities, bands, shades = severities_of(given), bands_by_cell(given), _shades(given)
    if all(len(each) == 1 or each.isdecimal() for each in severities):
        return sorted(severities, key=len)

    def shade(severity: str) -> float:
        return sum(shades.get(bands.get(row.id + severity, ""), 0) for row in given.likelihoods)

    return sorted(severities, key=shade, reverse=True)


def _shades(given: Matrix) -> dict[str, float]:
    """Bands come in no order, so one is darker the more frequent its cells are on the whole."""
    bands, rows = bands_by_cell(given), dict[str, list[int]]()
    for row, likelihood in enumerate(given.likelihoods):
        for severity in severities_of(given):
            if band := bands.get(likelihood.id + severity):
                rows.setdefault(band, []).append(row)
    order = sorted(rows, key=lambda band: fmean(rows[band]))
    return {band: place / max(len(order) - 1, 1) for place, band in enumerate(order)}


def _fills(given: Matrix) -> dict[str, str]:
    return {
        band: "#"
        + "".join(
            f"{round(a + (b - a) * share**1.4):02x}"
            for a, b in zip(_LIGHTEST, _DARKEST, strict=True)
        )
        for band, share in _shades(given).items()
    }


def against(
    title: str, what: str, estimates: Sequence[Estimate], mark: tuple[str, float], caption: str
) -> Figure:
    """Values on a log axis, the greatest first, with a named line to read them against."""
    estimates = sorted(estimates, key=lambda each: -each.value)
    rows = Rows([each.label for each in estimates], top=14, right_margin=62, most_rows=25)
    canvas, estimates, (name, level) = rows.canvas, estimates[: rows.count], mark
    extremes = [x for each in estimates for x in (each.value, *(each.interval or ()))]
    axis = Axis.logarithmic([level, *extremes], rows.left, rows.right)
    axis.draw_below(canvas, rows.top, rows.bottom, what)
    texts = shown_alike([each.value for each in estimates])
    for row, y in rows:
        canvas.line((rows.left, y), (rows.right, y), stroke=GRID, stroke_width=0.5)
        if interval := estimates[row].interval:
            canvas.line(*((axis.at(end), y) for end in interval), stroke=LIGHT, stroke_width=5)
        if estimates[row].value > 0:
            canvas.circle(axis.at(estimates[row].value), y, 2.8, fill=DARK)
        canvas.text(rows.right + 8, y, texts[row], "start")
    x = axis.at(level)
    canvas.line((x, rows.top - 2), (x, rows.bottom), stroke_width=1.2, stroke_dasharray="3 2")
    canvas.text(x, 6, name, font_weight="bold")
    return rows.figure(title, caption)
