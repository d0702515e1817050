"""How people write numbers."""

import math
import re
from typing import NamedTuple

from hra.formats.sheets.grids.text import plain

_LONGEST = 400
_DECIMAL = r"(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)"
_PLAIN = re.compile(rf"({_DECIMAL})(?: ?[eE]([-+]?[0-9]{{1,3}}))?")
_POWER = re.compile(
    rf"(?:({_DECIMAL}) ?[xX*\xd7\xb7\u22c5\u2219] ?)?10 ?(?:\^|\*\*) ?"
    r"(?:([-+]?[0-9]{1,3})|[({]([-+]?[0-9]{1,3})[)}])"
)
_FRACTION = re.compile(rf"(?:([0-9]++) (?=[0-9]++/[0-9]++\Z))?({_DECIMAL}) ?/ ?({_DECIMAL})")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([ ,.'])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,][0-9]++))?")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")

# Unicode's own folding would make 10³ into 103, and 1½ into 11/2.
_RAISED = "\u2070\xb9\xb2\xb3\u2074-\u2079"
_RAISED_POWER = re.compile(f"[\u207a\u207b]?[{_RAISED}]++")
_VULGAR = re.compile(r"(?<=\d)(?=[\xbc-\xbe\u2150-\u215e])")
_NO_DIGITS = re.compile("[\u2080-\u2089\u215f\u2460-\u24ff]")
_SIGNS = str.maketrans("\u2212\u2013\u2010\u2044\u2215\u2019", "---//'")


class Number(NamedTuple):
    value: float
    """For 5%, it is 0.05."""
    is_percentage: bool = False
    is_fraction: bool = False
    mark: str = ""
    """The decimal mark that it was written with, or that its grouping implies."""
    may_be_thousands: bool = False
    """As 1,234 and 1.234 may. The value takes the mark for a decimal one: its table must decide."""


def parse_number(text: str) -> Number | None:
    """None unless all of the text is one finite number."""
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        if _NO_DIGITS.search(text):
            return None
        text = plain(_RAISED_POWER.sub(r"^\g<0>", _VULGAR.sub(" ", text))).translate(_SIGNS)
    text = text.strip()
    if is_percentage := text.endswith("%"):
        text = text[:-1].rstrip()
    found = _unsigned(text[1:] if text.startswith(("-", "+")) else text)
    if found is None or not math.isfinite(found.value):
        return None
    value = -found.value if text[0] == "-" else found.value
    return Number(value / 100 if is_percentage else value, is_percentage, *found[2:])


def _unsigned(text: str) -> Number | None:
    if not text or text[0] not in "0123456789.,":
        return None
    if found := _PLAIN.fullmatch(text):
        doubt = bool(_MAYBE_THOUSANDS.fullmatch(text))
        return Number(_float(found[1], found[2]), False, False, _mark(text), doubt)
    if found := _POWER.fullmatch(text):
        return Number(_float(found[1] or "1", found[2] or found[3]), mark=_mark(text))
    if found := _GROUPED.fullmatch(text):
        digits = found[1].replace(found[2], "") + (found[3] or "")
        return Number(_float(digits), mark=_mark(digits) or {",": ".", ".": ","}.get(found[2], ""))
    if (found := _FRACTION.fullmatch(text)) and (divisor := _float(found[3])):
        value = float(found[1] or 0) + _float(found[2]) / divisor
        return Number(value, is_fraction=True, mark=_mark(text))
    return None


def _float(digits: str, exponent: str | None = None) -> float:
    return float(f"{digits.replace(',', '.')}e{exponent or 0}")


def _mark(text: str) -> str:
    return "." if "." in text else "," if "," in text else ""
