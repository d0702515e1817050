"""Dates, which in these tables are mostly a spreadsheet's misreading of 1/3 or 1.10."""

import re
from dataclasses import dataclass

BECAME_A_DATE = "was turned into a date by the spreadsheet. Format it as text, and type it again"


@dataclass(frozen=True, slots=True)
class Date:
    """Each part is None where the cell does not settle it, as in 01/03/2024 or a time of day."""

    year: int | None = None
    month: int | None = None
    day: int | None = None


_DATE = re.compile(
    r"\d{1,2}[-. ]{1,2}(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"([-. ]\d{2,4})?"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]\d\d"
    r"|\d{1,2}[./-]\d{1,2}[./-](19|20)\d\d|(19|20)\d\d[/-]\d\d?[/-]\d\d?( 0?0:00.*)?|\d+月\d+日",
    re.I,
)


def parse_date(text: str) -> Date | None:
    return Date() if _DATE.fullmatch(text) else None
