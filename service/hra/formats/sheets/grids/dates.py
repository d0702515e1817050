"""Dates, which in these tables are mostly a spreadsheet's misreading of 1/3 or 1.10."""

import datetime
import re
from dataclasses import dataclass

BECAME_A_DATE = "was turned into a date by the spreadsheet. Format it as text, and type it again"

_MONTHS = {
    name: month
    for month, names in enumerate(
        (
            "jan janv ene gen sty янв",
            "feb févr fév fev lut фев",
            "mar mär mrz mars mrt мар",
            "apr avr abr kwi апр",
            "may mai mag mei maj май",
            "jun juin giu cze июн",
            "jul juil lug lip июл",
            "aug août ago sie авг",
            "sep sept set wrz сен",
            "oct okt ott out paź окт",
            "nov lis ноя",
            "dec dez déc dic gru дек",
        ),
        1,
    )
    for name in names.split()
}
_ENGLISH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)", r"(?P<month>\d\d?)", r"(?P<year>(?:19|20)\d\d)"
_TIME = r"(?:[ T]\d\d?:\d\d.*)?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?i){_DAY}[-. ]{{1,2}}(?P<month>{_ENGLISH}|mär|mrz|mai|okt|dez)(?:[-. ]\d{{2,4}})?",
        # Some of these are words too, so they count only as a spreadsheet spells them.
        rf"{_DAY}[-./](?P<month>{'|'.join(_MONTHS)})\.?(?:[-./]\d{{2,4}})?",
        rf"(?i)(?P<month>{_ENGLISH}|mrz|okt|dez)[- ]\d\d",
        rf"\d\d?[./-]\d\d?[./-]{_YEAR}{_TIME}",
        rf"\d\d?/\d\d?/[2-3]\d{_TIME}",
        rf"{_YEAR}[/-]{_MONTH}[/-]{_DAY}{_TIME}",
        rf"(?:{_YEAR}[年년] ?)?{_MONTH}[月월] ?{_DAY}[日일]",
    )
]
_MAY_BE_A_DATE = re.compile(r"\d{1,4}\D.{1,40}|[A-Za-z]{3}[- ]\d\d")


@dataclass(frozen=True, slots=True)
class Date:
    """Each part is None where the cell does not settle it, as in 01/03/2024 or a time of day."""

    year: int | None = None
    month: int | None = None
    day: int | None = None


def parse_date(text: str) -> Date | None:
    if _MAY_BE_A_DATE.fullmatch(text):
        for form in _FORMS:
            if found := form.fullmatch(text):
                parts = (found.groupdict().get(name) or "" for name in ("year", "month", "day"))
                return Date(*(int(p) if p.isdecimal() else _MONTHS.get(p.lower()) for p in parts))
    return None


def moment_of(serial: float, *, is_1904: bool) -> datetime.datetime | None:
    """None for a bare time of day, and beyond the calendar."""
    if not 1 <= serial < 2_957_000:
        return None
    # Excel counts a 29 February 1900, which never was.
    start = (1904, 1, 1) if is_1904 else (1899, 12, 30 if serial >= 60 else 31)
    return datetime.datetime(*start) + datetime.timedelta(seconds=round(serial * 86_400))
