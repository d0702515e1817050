"""Axes, which turn values into places on a canvas."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Self

from hra.reports.cells import shown_alike
from hra.reports.drawing.canvas import GRID, Canvas

_MOST_STEPS, _MOST_DECADES = 5, 7
_LEAST_SPAN = 1e-300


@dataclass(frozen=True)
class Axis:
    start: float
    end: float
    """The places of the first and the last tick."""
    ticks: list[float]
    """On a log axis, their exponents."""
    is_log: bool = False

    @classmethod
    def linear(cls, values: Iterable[float], start: float, end: float) -> Self:
        """From one round number to another, over all the values."""
        values = list(values)
        low, high = min(values, default=0), max(values, default=0)
        if high - low < _LEAST_SPAN:
            high = low + max(abs(low), 1)
        least_step = (high - low) / _MOST_STEPS
        power = 10.0 ** floor(log10(least_step))
        step = next(power * n for n in (1, 2, 5, 10, 20) if power * n >= least_step * (1 - 1e-9))
        steps = range(floor(low / step + 1e-9), ceil(high / step - 1e-9) + 1)
        return cls(start, end, [n * step for n in steps])

    @classmethod
    def logarithmic(cls, values: Iterable[float], start: float, end: float) -> Self:
        """In whole decades, over the values above 0."""
        exponents = [log10(value) for value in values if value > 0] or [0]
        low, high = floor(min(exponents) - 0.01), ceil(max(exponents))
        step = ceil((high - low) / _MOST_DECADES)
        return cls(start, end, [*range(high, low - step, -step)][::-1], is_log=True)

    def at(self, value: float) -> float:
        """On a log axis, 0 is at the start."""
        if not self.is_log:
            return self._place(value)
        return self._place(log10(value)) if value > 0 else self.start

    def draw_below(self, canvas: Canvas, top: float, bottom: float, title: str) -> None:
        for x, text in self._marks():
            canvas.line((x, top), (x, bottom + 3), stroke=GRID)
            canvas.text(x, bottom + 10, text)
        if self.is_log and self.ticks[1] - self.ticks[0] == 1:
            for x in (self._place(e + log10(n)) for e in self.ticks[:-1] for n in range(2, 10)):
                canvas.line((x, bottom), (x, bottom + 2), stroke_width=0.5)
        canvas.line((self.start, bottom), (self.end, bottom))
        canvas.text((self.start + self.end) / 2, bottom + 23, title + " (log scale)" * self.is_log)

    def draw_beside(self, canvas: Canvas, left: float, right: float) -> None:
        for y, text in self._marks():
            canvas.line((left - 2, y), (right, y), stroke=GRID)
            canvas.text(left - 4, y, text, "end", size=7)

    def _place(self, tick: float) -> float:
        share = (tick - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return self.start + share * (self.end - self.start)

    def _marks(self) -> Iterable[tuple[float, str]]:
        if not self.is_log:
            texts = [text.replace(".00e", "e") for text in shown_alike(self.ticks)]
        elif self.ticks[0] < -4 or self.ticks[-1] > 5:
            texts = [f"1e{exponent:+03.0f}" if exponent else "1" for exponent in self.ticks]
        else:
            texts = shown_alike([10.0**exponent for exponent in self.ticks])
        return zip(map(self._place, self.ticks), texts, strict=True)
