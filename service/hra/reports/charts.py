"""Charts as inline SVG. They differ by lightness and shape, so they read in grey too."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from hra.reports.content import Figure, leading, shortened

DARK, LIGHT = "#1f4e79", "#b8c7d9"

_MOST_ROWS, _MOST_COLUMNS, _INCHES_WIDE, _INCHES_A_ROW = 40, 14, 7.0, 0.185
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hra",
    "text.parse_math": False,
    "font.size": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#ddd",
    "legend.frameon": False,
}


@contextmanager
def _drawing(inches_high: float) -> Iterator[Any]:
    import matplotlib
    from matplotlib.figure import Figure as Canvas

    # The browser draws the text, so a glyph that is missing here is no loss.
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        yield Canvas(figsize=(_INCHES_WIDE, inches_high), layout="constrained")


def _svg(canvas: Any) -> str:
    text = io.StringIO()
    canvas.savefig(
        text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return text.getvalue()[text.getvalue().index("<svg") :]


def _with_rows(canvas: Any, labels: Sequence[str]) -> Any:
    axes = canvas.subplots()
    axes.set_yticks(range(len(labels)), [shortened(text, 60) for text in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    return axes


def _height(rows: int, margin: float = 0.7) -> float:
    return margin + _INCHES_A_ROW * max(rows, 2)


def ranked(
    title: str, what: str, rows: Sequence[tuple[str, float, float, float]], caption: str
) -> Figure:
    """Rows of (label, probability, low, high), the greatest first, on a log axis."""
    shown = sorted((row for row in rows if row[1] > 1e-300), key=lambda row: -row[1])[:_MOST_ROWS]
    with _drawing(_height(len(shown))) as canvas:
        axes = _with_rows(canvas, [row[0] for row in shown])
        values, lows, highs = np.array([row[1:] for row in shown]).reshape(-1, 3).clip(1e-300).T
        axes.set_xscale("log")
        axes.set_xlim(
            10 ** np.floor(np.log10(np.append(lows, values).min(initial=1)) - 0.05),
            1.3 * 10 ** np.ceil(np.log10(np.append(highs, values).max(initial=1e-300))),
        )
        axes.hlines(range(len(shown)), lows, highs, color=LIGHT, linewidth=5)
        axes.plot(values, range(len(shown)), "o", color=DARK, markersize=4.5)
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
        axes.xaxis.set_minor_formatter(lambda *_: "")
        axes.secondary_yaxis("right").set_yticks(
            range(len(shown)), [f"{value:.2e}" for value in values]
        )
        axes.grid()
        axes.set_xlabel(f"{what} (log scale)")
        return Figure(title, _svg(canvas), caption + leading(len(shown), len(rows), "rows"))


def heat_map(
    title: str,
    rows: Sequence[tuple[str, Sequence[float | None]]],
    columns: Sequence[str],
    ends: tuple[float, float],
    caption: str,
) -> Figure:
    """`ends` are the values of the lightest and the darkest shade."""
    labels, names = [row[0] for row in rows[:_MOST_ROWS]], columns[:_MOST_COLUMNS]
    values = np.array([row[1][: len(names)] for row in rows[:_MOST_ROWS]], dtype=np.float64)
    shades = ((values - ends[0]) / ((ends[1] - ends[0]) or 1)).clip(0, 1)
    with _drawing(_height(len(labels), 1.2)) as canvas:
        axes = _with_rows(canvas, labels)
        edges = np.arange(len(names) + 1) - 0.5, np.arange(len(labels) + 1) - 0.5
        axes.pcolormesh(*edges, shades, cmap="Blues", vmin=0, vmax=1, edgecolors="white")
        axes.set_xticks(
            range(len(names)),
            [shortened(name, 30) for name in names],
            rotation=30,
            ha="left",
            rotation_mode="anchor",
        )
        axes.xaxis.tick_top()
        for (row, column), value in np.ndenumerate(values):
            if not np.isnan(value):
                colour = "white" if shades[row, column] > 0.6 else "black"
                axes.text(
                    column,
                    row,
                    f"{value:.2g}" if value < 10 else f"{value:.3g}",
                    ha="center",
                    va="center",
                    color=colour,
                    size=7,
                )
        cut = leading(len(labels), len(rows), "rows") + leading(len(names), len(columns), "columns")
        return Figure(title, _svg(canvas), caption + cut)


def bars(
    title: str,
    what: str,
    labels: Sequence[str],
    series: Mapping[str, Sequence[float]],
    caption: str,
) -> Figure:
    """One series, or two side by side, of which the last is dark."""
    count = min(len(labels), _MOST_ROWS // len(series))
    with _drawing(_height(int(count * (0.5 + 0.5 * len(series))), 0.9)) as canvas:
        axes, thickness = _with_rows(canvas, labels[:count]), 0.76 / len(series)
        for index, (name, values) in enumerate(series.items()):
            at, colour = (
                np.arange(count) - 0.38 + thickness * (index + 0.5),
                DARK if index == len(series) - 1 else LIGHT,
            )
            axes.bar_label(
                axes.barh(at, values[:count], thickness, color=colour, label=name),
                fmt="%.3g",
                padding=3,
                size=7,
            )
        axes.margins(x=0.14)
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:.3g}")
        axes.set_xlabel(what)
        if len(series) > 1:
            canvas.legend(loc="outside upper right", ncols=2)
        return Figure(title, _svg(canvas), caption + leading(count, len(labels), "rows"))


def opinions(
    title: str,
    labels: Sequence[str],
    each: Sequence[Sequence[float]],
    fused: Sequence[float],
    caption: str,
) -> Figure:
    """`each` has a row for each expert."""
    count, values = min(len(labels), _MOST_ROWS), np.array(each)
    with _drawing(_height(count, 1.0)) as canvas:
        axes, values = _with_rows(canvas, labels[:count]), values[:, :count]
        axes.hlines(range(count), values.min(axis=0), values.max(axis=0), color=LIGHT, linewidth=3)
        rows = np.tile(np.arange(count), len(values[:100]))
        axes.plot(
            values[:100].ravel(),
            rows,
            "o",
            color="#555",
            fillstyle="none",
            markersize=5,
            label="One expert",
        )
        axes.plot(fused[:count], range(count), "D", color=DARK, markersize=6, label="Fused")
        axes.set_xlabel("Share")
        canvas.legend(loc="outside upper right", ncols=2)
        cut = leading(count, len(labels), "rows") + leading(
            len(values[:100]), len(values), "experts"
        )
        return Figure(title, _svg(canvas), caption + cut)


def distributions(
    title: str,
    panels: Sequence[tuple[str, Sequence[float], Sequence[float], Sequence[float] | None]],
    caption: str,
) -> Figure:
    """Panels of (label, ratings, prior, posterior)."""
    shown = panels[:9]
    columns, rows = min(len(shown), 3), (len(shown) + 2) // 3
    with _drawing(0.4 + 1.6 * rows) as canvas:
        for index, (name, ratings, prior, posterior) in enumerate(shown):
            axes = canvas.add_subplot(rows, columns, index + 1)
            width = 0.4 * np.diff(np.sort(ratings)).min(initial=1)
            for side, values, colour, series in (
                (-1, prior, LIGHT, "Prior"),
                (1, posterior, DARK, "Posterior"),
            ):
                if values:
                    at = np.array(ratings) + side * width / 2 * bool(posterior)
                    axes.bar(at, values, width, color=colour, label=None if index else series)
            if len(ratings) < 12:
                axes.set_xticks(ratings, [f"{rating:.3g}" for rating in ratings])
            axes.set_title(shortened(name, 28), size=8.5)
            axes.set_xlabel("Rating")
        canvas.legend(loc="outside upper right", ncols=2)
        return Figure(title, _svg(canvas), caption + leading(len(shown), len(panels), "PSFs"))


def pareto(title: str, what: str, rows: Sequence[tuple[str, float]], caption: str) -> Figure:
    """Rows of (label, positive amount), the greatest first."""
    shown, amounts = rows[:20], np.array([amount for _, amount in rows])
    shares = 100 * (relative := amounts / amounts.max()) / relative.sum()
    with _drawing(_height(len(shown), 0.9)) as canvas:
        axes, at = _with_rows(canvas, [name for name, _ in shown]), range(len(shown))
        axes.barh(at, shares[: len(shown)], 0.7, color=LIGHT, label="Own share")
        axes.plot(
            shares.cumsum()[: len(shown)], at, "o-", color=DARK, markersize=3.5, label="Cumulative"
        )
        axes.axvline(80, color="#555", linestyle=":")
        axes.set(xlim=(0, 102), xlabel=f"Share of {what}, %")
        canvas.legend(loc="outside upper right", ncols=2)
        return Figure(title, _svg(canvas), caption + leading(len(shown), len(rows), "rows"))
