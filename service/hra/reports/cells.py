"""How a value is written for a person, the same in tables, charts and findings."""

from collections.abc import Sequence
from math import floor, inf, isinf, isnan, log10
from typing import Self

Value = str | float | bool | None
"""None stands where nothing applies, and NaN where a number is not defined."""

_LEAST_PLAIN, _MOST_PLAIN = 1e-4, 1e6
_JOINERS = "\u200c\u200d"  # Persian and Indic words are spelt with them


class Term(str):
    """Text that stays as it is in a spreadsheet, and is shown to people in other words."""

    words: str

    def __new__(cls, text: str, words: str = "") -> Self:
        term = super().__new__(cls, text)
        term.words = words or text
        return term


class Given(float):
    """A number of the user's own, which is shown back in full."""


def given(number: float | None) -> Given | None:
    return None if number is None else Given(number)


def is_number(value: Value) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def exactly(number: float) -> str:
    return f"{number:,.15g}"


def shown(value: Value) -> str:
    """A cell as a person reads it. It is never blank."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return exactly(value) if _loses_digits(value) else _number(value)
    return printable(value.words if isinstance(value, Term) else value or "") or "\N{EN DASH}"


def shown_alike(column: Sequence[Value]) -> list[str]:
    """Cells that are read against each other: if one needs an exponent or three figures, all do."""
    if any(map(_loses_digits, column)):
        return [exactly(value) if isinstance(value, float) else shown(value) for value in column]
    numbers = {value for value in column if isinstance(value, float) and _is_ordinary(value)}
    written = {number: _number(number) for number in numbers}
    if any(map(_needs_exponent, numbers)):
        written = {number: f"{number:.2e}" for number in numbers if number != 1}
    elif any(abs(n) < 99.95 and float(f"{n:.3g}") != float(f"{n:.2g}") for n in numbers):
        written |= {number: f"{number:#.3g}" for number in numbers if abs(number) < 99.95}
    return [(isinstance(value, float) and written.get(value)) or shown(value) for value in column]


def percent(share: float) -> str:
    """It is 100% only if nothing is left."""
    if _is_nearly_certain(share):
        return f"{100 * float(_number(share)):.12g}%"
    return f"{_number(100 * share)}%" if share >= _LEAST_PLAIN or share <= 0 else "under 0.01%"


def printable(text: str) -> str:
    """On one line, and with a mark for each character that would be unseen or steer a terminal."""
    text = " ".join(text.split())
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else "\ufffd" for c in text)


def _number(value: float) -> str:
    """Three figures, or as many as tell a probability from certainty."""
    if isnan(value):
        return "not defined"
    if isinf(value):
        return "infinite" if value > 0 else "minus infinite"
    if _needs_exponent(value):
        return f"{value:.2e}"
    if _is_nearly_certain(value):
        return f"{value:.{1 - floor(log10(1 - value))}f}".rstrip("0")
    return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value + 0:.3g}"


def _loses_digits(value: Value) -> bool:
    """Or, as a large amount, would get an exponent."""
    return isinstance(value, Given) and (
        abs(value) >= _MOST_PLAIN or float(f"{value:.3g}") != value
    )


def _is_nearly_certain(value: float) -> bool:
    return 0.999 < value < 1 - 1e-12


def _is_ordinary(value: float) -> bool:
    return 0 < abs(value) < inf and not _is_nearly_certain(value)


def _needs_exponent(value: float) -> bool:
    # The slack is for what rounds to the least plain number.
    return value != 0 and not _LEAST_PLAIN * 0.9995 < abs(value) < _MOST_PLAIN
