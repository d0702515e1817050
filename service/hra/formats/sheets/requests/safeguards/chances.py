"""The chance that something fails, however its heading puts it."""

import re
from decimal import Decimal

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key, parse_number
from hra.formats.sheets.requests.safeguards import sense
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.values import factor_in, number_of, scaled, unit_in
from hra.formats.sheets.tables import words

PROBABILITY, EFFECTIVENESS = "probability", "effectiveness"
MEDIAN, RATE, POSSIBILITY = MEASURES = ("median", "rate", "possibility")
"""What the request itself turns into a chance."""

COUNT = r"[1-9]\d{0,2}(?:[ ,.']\d{3})++(?![\d.,])|\d[\d.]*+e\+?\d++|10 ?\^ ?\d++|\d++"
INVERSE = re.compile(r"\b(?:1|one) ?(?:in|:|/) ?(?:[nx]\b|\.\.\.|\u2026|(?=\)|$|flights))")
"""In a heading over the N of "1 in N"."""
_ONE_IN = re.compile(rf"(?:1|one) ?(?:in|per|/) ?({COUNT})(?![\d.,])(.*)")
_MEASURE_OF = {name: name for name in MEASURES} | {"rates": RATE, "lambda": RATE, "\u03bb": RATE}
_SCALE = re.compile(r"%|\u2030|10 ?\^? ?[-\u2212]\d+|\de-\d+|\b1[0,. ]*00\b")
"""Outside the brackets at a heading's end, it is not applied."""
_HARMLESS = re.compile(r"-|0 ?(-|to|\u2013|\.\.) ?1|mean|p|(per|on) demand")


def count_in(text: str) -> float:
    """Of a match of COUNT, in which a mark can only group thousands."""
    number = parse_number(text if "e" in text else re.sub("[ ,.']", "", text))
    return number.value if number else 0


def one_in(cell: Cell) -> tuple[float, str] | None:
    """The value of "1 in 10,000" or "1/10,000", and the words after it."""
    found = None if cell.is_stored or cell.fault else _ONE_IN.fullmatch(key(cell.text))
    count = count_in(found[1]) if found else 0
    return (1 / count, found[2].strip()) if found and count else None


def role_under(heading: str) -> str:
    return EFFECTIVENESS if sense.of_heading(heading) is Sense.SUCCESS else PROBABILITY


def measure_under(heading: str) -> str:
    """As `role_under`, for a place that takes medians, rates and possibilities too."""
    own = [
        _MEASURE_OF.get(word) for word in words.tokens(heading) if word in sense.surplus(heading)
    ]
    is_of_failing = role_under(heading) == PROBABILITY
    return next(
        (m for m in (RATE, POSSIBILITY, MEDIAN) if m in own and is_of_failing), role_under(heading)
    )


def doubt_surplus(head: Cell, heading: str, role: str) -> None:
    """No list has all that a number may be, so whatever is not known to be harmless is doubted."""
    unit = unit_in(heading)
    is_harmless = role in MEASURES or factor_in(unit) or _HARMLESS.fullmatch(unit)
    idle = words.tokens(f"{unit} ()") if is_harmless else ()
    more = [w for w in sense.surplus(heading) if w not in idle and _MEASURE_OF.get(w) != role]
    more += _SCALE.findall(words.bare(heading))
    if more:
        message = f"{quote(heading)} was read as a plain {role}, though it says {quote(more[0])}. "
        mend = f'If it is one, head it "{role}". If not, give it in a table of events.'
        head.warn("doubtful_header", message + mend)


def check_heading(
    head: Cell, heading: str, role: str, *, is_pinned: bool, is_doubted: bool = False
) -> None:
    """Says once what will be made of the numbers under it."""
    if role == EFFECTIVENESS:
        message = f"Each number under {quote(heading)} was taken from 1, to give the chance of "
        head.warn("converted", message + "failing. The events are those failures.")
    unit = unit_in(heading)
    is_known = (
        not unit or factor_in(unit) or _HARMLESS.fullmatch(unit) or sense.heads_a_chance(unit)
    )
    if is_pinned:
        return
    if sense.is_mixed(heading):
        message = (
            f"{quote(heading)} speaks of both failing and working, and was read as the chance "
        )
        head.warn("doubtful_header", message + 'of failing. If it is not, head it "effectiveness".')
    elif not is_known and sense.of_heading(unit) is Sense.UNSAID:
        message = f"{quote(unit)} was not applied. If it changes the numbers, give plain ones."
        head.warn("doubtful_header", message)
    elif not is_doubted:
        doubt_surplus(head, heading, role)


def chance_in(cell: Cell, heading: str, role: str) -> float:
    """Of failing."""
    written = one_in(cell)
    number = written[0] if written and not written[1] else number_of(cell, role)
    number = scaled(number, cell, unit_in(heading))
    if role != EFFECTIVENESS:
        return number
    if not 0 <= number <= 1:
        message = f"The effectiveness {quote(cell.text)} is not from 0 to 1. Write 0.9 or 90%, or "
        cell.error("out_of_range", message + 'head it "Effectiveness (%)". A grade is no chance.')
        return 0.0
    is_scaled = bool(factor_in(unit_in(heading)))
    if number == 1 and not (cell.is_percentage or is_scaled):
        message = "This was read as never failing. If so, write 100%. A grade is no chance."
        cell.warn("doubtful_value", message)
    elif 0 < number <= 0.01 and is_scaled and not cell.is_percentage:
        message = f"This was read as {number:.2%}. If it is a fraction, take the unit out of "
        cell.warn("doubtful_value", message + "its heading.")
    # In binary, 1 - 0.9999 has four wrong digits.
    return float(1 - Decimal(f"{number:.15g}"))
