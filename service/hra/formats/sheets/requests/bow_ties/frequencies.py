"""Frequencies for one flight. Another unit is converted if it leaves no doubt, or else refused."""

import re
from typing import NamedTuple

from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key, parse_number
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.safeguards.chances import COUNT, count_in, one_in
from hra.formats.sheets.requests.values import factor_in, number_of, scaled, unit_in
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.table import Column, Table

_FLIGHTS = r"(?:flights?|sectors?|departures?|flt|flug|flüge|vols?|vuelos?|voos?)"
_YEARS = r"(?:years?|yrs?|y|a|annum|jahr|an|año|ano)"
_SIZES = {"": 1, "k": 1e3, "hundred": 100, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_PER = re.compile(
    rf"(?:\b(?:per|pro|par|por|je|each|every|in (?:a|one))\b|/|\bin(?= \d)) ?({COUNT})? ?"
    rf"(k\b|hundred|thousand|million|billion)? ?(.*)"
)
_INVERSE = re.compile(r"\b(?:1|one) ?(?:in|:|/) ?(?:[nx]\b|\.\.\.|\u2026|(?=\)|$|flights))")
_YEARLY = re.compile(r"\b(annual(ly)?|yearly|a year|p\.a\.?|jährlich)(?!\w)|\b(yr?|a|year)\^?-1")
_OTHER = re.compile(
    r"\b(hour|hr|fh|day|daily|week|month|year|yr|quarter|between|interval|period)|\d{3}"
)
_MEND = 'Give it for one flight, under "Frequency (per flight)".'


class Unit(NamedTuple):
    size: float = 1
    is_yearly: bool = False
    is_inverse: bool = False
    """The number is the N of "1 in N"."""


def speaks_of_a_unit(text: str) -> bool:
    name = key(text)
    return bool(
        _PER.search(name) or _INVERSE.search(name) or _YEARLY.search(name) or _OTHER.search(name)
    )


def unit_of(text: str) -> Unit | None:
    """None if it is no number of flights or years."""
    name = key(text.replace("\u207b", "^-"))
    if inverse := _INVERSE.search(name):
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


class Frequencies:
    """Those of one column."""

    def __init__(self, book: Book, table: Table, column: Column) -> None:
        self._book, self._column = book, column
        self._heading = merged.heading(table, column)
        self._scale = unit_in(self._heading)
        self._said = self._heading
        if factor_in(self._scale):
            self._said = re.sub(r"[(\[][^()\[\]]*[)\]]$|%$", "", self._heading)
        if not speaks_of_a_unit(self._said):
            # As in the title "Threats (events per year)".
            titles = [cell.text for row in table.titles for cell in row.cells.values()]
            texts = (*titles, table.block.grid.sheet or "")
            self._said = next(filter(_is_timed, texts), self._said)
        self._told: set[object] = set()

    def read(self, cell: Cell, beside: Cell | None = None) -> float:
        """`beside` is its cell in a column of units."""
        number, own, is_ratio = _parts(cell)
        number = scaled(number, cell, self._scale)
        texts = [
            text
            for text in (own, f"per {beside.text}" if _is_noun(beside) else beside and beside.text)
            if text
        ]
        texts += [self._said] * speaks_of_a_unit(self._said)
        units = {unit_of(text) for text in texts}
        if not texts:
            return self._plain(number, cell, is_ratio=is_ratio)
        if len(units) > 1 or (unit := units.pop()) is None:
            self._refuse(
                cell,
                f"{quote(' and '.join(texts))} does not say how often it is in one flight.",
                texts,
            )
            return 0.0
        if unit.is_inverse and not is_ratio:
            if number < 1:
                cell.error("ambiguous_number", f'{quote(cell.text)} is no N of "1 in N". {_MEND}')
                return 0.0
            number = 1 / number
        return self._converted(number, unit, cell, texts[0])

    def _plain(self, number: float, cell: Cell, *, is_ratio: bool) -> float:
        if is_ratio or number > 1:
            how = (
                "does not say 1 in how many what"
                if is_ratio
                else "may be a grade, or a count in a year"
            )
            self._refuse(cell, f"{quote(cell.text)} {how}.", ["plain"])
        elif (
            self._scale
            and not factor_in(self._scale)
            and self._scale not in ("-", "mean")
            and self._is_new("unit")
        ):
            if not self._column.is_pinned and self._column.heads:
                message = f"{quote(self._scale)} was not applied. {_MEND}"
                self._column.heads[-1].warn("doubtful_header", message)
        return number

    def _converted(self, number: float, unit: Unit, cell: Cell, said: str) -> float:
        flights = unit.size * (self._flights_per_year(cell) if unit.is_yearly else 1)
        if (flights != 1 or unit.is_inverse) and self._is_new(unit):
            how = "inverted" if flights == 1 else f"divided by {flights:,g} flights"
            how = f"inverted and {how}" if unit.is_inverse and flights != 1 else how
            cell.warn(
                "converted", f"Frequencies such as this were {how}, because of {quote(said)}."
            )
        return number if flights == 1 else float(f"{number / flights:.15g}")

    def _flights_per_year(self, cell: Cell) -> float:
        book = self._book
        flights = book.options.get("flights_per_year", book.settings.get("flights_per_year"))
        if isinstance(flights, int | float) and 0 < flights <= 1e18:
            return float(flights)
        book.raise_errors()
        message = (
            'This frequency is for a year, so "flights_per_year" is needed, as a number above 0. Add '
            'the setting "flights per year", or send that option.'
        )
        raise invalid("missing", cell.notice("", message).message, "/flights_per_year")

    def _refuse(self, cell: Cell, fault: str, about: list[str]) -> None:
        if self._is_new(tuple(about)):
            cell.error("ambiguous_number", f"{fault} {_MEND}")

    def _is_new(self, subject: object) -> bool:
        is_new = subject not in self._told
        self._told.add(subject)
        return is_new


def _is_timed(title: str) -> bool:
    """A title has other uses for "per" and for years, so it must name a unit outright."""
    name = key(title)
    return (
        bool(re.search(r"(\bper\b|/) ?[\d,. ]*\w* ?(flight|year|month|hour)|annual freq", name))
        and "flights per" not in name
    )


def _is_noun(cell: Cell | None) -> bool:
    return bool(
        cell
        and cell.text
        and not _PER.search(key(cell.text))
        and not _YEARLY.search(key(cell.text))
    )


def _parts(cell: Cell) -> tuple[float, str, bool]:
    """Its number, any unit after that, and whether it is a ratio such as "1 in 10,000"."""
    if ratio := one_in(cell):
        return ratio[0], ratio[1] and f"per {ratio[1]}", "/" not in cell.text
    found = re.fullmatch(r"([\d.]+(?:e-?\d+)?) ?((?:per |/).+)", key(cell.text))
    if (
        found
        and cell.number is None
        and not cell.fault
        and (number := parse_number(found[1]))
        and not number.may_be_thousands
    ):
        return number.value, found[2], False
    return number_of(cell, "frequency"), "", False
