"""An initiator's frequency keeps its unit, but not a multiplier that stands in that unit."""

import re

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.values import factor_in, scaled

_FACTOR = re.compile(
    r"(?:[x*\xd7\xb7] ?)?(?<![\d.])(?:10 ?\^ ?-\d+|1?e-\d+)|(?:in )?(?:%|per ?cent\b)"
)
_PER = re.compile(
    rf"(?:\bper\b|(?<![\d.])1?/) ?(?:(?:{chances.COUNT}) ?)?[^\W\d]+(?:[ -][^\W\d]{{2,}})?"
)
_PLAIN = re.compile(
    r"[^\W\d]+ ?\^?-1\b|\b(mean|events?|occurrences?|times|annual|yearly|y|yr|years?|p\.?a)\b|"
    r"[-,;.()\[\] ]"
)


def apply(number: float, cell: Cell, unit: str, *, is_settled: bool = False) -> float:
    if chances.INVERSE.search(unit) and number >= 1:
        cell.warn("converted", f"This was inverted, because of {quote(unit)}.")
        return 1 / number
    if factor_in(unit):
        return scaled(number, cell, unit)
    found = _FACTOR.search(unit)
    factor = found[0] if found and factor_in(found[0]) else ""
    rest = unit.replace(factor, "", 1)
    # "Per 10^-3 years" divides.
    is_divisor = bool(factor) and unit.partition(factor)[0].rstrip().endswith(("/", "per"))
    if is_divisor or _PLAIN.sub("", _PER.sub("", rest)):
        if not is_settled:
            message = (
                f"{quote(unit)} was not applied. If it changes the frequency, give a plain one."
            )
            cell.warn("doubtful_value", message)
        return number
    return scaled(number, cell, factor)
