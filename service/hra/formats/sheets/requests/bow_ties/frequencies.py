"""Frequencies for one flight. Another unit is converted if it leaves no doubt, or else refused."""

import re
from itertools import chain, islice

from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key, parse_number
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.bow_ties.units import (
    PER_FLIGHT,
    Unit,
    as_a_unit,
    names_a_unit,
    speaks_of_a_unit,
    unit_of,
    words_in_format,
)
from hra.formats.sheets.requests.safeguards import strays
from hra.formats.sheets.requests.safeguards.chances import one_in
from hra.formats.sheets.requests.values import factor_in, number_of, scaled, unit_in
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.table import Column, Table

_MEND = 'Give it for one flight, under "Frequency (per flight)".'


class Frequencies:
    """Those of all tables, since a unit that is given in one place may be meant for another."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._columns: list[FrequencyColumn] = []

    def under(self, table: Table, column: Column) -> "FrequencyColumn":
        self._columns.append(FrequencyColumn(self._book, table, column))
        return self._columns[-1]

    def doubt_missing_units(self) -> None:
        unitless = [each.unitless for each in self._columns if each.unitless]
        if not unitless:
            return
        remarks = (c.text for c in strays.remarks(self._book) if names_a_unit(c.text))
        others = chain(
            (each.converted_by for each in self._columns if each.converted_by),
            (text for text in remarks if unit_of(text) != PER_FLIGHT),
        )
        for other in islice(others, 1):
            for cell in unitless:
                message = "Frequencies such as this have no unit, and were read as for one flight, "
                message += f"though the file also says {quote(other)}. Put the unit in the heading."
                cell.warn("doubtful_value", message)


class FrequencyColumn:
    def __init__(self, book: Book, table: Table, column: Column) -> None:
        self._book, self._column = book, column
        self._heading = merged.heading(table, column)
        self._heading = re.sub(r"(?i)\(?% of (all )?flights\)?$", "per flight (%)", self._heading)
        both = re.fullmatch(r"(.+?) ?((?:per |/).+)", unit_in(self._heading))
        if both and factor_in(both[1]):
            self._heading = f"{both[2]} ({both[1]})"
        self._scale = unit_in(self._heading)
        self._said = self._heading
        if factor_in(self._scale):
            self._said = re.sub(r"[(\[][^()\[\]]*[)\]]$|%$", "", self._heading)
        if not speaks_of_a_unit(self._said):
            # As in the title "Threats (events per year)".
            titles = [cell.text for row in table.titles for cell in row.cells.values()]
            texts = (*titles, table.block.grid.sheet or "")
            self._said = next(filter(names_a_unit, texts), self._said)
        self._told: set[object] = set()
        self.unitless: Cell | None = None
        """The first cell that nothing gave a unit."""
        self.converted_by = ""

    def read(self, cell: Cell, beside: Cell | None = None) -> float:
        """`beside` is its cell in a column of units."""
        number, own, is_ratio = _parts(cell)
        number = scaled(number, cell, self._scale)
        texts = [
            text for text in (own and as_a_unit(own), beside and as_a_unit(beside.text)) if text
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
        elif number == 1 and not (cell.is_percentage or self._column.is_pinned):
            cell.warn(
                "doubtful_value",
                f"This was read as once in each flight, but may be a grade. {_MEND}",
            )
        elif not (self.unitless or self._column.is_pinned):
            self.unitless = cell
            is_known = self._scale in ("", "-", "mean") or factor_in(self._scale)
            for head in () if is_known else self._column.heads[-1:]:
                head.warn("doubtful_header", f"{quote(self._scale)} was not applied. {_MEND}")
        return number

    def _converted(self, number: float, unit: Unit, cell: Cell, said: str) -> float:
        flights = unit.size * (self._flights_per_year(cell) if unit.is_yearly else 1)
        if (flights != 1 or unit.is_inverse) and self._is_new(unit):
            self.converted_by = said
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
            'This frequency is for a year, so "flights_per_year" is needed, as a number above 0. '
            'Add the setting "flights per year", or send that option.'
        )
        raise invalid("missing", cell.notice("", message).message, "/flights_per_year")

    def _refuse(self, cell: Cell, fault: str, about: list[str]) -> None:
        if self._is_new(tuple(about)):
            cell.error("ambiguous_number", f"{fault} {_MEND}")

    def _is_new(self, subject: object) -> bool:
        is_new = subject not in self._told
        self._told.add(subject)
        return is_new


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
    return number_of(cell, "frequency"), words_in_format(cell), False
