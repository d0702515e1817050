"""Number formats, in Excel's notation, as far as they change what a number says."""

import math
import operator
import re
from dataclasses import dataclass
from fractions import Fraction

_LONGEST = 1_000  # Excel's own end at 255 characters
_TOKEN = re.compile(r'"[^"]*+"?|[\\_*].|\[[^\]]*+\]?|general|g/\w++|standard|e[-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<>|[<>]=?|=) ?(-?[0-9]++\.?[0-9]*+)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_DATE_PART = re.compile(r"[ymdhs]|\[(?:h+|m+|s+)\]", re.I)
_GENERAL = re.compile(r"general|g/\w+|standard|@", re.I)
_DIGITS = ("0", "#", "?")

BUILT_IN = {
    **dict(enumerate(("General", "0", "0.00", "#,##0", "#,##0.00"))),
    **dict(enumerate(("0%", "0.00%", "0.00E+00", "# ?/?", "# ??/??"), 9)),
    **dict(enumerate(("0", "0", "0.00", "0.00", "0", "0", "0.00", "0.00"), 37)),
    **dict(enumerate(("0%", "0.00%", "# ?/?", "# ??/??"), 67)),
    **dict.fromkeys(
        (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)), "d"
    ),
}
"""The formats that files name only by number. Those of dates differ by country."""


@dataclass(slots=True)
class Section:
    """A format has one for positive numbers, and may have others."""

    condition: tuple[str, float] | None = None
    has_number: bool = False
    is_date: bool = False
    is_fraction: bool = False
    is_percentage: bool = False
    """The number is shown a hundred times as large. A quoted % is only part of `after`."""
    thousands: int = 0
    """How often the number is divided by 1,000 to be shown."""
    whole_digits: int = 1
    decimals: int = 0
    before: str = ""
    after: str = ""

    def digits(self, value: float) -> str:
        """So that 1.1, shown as 1.10, is the id "1.10". A format that rounds is not followed."""
        if self.is_fraction and not value.is_integer():
            fraction = Fraction(abs(value)).limit_denominator(999)
            if math.isclose(fraction, abs(value), rel_tol=1e-12):
                return f"{'-' * (value < 0)}{fraction}"
        elif (self.decimals or self.whole_digits > 1) and abs(value) < 1e15:
            width = self.whole_digits + self.decimals + bool(self.decimals)
            text = f"{value:0{width}.{self.decimals}f}"
            if math.isclose(float(text), value, rel_tol=1e-12):
                return text
        return f"{value:.15g}"


class NumberFormat:
    def __init__(self, code: str) -> None:
        if len(code) > _LONGEST:
            raise ValueError("a number format is too long")
        groups: list[list[str]] = [[]]
        for token in _TOKEN.findall(code):
            if token == ";":
                groups.append([])
            else:
                groups[-1].append(token)
        # The last may be for text alone.
        self._sections = [_section(tokens) for tokens in groups[:3] if "@" not in tokens]
        self._sections = self._sections or [Section()]

    def section_for(self, value: float) -> Section:
        if len(self._sections) == 1:
            return self._sections[0]
        first, *others = self._sections
        if first.condition:
            for section in self._sections:
                condition = section.condition
                if not condition or _COMPARISONS[condition[0]](value, condition[1]):
                    return section
            return Section()
        # The section for negative numbers spells their sign, which the digits already have.
        return others[1] if value == 0 and others[1:] and others[1].has_number else first


def _section(tokens: list[str]) -> Section:
    section = Section(is_percentage="%" in tokens, is_date=any(map(_DATE_PART.fullmatch, tokens)))
    if found := next(filter(None, map(_CONDITION.fullmatch, tokens)), None):
        section.condition = found[1], float(found[2])
    places = [i for i, token in enumerate(tokens) if token in _DIGITS or _GENERAL.fullmatch(token)]
    if not places or section.is_date:
        return section
    start, end = places[0], places[-1] + 1
    start -= tokens[start - 1 : start] == ["."]
    section.has_number, section.is_fraction = True, "/" in tokens[start:]
    if section.is_fraction:
        return section
    while tokens[end : end + 1] == [","]:
        section.thousands, end = section.thousands + 1, end + 1
    section.before, section.after = _literal(tokens[:start]), _literal(tokens[end:])
    if fixed := re.fullmatch(r"[#?,]*?([0,]*+)(?:\.(0*+)[#?]*+)?,*+", "".join(tokens[start:end])):
        section.whole_digits, section.decimals = fixed[1].count("0"), len(fixed[2] or "")
    return section


def _literal(tokens: list[str]) -> str:
    text = ""
    for token in tokens:
        if token[0] == '"':
            text += token.strip('"')
        elif token[0] == "\\":
            text += token[1:]
        elif token[0] not in "_*[.,$":  # padding, colours and currencies say nothing of the number
            text += token
    return text
