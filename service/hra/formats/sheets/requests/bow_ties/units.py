"""What words such as "per 1,000 flights" say that a frequency is counted in."""

import re
from typing import NamedTuple

from hra.formats.sheets.grids import Cell, key, parse_number
from hra.formats.sheets.requests.safeguards.chances import COUNT, INVERSE, count_in

_FLIGHTS = r"(?:flights?|sectors?|departures?|flts?|flug|flüge|vols?|vuelos?|voos?)"
_YEARS = r"(?:years?|yrs?|y|a|annum|jahr|an|año|ano)"
_SIZES = {"": 1, "k": 1e3, "hundred": 100, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_PER = re.compile(
    rf"(?:\b(?:per|pro|par|por|je|each|every|in (?:a|one))\b|/|\bin(?= \d)) ?({COUNT})? ?"
    rf"(k\b|hundred|thousand|million|billion)? ?(.*)"
)
_YEARLY = re.compile(r"\b(annual(ly)?|yearly|a year|p\.?a\.?|jährlich)(?!\w)|\b(yr?|a|year)\^?-1")
_OTHER = re.compile(
    r"\b(hour|hr|fh|day|daily|week|month|year|yr|quarter|between|interval|period|ppm|log)|"
    r"\d{3}|\u2030|10 ?\^|\de-?\d"
)
_OUTRIGHT = re.compile(
    r"(\bper\b|/) ?([\d,.^ ]{0,20}\w{0,10} ?(flight|sector|departure|year|annum|month|hour)|yr\b)|"
    r"\b(annual|yearly) (freq|rate)|frequenc\w+ (is|are) (annual|yearly)"
)
_SHOWN_NUMBER = re.compile(r"-?\d[\d.]*(e[-+]?\d+)?(%( of)?)?")


class Unit(NamedTuple):
    size: float = 1
    is_yearly: bool = False
    is_inverse: bool = False
    """The number is the N of "1 in N"."""


PER_FLIGHT = Unit()


def speaks_of_a_unit(text: str) -> bool:
    return any(each.search(key(text)) for each in (_PER, INVERSE, _YEARLY, _OTHER))


def names_a_unit(remark: str) -> bool:
    """A title or a note has other uses for "per" and for years, so it must name one outright."""
    name = key(remark[:500])
    return bool(_OUTRIGHT.search(name)) and "flights per" not in name


def words_in_format(cell: Cell) -> str:
    """What a workbook shows around a stored number, such as "per 1000 flights"."""
    if not cell.is_stored or parse_number(cell.text):
        return ""
    # The stored number is the N of "1 in N".
    text, is_inverse = re.subn(r"(?i)^(1|one) ?(in|:) ?[\d.]+", "1 in N", cell.text)
    return text if is_inverse else _SHOWN_NUMBER.sub("", text, count=1).strip()


def is_a_currency(unit: str) -> bool:
    return bool(re.fullmatch(r"(in )?([A-Z]{3}|[A-Z]{2}\$|[^\w\s%']|[Ee]uros?|[Dd]ollars?)", unit))


def as_a_unit(text: str) -> str:
    """In a column of units, "flight" is "per flight"."""
    return text if _PER.search(key(text)) or _YEARLY.search(key(text)) else f"per {text}"


def unit_of(text: str) -> Unit | None:
    """None if it is no number of flights or years."""
    name = key(text.replace("\u207b", "^-"))
    if inverse := INVERSE.search(name):
        unit = _counted(name[inverse.end() :].strip(" ()").removeprefix("per "), 1)
        return unit and unit._replace(is_inverse=True)
    if found := _PER.search(name):
        size = (count_in(found[1]) if found[1] else 1) * _SIZES[found[2] or ""]
        return None if _OTHER.search(name[: found.start()]) else _counted(found[3], size)
    return Unit(is_yearly=True) if _YEARLY.search(name) else None


def _counted(rest: str, size: float) -> Unit | None:
    """All that is left must be the thing counted: "flight hour" is no flight."""
    noun = re.sub(r"[(\[][^()\[\]]*[)\]]$", "", rest.strip()).strip(" ()[].:*")
    if size and re.fullmatch(_FLIGHTS, noun):
        return Unit(size)
    return Unit(size, is_yearly=True) if size and re.fullmatch(_YEARS, noun) else None
